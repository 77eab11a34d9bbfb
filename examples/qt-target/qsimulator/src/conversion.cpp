#include "conversion.h"

#include <QSequentialIterable>

namespace qsimulator {
namespace {

enum class Family { Number, Text, List, Map, Other };

Family familyOf(QMetaType type)
{
    switch (type.id()) {
    case QMetaType::Char:
    case QMetaType::SChar:
    case QMetaType::UChar:
    case QMetaType::Short:
    case QMetaType::UShort:
    case QMetaType::Int:
    case QMetaType::UInt:
    case QMetaType::Long:
    case QMetaType::ULong:
    case QMetaType::LongLong:
    case QMetaType::ULongLong:
    case QMetaType::Float:
    case QMetaType::Double:
        return Family::Number;
    case QMetaType::QString:
    case QMetaType::QByteArray:
        return Family::Text;
    case QMetaType::QVariantMap:
    case QMetaType::QVariantHash:
        return Family::Map;
    }
    if (type.flags() & QMetaType::IsEnumeration)
        return Family::Number;
    return QMetaType::canConvert(type, QMetaType::fromType<QSequentialIterable>()) ? Family::List : Family::Other;
}

/** Nothing is lost if the way back leads to the same value. */
std::optional<QVariant> convertAndBack(const QVariant &value, QMetaType type)
{
    QVariant there = value;
    if (!there.convert(type))
        return std::nullopt;
    if (familyOf(value.metaType()) == Family::Number && familyOf(type) == Family::Number) {
        if (qIsNaN(value.toDouble()) && qIsNaN(there.toDouble()))
            return there;
        // -1 survives the trip through an unsigned type.
        if ((value.toDouble() < 0) != (there.toDouble() < 0))
            return std::nullopt;
    }
    QVariant back = there;
    return back.convert(value.metaType()) && back == value ? std::optional(there) : std::nullopt;
}

QMetaType elementOf(QMetaType list)
{
    return QVariant(list).value<QSequentialIterable>().metaContainer().valueMetaType();
}

std::optional<Converted> convertElements(const QVariant &list, QMetaType type)
{
    const QMetaType elementType = elementOf(type);
    QVariantList elements;
    Fit fit = Fit::SameKind;
    for (const QVariant &element : list.value<QVariantList>()) {
        const auto converted = convertWithoutLoss(element, elementType);
        if (!converted)
            return std::nullopt;
        elements.append(converted->value);
        fit = qMax(fit, converted->fit);
    }

    // Qt converts a QVariantList to its built-in lists. Any other has to be filled.
    QVariant result = elements;
    if (type.id() < QMetaType::User)
        return result.convert(type) ? std::optional(Converted{result, fit}) : std::nullopt;
    result = QVariant(type);
    if (!result.canView<QSequentialIterable>())
        return std::nullopt;
    auto view = result.view<QSequentialIterable>();
    for (const QVariant &element : std::as_const(elements))
        view.addValue(element);
    // A set swallows duplicates.
    return view.size() == elements.size() ? std::optional(Converted{result, fit}) : std::nullopt;
}

} // namespace

std::optional<Converted> convertWithoutLoss(const QVariant &value, QMetaType type)
{
    if (type == QMetaType::fromType<QVariant>())
        return Converted{value, Fit::AsVariant};
    if (!type.isValid() || !value.isValid() || type.flags() & QMetaType::IsPointer)
        return std::nullopt;
    if (value.metaType() == type)
        return Converted{value, Fit::Exact};

    const Family from = familyOf(value.metaType());
    const Family to = familyOf(type);
    if (from == Family::List || to == Family::List)
        return from == to ? convertElements(value, type) : std::nullopt;
    const auto converted = convertAndBack(value, type);
    if (!converted)
        return std::nullopt;
    return Converted{*converted, from == to && from != Family::Other ? Fit::SameKind : Fit::OtherKind};
}

} // namespace qsimulator

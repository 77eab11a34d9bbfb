// metatype.jsonl: default-constructed values and debug output.
#include "value_types.h"

// The text that `print` sends to a QDebug, or null if it returns false.
template <class F> static Json debugText(F print)
{
    QString text = "";
    if (QDebug stream(&text); !print(stream))
        return {};
    return text.endsWith(' ') ? text.chopped(1) : text;
}

// Qt prints a CBOR double by way of an integer cast, which C++ leaves undefined for NaN and the infinities.
static bool isDebugDefined(const QVariant &value)
{
    if (!types<QCborValue, QCborArray>().contains(value.metaType()))
        return true;
    const QCborValue node = value.value<QCborValue>();
    const QCborArray items = node.isArray() ? node.toArray() : QCborArray{node};
    return std::all_of(items.begin(), items.end(), [](const QCborValue &item) { return std::isfinite(item.toDouble()); });
}

// Their text has Qt's internals or its tables of names in it, or needs a hand-written operator.
static bool printsDifferently(const QVariant &value)
{
    return types<QLocale, QEasingCurve, QMatrix4x4, QTransform>().contains(value.metaType())
        || (value.metaType() == type<QDateTime>() && value.toDateTime().timeSpec() == Qt::TimeZone)
        || typed(value).text.find("BusinessCard") != std::string::npos;
}

static void debug(Cases &out, const QVariant &value)
{
    out.add({{"op", "debug"}, {"value", typed(value)},
             {"text", debugText([&](QDebug &stream) { return value.metaType().debugStream(stream, value.constData()); })},
             {"variantText", debugText([&](QDebug &stream) { return stream << value, true; })}});
}

void metatypeValues(Cases &out)
{
    for (QMetaType t : streamableTypes()) {
        if (t == type<QLocale>()) // the default is the machine's
            continue;
        void *created = t.create();
        out.add({{"op", "create"}, {"value", typed(QVariant(t, created))}});
        t.destroy(created);
    }
    debug(out, {});
    for (QMetaType t : streamableTypes())
        for (const QVariant &value : edgeValues(t))
            if (!hasUnspecifiedOrder(value) && isDebugDefined(value) && !printsDifferently(value))
                debug(out, value);
}

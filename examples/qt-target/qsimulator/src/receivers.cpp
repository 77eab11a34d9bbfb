#include "receivers.h"

#include "conversion.h"
#include "qsimulatorerror.h"

#include <QMetaMethod>
#include <QThread>
#include <algorithm>
#include <vector>

namespace qsimulator {
namespace {

struct Match
{
    QMetaMethod slot;
    QVariantList arguments;

    /** Worst first, so that the lesser of two lists is the overload whose worst argument fits better. */
    std::vector<Fit> fits;
};

/** In the order of declaration, without those that a subclass declares again. */
QList<QMetaMethod> publicSlotsOf(const QObject *receiver, const QByteArray &nameOrSignature)
{
    QList<QMetaMethod> found;
    const QMetaObject *meta = receiver->metaObject();
    const bool bySignature = nameOrSignature.contains('(');
    for (int i = QObject::staticMetaObject.methodCount(); i < meta->methodCount(); ++i) {
        const QMetaMethod method = meta->method(i);
        if (method.methodType() == QMetaMethod::Slot && method.access() == QMetaMethod::Public
            && (bySignature ? method.methodSignature() : method.name()) == nameOrSignature
            && method.name() != "deleteLater" && meta->indexOfMethod(method.methodSignature()) == i)
            found.append(method);
    }
    return found;
}

std::optional<Match> matchArguments(const QMetaMethod &slot, const QVariantList &arguments)
{
    if (slot.parameterCount() != arguments.size())
        return std::nullopt;
    Match match{slot, {}, {}};
    for (int i = 0; i < slot.parameterCount(); ++i) {
        const auto converted = convertWithoutLoss(arguments.at(i), slot.parameterMetaType(i));
        if (!converted)
            return std::nullopt;
        match.arguments.append(converted->value);
        match.fits.push_back(converted->fit);
    }
    std::sort(match.fits.rbegin(), match.fits.rend());
    return match;
}

std::optional<Match> bestMatch(const QList<QMetaMethod> &overloads, const QVariantList &arguments)
{
    std::optional<Match> best;
    for (const QMetaMethod &slot : overloads) {
        auto match = matchArguments(slot, arguments);
        if (match && (!best || match->fits < best->fits))
            best = std::move(match);
    }
    return best;
}

QVariant runSlot(QObject *receiver, Match &match)
{
    if (receiver->thread() != QThread::currentThread())
        throw QSimulatorError("NOT_SUPPORTED", "A receiver must live in the thread of its worker.");

    const auto addressOf = [](QVariant &value, QMetaType type) -> void * {
        return type == QMetaType::fromType<QVariant>() ? &value : value.isValid() ? value.data() : nullptr;
    };
    const QMetaType returns = match.slot.returnMetaType();
    QVariant result;
    if (returns.isValid() && returns.id() != QMetaType::Void && returns.id() != QMetaType::QVariant)
        result = QVariant(returns);
    std::vector<void *> addresses{addressOf(result, returns)};
    for (int i = 0; i < match.slot.parameterCount(); ++i)
        addresses.push_back(addressOf(match.arguments[i], match.slot.parameterMetaType(i)));

    try {
        // Unlike QMetaMethod::invoke, this takes any number of arguments.
        receiver->qt_metacall(QMetaObject::InvokeMetaMethod, match.slot.methodIndex(), addresses.data());
    } catch (const QSimulatorError &) {
        throw;
    } catch (const std::exception &error) {
        throw QSimulatorError("REMOTE_ERROR", QString::fromUtf8(error.what()));
    } catch (...) {
        throw QSimulatorError("REMOTE_ERROR", "The slot threw something that is not a std::exception.");
    }
    return result;
}

QSimulatorError noMatch(const QString &function, const QVariantList &arguments, const QStringList &signatures)
{
    if (signatures.isEmpty())
        return {"NO_SUCH_SLOT", QString("No receiver of the Qt client has a public slot %1.").arg(function)};
    QStringList types;
    for (const QVariant &argument : arguments)
        types.append(argument.isValid() ? argument.typeName() : "invalid");
    return {"NO_MATCHING_OVERLOAD",
            QString("The arguments (%1) do not fit %2 without loss.").arg(types.join(','), signatures.join(" or "))};
}

} // namespace

void Receivers::add(QObject *receiver)
{
    m_objects.removeAll(nullptr);
    if (!receiver || m_objects.contains(receiver))
        return;
    m_objects.append(receiver);

    // Asking for a type's id registers it, so that it can be found by the name that a variant gives.
    const QMetaObject *meta = receiver->metaObject();
    for (int i = 0; i < meta->methodCount(); ++i) {
        const QMetaMethod method = meta->method(i);
        for (int parameter = 0; parameter < method.parameterCount(); ++parameter)
            method.parameterMetaType(parameter).id();
    }
}

QVariant Receivers::invoke(const QString &function, const QVariantList &arguments)
{
    const QByteArray wanted =
            function.contains('(') ? QMetaObject::normalizedSignature(function.toUtf8()) : function.toUtf8();
    std::optional<QVariant> result;
    std::optional<QSimulatorError> failure;
    QStringList signatures;

    const auto receivers = m_objects;
    for (const QPointer<QObject> &receiver : receivers) {
        if (!receiver || !m_objects.contains(receiver))
            continue;
        const auto overloads = publicSlotsOf(receiver, wanted);
        auto match = bestMatch(overloads, arguments);
        if (!match) {
            for (const QMetaMethod &slot : overloads)
                signatures.append(slot.methodSignature());
            continue;
        }
        const bool isFirst = !result && !failure;
        try {
            const QVariant returned = runSlot(receiver, *match);
            if (isFirst)
                result = returned;
        } catch (const QSimulatorError &error) {
            if (isFirst)
                failure = error;
            else
                qWarning("qsimulator: %s failed in a later receiver. %s", wanted.constData(), error.what());
        }
    }
    if (!result)
        throw failure ? *failure : noMatch(function, arguments, signatures);
    return *result;
}

} // namespace qsimulator

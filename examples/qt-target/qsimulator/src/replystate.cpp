#include "replystate.h"

#include <utility>

namespace qsimulator {

ReplyState::~ReplyState()
{
    if (error && !observed && error->code() != "CONNECTION_CLOSED")
        qWarning("qsimulator: the call of %s failed. %s", qUtf8Printable(m_function), error->what());
}

void ReplyState::succeed(const QVariant &result, Delivery delivery)
{
    if (finished)
        return;
    value = result;
    finish(delivery);
}

void ReplyState::fail(const QSimulatorError &reason, Delivery delivery)
{
    if (finished)
        return;
    error = reason;
    finish(delivery);
}

void ReplyState::abandon(const QSimulatorError &reason)
{
    const auto keptAlive = shared_from_this();
    const auto tell = std::exchange(onAbandoned, nullptr);
    fail(reason, Later);
    if (tell)
        tell(reason);
}

void ReplyState::addCallback(QObject *context, QSimulatorReply::Callback callback)
{
    observed = true;
    if (finished)
        notify({context, std::move(callback)}, Later);
    else
        m_listeners.push_back({context, std::move(callback)});
}

void ReplyState::setTimeout(int milliseconds)
{
    if (milliseconds > 0 && !finished)
        m_timer.start(milliseconds, Qt::PreciseTimer, this);
    else
        m_timer.stop();
}

void ReplyState::timerEvent(QTimerEvent *)
{
    abandon({"TIMEOUT", QString("The call of %1 was not answered in time.").arg(m_function)});
}

void ReplyState::finish(Delivery delivery)
{
    finished = true;
    onAbandoned = nullptr;
    m_timer.stop();
    for (const Listener &listener : std::exchange(m_listeners, {}))
        notify(listener, delivery);
}

void ReplyState::notify(const Listener &listener, Delivery delivery)
{
    if (!listener.context)
        return;
    const auto run = [callback = listener.callback, reply = QSimulatorReply(shared_from_this())] { callback(reply); };
    QMetaObject::invokeMethod(listener.context, run, delivery == Now ? Qt::AutoConnection : Qt::QueuedConnection);
}

} // namespace qsimulator

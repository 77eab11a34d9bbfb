#include "qsimulatorreply.h"

#include "replystate.h"

#include <QAbstractEventDispatcher>
#include <QEventLoop>

QSimulatorReply::QSimulatorReply(std::shared_ptr<qsimulator::ReplyState> state) : m_state(std::move(state)) {}

bool QSimulatorReply::isFinished() const
{
    return m_state->finished;
}

bool QSimulatorReply::isError() const
{
    m_state->observed |= m_state->finished;
    return m_state->error.has_value();
}

QSimulatorError QSimulatorReply::error() const
{
    return isError() ? *m_state->error : QSimulatorError();
}

QVariant QSimulatorReply::value() const
{
    return m_state->value;
}

QSimulatorReply QSimulatorReply::then(QObject *context, Callback callback) const
{
    m_state->addCallback(context ? context : QAbstractEventDispatcher::instance(), std::move(callback));
    return *this;
}

QSimulatorReply QSimulatorReply::setTimeout(int milliseconds) const
{
    m_state->setTimeout(milliseconds);
    return *this;
}

QSimulatorReply QSimulatorReply::waitForFinished() const
{
    // A slot that runs meanwhile may destroy whatever holds this reply.
    const QSimulatorReply reply = *this;
    if (!reply.isFinished()) {
        QEventLoop loop;
        reply.then(&loop, [&loop](const QSimulatorReply &) { loop.quit(); });
        loop.exec(QEventLoop::ExcludeUserInputEvents);
    }
    if (!reply.isFinished())
        reply.m_state->abandon({"CANCELLED", "The caller's event loop is exiting."});
    return reply;
}

void QSimulatorReply::cancel() const
{
    m_state->observed = true;
    m_state->abandon({"CANCELLED", "The caller cancelled the call."});
}

#pragma once

#include "qsimulatorerror.h"

#include <QObject>
#include <QVariant>
#include <functional>
#include <memory>

namespace qsimulator {
class ReplyState;
}

/**
 * The outcome of a call, now or later. Copies share it, and it can outlive its worker.
 * Dropping a reply does not cancel the call. A failure that nobody is left to see is logged.
 */
class QSimulatorReply
{
public:
    using Callback = std::function<void(const QSimulatorReply &)>;

    explicit QSimulatorReply(std::shared_ptr<qsimulator::ReplyState> state);

    bool isFinished() const;
    bool isError() const;
    QSimulatorError error() const;

    /** Invalid until the call has succeeded, and if the slot returns nothing. */
    QVariant value() const;
    template <typename T> T value() const { return qvariant_cast<T>(value()); }

    /**
     * Runs `callback` once from the event loop when the call has finished, unless `context` is gone by then.
     * @param context - An object of the worker's thread, or nullptr to run it regardless.
     */
    QSimulatorReply then(QObject *context, Callback callback) const;

    /** Replaces the call's timeout with one that starts now. 0 is none. */
    QSimulatorReply setTimeout(int milliseconds) const;

    /** Runs an event loop until the call has finished, so slots and timers run meanwhile. Quitting cancels the call. */
    QSimulatorReply waitForFinished() const;

    /** Fails the reply with CANCELLED and asks the server to give up. The slot may have run already. */
    void cancel() const;

private:
    std::shared_ptr<qsimulator::ReplyState> m_state;
};

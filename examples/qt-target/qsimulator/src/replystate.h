#pragma once

#include "qsimulatorreply.h"

#include <QBasicTimer>
#include <QPointer>
#include <optional>
#include <vector>

namespace qsimulator {

/** What the copies of a QSimulatorReply share. It finishes once; later outcomes are ignored. */
class ReplyState : public QObject, public std::enable_shared_from_this<ReplyState>
{
public:
    /** Callbacks run Now only straight from the event loop, never inside a function that the user called. */
    enum Delivery { Now, Later };

    explicit ReplyState(const QString &function) : m_function(function) {}
    ~ReplyState() override;

    void succeed(const QVariant &result, Delivery delivery);
    void fail(const QSimulatorError &reason, Delivery delivery);

    /** Fails the reply from this end, and tells `onAbandoned`. */
    void abandon(const QSimulatorError &reason);

    void addCallback(QObject *context, QSimulatorReply::Callback callback);
    void setTimeout(int milliseconds);

    bool finished = false;
    QVariant value;
    std::optional<QSimulatorError> error;
    std::function<void(const QSimulatorError &)> onAbandoned;

    /** Whether the user has asked for the outcome. */
    bool observed = false;

private:
    struct Listener
    {
        QPointer<QObject> context;
        QSimulatorReply::Callback callback;
    };

    void timerEvent(QTimerEvent *) override;
    void finish(Delivery delivery);
    void notify(const Listener &listener, Delivery delivery);

    const QString m_function;
    QBasicTimer m_timer;
    std::vector<Listener> m_listeners;
};

} // namespace qsimulator

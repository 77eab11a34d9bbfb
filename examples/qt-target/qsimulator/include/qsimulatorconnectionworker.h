#pragma once

#include "qsimulatorreply.h"

#include <QVersionNumber>
#include <type_traits>

namespace qsimulator {
class Session;
}

/**
 * An open connection. It, its receivers and its replies belong to the thread that connected, whose event loop delivers
 * calls and results in the order in which they were sent. It may be deleted at any time, also inside a slot.
 */
class QSimulatorConnectionWorker : public QObject
{
    Q_OBJECT

public:
    ~QSimulatorConnectionWorker() override;

    /** What the server registered the service with. */
    QVariantMap peerInfo() const;
    QVersionNumber version() const;

    /** Opens the public slots of `receiver` to the server until it is removed or destroyed. Does not own it. */
    void addReceiver(QObject *receiver);
    void removeReceiver(QObject *receiver);

    /** Calls the server's slot of that name or signature. A string literal is sent as a QString. */
    template <typename... Args> QSimulatorReply call(const QString &function, const Args &...args)
    {
        return callWithArguments(function, QVariantList{toVariant(args)...});
    }
    QSimulatorReply callWithArguments(const QString &function, const QVariantList &arguments);

    /** A call that has no reply and no timeout. A failure comes as sendFailed(). */
    template <typename... Args> void send(const QString &function, const Args &...args)
    {
        sendWithArguments(function, QVariantList{toVariant(args)...});
    }
    void sendWithArguments(const QString &function, const QVariantList &arguments);

    /** Finishes once the server has dealt with every call and send, those made in the meantime included. */
    QSimulatorReply flush();

    /** Fails the unanswered calls and drops those that still wait their turn, so flush() first if they matter. */
    void close(const QSimulatorError &reason = {"CONNECTION_CLOSED", "The client closed the connection."});
    bool isConnected() const;

    /** Why the connection ended, at either end. Empty while it is open. */
    QSimulatorError closeReason() const;

Q_SIGNALS:
    /** Emitted once, from the event loop, however the connection ended, unless the worker has been deleted. */
    void disconnected();

    /** With nothing connected to this, the failure is logged. */
    void sendFailed(const QSimulatorError &error);

private:
    friend class QSimulatorConnection;
    explicit QSimulatorConnectionWorker(std::shared_ptr<qsimulator::Session> session);

    void reportFailedSend(const QSimulatorError &error);

    template <typename T> static QVariant toVariant(const T &value)
    {
        if constexpr (std::is_convertible_v<const T &, const char *> && !std::is_null_pointer_v<T>
                      && !std::is_class_v<T>)
            return QString::fromUtf8(static_cast<const char *>(value));
        else
            return QVariant::fromValue(value);
    }

    std::shared_ptr<qsimulator::Session> m_session;
};

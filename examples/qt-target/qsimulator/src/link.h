#pragma once

#include "qsimulatorerror.h"

#include <QMutex>
#include <QQueue>
#include <QTcpSocket>
#include <QTimer>

namespace qsimulator {

/** The socket and the rules of the link: framing, the frame limit, Ack, Ping and Close. It knows nothing of calls. */
class Link : public QObject
{
    Q_OBJECT

public:
    Link(int frameBytes, int heartbeat);

    /**
     * Connects, sends `hello` and blocks until the Welcome, which it returns. What follows that waits for start().
     * @throws QSimulatorError
     */
    QByteArray greet(const QString &host, quint16 port, const QByteArray &hello, int timeout);

    void start();
    void send(const QByteArray &frame);

    /** Writes what is queued and then Close. Blocks for as long as the server keeps reading. */
    void close(const QSimulatorError &reason);

    /** The frames above the link that have arrived. This alone may be called from any thread. */
    QList<QByteArray> takeFrames();

Q_SIGNALS:
    /** Once for each frame. */
    void frameArrived();
    void ended(const QSimulatorError &reason);

private:
    QByteArray nextFrame(int limit);
    void receive();
    void dispatch(const QByteArray &frame);
    void acknowledge();
    void writeQueued();
    void onSilence();
    void onDisconnected();
    void drop(const QSimulatorError &reason);
    bool stop(const QSimulatorError &reason);

    const int m_frameBytes;
    QTcpSocket m_socket{this};
    QTimer m_silence{this};
    bool m_pinged = false;
    bool m_ended = false;

    /** Of the bytes that have arrived, whether or not they have left the socket's buffer. */
    qint64 m_consumed = 0;
    qint64 m_confirmed = 0;

    /** Frames wait here and not in the socket, so that an Ack or a Ping can pass them. */
    QQueue<QByteArray> m_outbox;

    QMutex m_inboxLock;
    QList<QByteArray> m_inbox;
};

} // namespace qsimulator

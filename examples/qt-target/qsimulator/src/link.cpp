#include "link.h"

#include "frame.h"

#include <QDeadlineTimer>
#include <utility>

namespace qsimulator {
namespace {

constexpr qint64 AckBytes = 16'384;
constexpr qint64 WriteAheadBytes = 65'536;
constexpr int LingerMilliseconds = 1000;

} // namespace

Link::Link(int frameBytes, int heartbeat) : m_frameBytes(frameBytes)
{
    m_silence.setInterval(qMax(heartbeat, 0));
}

QByteArray Link::greet(const QString &host, quint16 port, const QByteArray &hello, int timeout)
{
    const QDeadlineTimer deadline(timeout > 0 ? timeout : -1);
    const auto failure = [&] {
        const QString start = QString("Could not connect to %1:%2: ").arg(host, QString::number(port));
        return deadline.hasExpired() || m_socket.error() == QAbstractSocket::SocketTimeoutError
                ? QSimulatorError("TIMEOUT", start + "no answer came in time.")
                : QSimulatorError("CONNECTION_FAILED", start + m_socket.errorString() + '.');
    };

    m_socket.connectToHost(host, port);
    if (!m_socket.waitForConnected(int(deadline.remainingTime())))
        throw failure();
    m_socket.setSocketOption(QAbstractSocket::LowDelayOption, 1);
    m_socket.write(hello);

    while (!deadline.hasExpired()) {
        const QByteArray frame = nextFrame(SmallFrameBytes);
        if (frame.isEmpty()) {
            if (!m_socket.waitForReadyRead(int(deadline.remainingTime())))
                break;
        } else if (kindOf(frame) == Kind::Welcome) {
            return frame;
        } else if (kindOf(frame) == Kind::Close) {
            throw FrameReader(frame).read<QSimulatorError>();
        } else if (kindOf(frame) != Kind::DefineType) {
            throw unexpectedFrame(kindOf(frame));
        }
    }
    throw failure();
}

void Link::start()
{
    connect(&m_socket, &QTcpSocket::readyRead, this, &Link::receive);
    connect(&m_socket, &QTcpSocket::bytesWritten, this, &Link::writeQueued);
    connect(&m_socket, &QTcpSocket::disconnected, this, &Link::onDisconnected, Qt::QueuedConnection);
    connect(&m_silence, &QTimer::timeout, this, &Link::onSilence);
    if (m_socket.state() == QAbstractSocket::ConnectedState)
        receive();
    else
        onDisconnected();
}

void Link::send(const QByteArray &frame)
{
    if (m_ended)
        return;
    m_outbox.enqueue(frame);
    writeQueued();
}

void Link::close(const QSimulatorError &reason)
{
    if (!stop(reason))
        return;
    m_outbox.enqueue(makeFrame(Kind::Close, reason));
    while (!m_outbox.isEmpty() && m_socket.state() == QAbstractSocket::ConnectedState)
        m_socket.write(m_outbox.dequeue());
    while (m_socket.bytesToWrite() > 0 && m_socket.waitForBytesWritten(LingerMilliseconds))
        m_socket.skip(m_socket.bytesAvailable());

    // Hanging up on unread bytes resets the connection, which can cost the server the last frames. Let it go first.
    const QDeadlineTimer deadline(LingerMilliseconds);
    while (!deadline.hasExpired() && m_socket.waitForReadyRead(int(deadline.remainingTime())))
        m_socket.skip(m_socket.bytesAvailable());
    m_socket.abort();
}

QList<QByteArray> Link::takeFrames()
{
    const QMutexLocker lock(&m_inboxLock);
    return std::exchange(m_inbox, {});
}

/** Empty until a frame is whole. */
QByteArray Link::nextFrame(int limit)
{
    char length[LengthBytes];
    if (m_socket.bytesAvailable() < LengthBytes || m_socket.peek(length, LengthBytes) < LengthBytes)
        return {};
    const qint64 size = LengthBytes + qint64(qFromLittleEndian<quint32>(length));
    if (size == LengthBytes)
        throw protocolError("The server sent an empty frame.");
    if (size > limit)
        throw protocolError(QString("The server sent a frame of %1 bytes, and the limit is %2.").arg(size).arg(limit));
    if (m_socket.bytesAvailable() < size)
        return {};
    m_consumed += size;
    return m_socket.read(size);
}

void Link::receive()
{
    if (m_ended)
        return;
    m_pinged = false;
    if (m_silence.interval() > 0)
        m_silence.start();
    try {
        for (QByteArray frame; !m_ended && !(frame = nextFrame(m_frameBytes)).isEmpty();)
            dispatch(frame);
    } catch (const QSimulatorError &error) {
        close(protocolError(error.message()));
    }
    if (!m_ended && m_consumed + m_socket.bytesAvailable() - m_confirmed >= AckBytes)
        acknowledge();
}

void Link::dispatch(const QByteArray &frame)
{
    switch (kindOf(frame)) {
    case Kind::Ack: // TCP paces what this end sends.
    case Kind::DefineType: // A C++ type cannot be made from a description.
        return;
    case Kind::Ping:
        return acknowledge();
    case Kind::Close:
        return drop(FrameReader(frame).read<QSimulatorError>());
    default:
        QMutexLocker lock(&m_inboxLock);
        m_inbox.append(frame);
        lock.unlock();
        Q_EMIT frameArrived();
    }
}

void Link::acknowledge()
{
    const qint64 received = m_consumed + m_socket.bytesAvailable();
    if (m_socket.state() == QAbstractSocket::ConnectedState)
        m_socket.write(makeFrame(Kind::Ack, quint32(received - m_confirmed)));
    m_confirmed = received;
}

void Link::writeQueued()
{
    while (!m_outbox.isEmpty() && m_socket.bytesToWrite() < WriteAheadBytes
           && m_socket.state() == QAbstractSocket::ConnectedState)
        m_socket.write(m_outbox.dequeue());
}

void Link::onSilence()
{
    if (!std::exchange(m_pinged, true)) {
        m_socket.write(makeFrame(Kind::Ping));
        return;
    }
    const QSimulatorError reason("TIMEOUT", "The server has stopped answering.");
    m_socket.write(makeFrame(Kind::Close, reason));
    m_socket.flush();
    drop(reason);
}

void Link::onDisconnected()
{
    receive();
    drop({"CONNECTION_CLOSED", "The connection was lost: " + m_socket.errorString() + '.'});
}

void Link::drop(const QSimulatorError &reason)
{
    if (!stop(reason))
        return;
    m_outbox.clear();
    m_socket.abort();
}

/** False if the link had ended before. */
bool Link::stop(const QSimulatorError &reason)
{
    if (std::exchange(m_ended, true))
        return false;
    m_silence.stop();
    Q_EMIT ended(reason);
    return true;
}

} // namespace qsimulator

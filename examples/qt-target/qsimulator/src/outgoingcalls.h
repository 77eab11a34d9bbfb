#pragma once

#include "frame.h"
#include "greeting.h"
#include "linkthread.h"
#include "replystate.h"

#include <QHash>
#include <deque>

namespace qsimulator {

/** This end's requests, from call() to their answer, within the server's limits. */
class OutgoingCalls
{
public:
    OutgoingCalls(LinkThread &link, const Greeting &server, int timeout);

    QSimulatorReply call(const QString &function, const QVariantList &arguments);

    /** @throws QSimulatorError if it cannot be sent. */
    void send(const QString &function, const QVariantList &arguments);

    QSimulatorReply flush();

    /**
     * Takes a Result, Error, Done, Stream or End.
     * @throws QSimulatorError if it breaks the protocol.
     */
    void receive(const QByteArray &frame);

    /** Fails every request, and all later ones. */
    void close(const QSimulatorError &reason);

    std::function<void(const QSimulatorError &)> onSendFailed;

private:
    struct Request
    {
        quint32 id;
        QByteArray frame;
    };

    /** A cancelled call stays InFlight until the server answers. A stream is not in flight, but keeps its id. */
    enum class Stage { Held, InFlight, Streaming };

    struct Pending
    {
        std::shared_ptr<ReplyState> reply;
        Stage stage = Stage::Held;
    };

    quint32 unusedId();
    Request makeRequest(quint32 id, const QString &function, const QVariantList &arguments) const;
    void advance();
    void abandon(quint32 id, const QSimulatorError &reason);
    std::shared_ptr<ReplyState> settle(quint32 id, Kind answer);
    void receiveResult(quint32 id, FrameReader &reader);
    void receiveError(quint32 id, const QSimulatorError &error);
    void receiveDone(quint32 count);
    void refuseStream(quint32 id);

    LinkThread &m_link;
    const int m_maxFrameBytes;
    const int m_maxInFlight;
    const int m_timeout;
    std::optional<QSimulatorError> m_closed;

    quint32 m_lastId = 0;
    QHash<quint32, Pending> m_pending;
    std::deque<Request> m_held;
    qint64 m_callsInFlight = 0;
    qint64 m_sendsInFlight = 0;
    std::vector<std::shared_ptr<ReplyState>> m_flushes;
};

} // namespace qsimulator

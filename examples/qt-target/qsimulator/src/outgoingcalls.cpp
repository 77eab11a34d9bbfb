#include "outgoingcalls.h"

#include <algorithm>
#include <utility>

namespace qsimulator {

OutgoingCalls::OutgoingCalls(LinkThread &link, const Greeting &server, int timeout)
    : m_link(link), m_maxFrameBytes(server.frameBytes), m_maxInFlight(server.calls), m_timeout(timeout)
{
}

QSimulatorReply OutgoingCalls::call(const QString &function, const QVariantList &arguments)
{
    const auto reply = std::make_shared<ReplyState>(function);
    try {
        const quint32 id = unusedId();
        m_held.push_back(makeRequest(id, function, arguments));
        m_pending.insert(id, {reply, Stage::Held});
        reply->onAbandoned = [this, id](const QSimulatorError &reason) { abandon(id, reason); };
        reply->setTimeout(m_timeout);
        advance();
    } catch (const QSimulatorError &error) {
        reply->fail(error, ReplyState::Later);
    }
    return QSimulatorReply(reply);
}

void OutgoingCalls::send(const QString &function, const QVariantList &arguments)
{
    m_held.push_back(makeRequest(OneWayId, function, arguments));
    advance();
}

QSimulatorReply OutgoingCalls::flush()
{
    const auto reply = std::make_shared<ReplyState>("flush");
    if (m_closed) {
        reply->fail(*m_closed, ReplyState::Later);
    } else {
        m_flushes.push_back(reply);
        advance();
    }
    return QSimulatorReply(reply);
}

void OutgoingCalls::receive(const QByteArray &frame)
{
    FrameReader reader(frame);
    const auto idOrCount = reader.read<quint32>();
    switch (kindOf(frame)) {
    case Kind::Result:
        return receiveResult(idOrCount, reader);
    case Kind::Error:
        return receiveError(idOrCount, reader.read<QSimulatorError>());
    case Kind::Done:
        return receiveDone(idOrCount);
    case Kind::Stream:
        return refuseStream(idOrCount);
    default:
        settle(idOrCount, Kind::End);
    }
}

void OutgoingCalls::close(const QSimulatorError &reason)
{
    m_closed = QSimulatorError("CONNECTION_CLOSED", "The connection has ended. " + reason.message());
    m_held.clear();
    for (const Pending &pending : std::exchange(m_pending, {}))
        pending.reply->fail(*m_closed, ReplyState::Later);
    for (const auto &reply : std::exchange(m_flushes, {}))
        reply->fail(*m_closed, ReplyState::Later);
}

quint32 OutgoingCalls::unusedId()
{
    do
        ++m_lastId;
    while (m_lastId == OneWayId || m_pending.contains(m_lastId));
    return m_lastId;
}

OutgoingCalls::Request OutgoingCalls::makeRequest(quint32 id, const QString &function,
                                                  const QVariantList &arguments) const
{
    if (m_closed)
        throw *m_closed;
    const QByteArray frame = makeFrame(Kind::Call, id, function, arguments);
    checkFrameSize(frame.size(), m_maxFrameBytes, "The call of " + function);
    return {id, frame};
}

/** Sends the requests that the server has room for, and finishes the flushes if none are left. */
void OutgoingCalls::advance()
{
    for (; !m_held.empty() && m_callsInFlight + m_sendsInFlight < m_maxInFlight; m_held.pop_front()) {
        const Request &request = m_held.front();
        if (request.id == OneWayId) {
            ++m_sendsInFlight;
        } else {
            ++m_callsInFlight;
            m_pending[request.id].stage = Stage::InFlight;
        }
        m_link.send(request.frame);
    }
    if (m_callsInFlight + m_sendsInFlight == 0) {
        for (const auto &reply : std::exchange(m_flushes, {}))
            reply->succeed({}, ReplyState::Later);
    }
}

void OutgoingCalls::abandon(quint32 id, const QSimulatorError &reason)
{
    if (m_pending.value(id).stage != Stage::Held)
        return m_link.send(makeFrame(Kind::Cancel, id, reason));
    m_pending.remove(id);
    m_held.erase(std::find_if(m_held.begin(), m_held.end(), [id](const Request &held) { return held.id == id; }));
}

/** Frees the id of a request whose last frame has come. */
std::shared_ptr<ReplyState> OutgoingCalls::settle(quint32 id, Kind answer)
{
    const Pending pending = m_pending.value(id);
    const Kind success = pending.stage == Stage::Streaming ? Kind::End : Kind::Result;
    if (pending.stage == Stage::Held || (answer != success && answer != Kind::Error))
        throw unexpectedFrame(answer);
    m_pending.remove(id);
    if (pending.stage == Stage::InFlight)
        --m_callsInFlight;
    advance();
    return pending.reply;
}

void OutgoingCalls::receiveResult(quint32 id, FrameReader &reader)
{
    const auto reply = settle(id, Kind::Result);
    QVariant result;
    try {
        result = reader.read<QVariant>();
    } catch (const QSimulatorError &error) {
        return reply->fail(error, ReplyState::Now);
    }
    reply->succeed(result, ReplyState::Now);
}

void OutgoingCalls::receiveError(quint32 id, const QSimulatorError &error)
{
    if (id == OneWayId)
        onSendFailed(error);
    else
        settle(id, Kind::Error)->fail(error, ReplyState::Now);
}

void OutgoingCalls::receiveDone(quint32 count)
{
    if (count > m_sendsInFlight)
        throw protocolError("The server confirmed more one-way calls than were sent.");
    m_sendsInFlight -= count;
    advance();
}

void OutgoingCalls::refuseStream(quint32 id)
{
    const Pending pending = m_pending.value(id);
    if (pending.stage != Stage::InFlight)
        throw unexpectedFrame(Kind::Stream);
    const QSimulatorError reason("NOT_SUPPORTED", "The slot returns a stream, which the Qt client cannot use.");
    m_link.send(makeFrame(Kind::Cancel, id, reason));
    m_pending[id].stage = Stage::Streaming;
    --m_callsInFlight;
    advance();
    pending.reply->fail(reason, ReplyState::Now);
}

} // namespace qsimulator

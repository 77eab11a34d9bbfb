#include "session.h"

namespace qsimulator {

Session::Session(std::unique_ptr<Link> greeted, const Greeting &client, const Greeting &welcome, int callTimeout)
    : server(welcome),
      link(std::move(greeted)),
      outgoing(link, server, callTimeout),
      m_incoming(link, receivers, client.calls, server.frameBytes)
{
}

void Session::receiveOne()
{
    if (closeReason)
        return;
    try {
        admitArrivals();
        if (!m_waiting.isEmpty())
            route(m_waiting.dequeue());
    } catch (const QSimulatorError &error) {
        close(protocolError(error.message()));
    }
}

void Session::close(const QSimulatorError &reason)
{
    if (closeReason)
        return;
    closeReason = reason;
    m_waiting.clear();
    link.close(reason);
    outgoing.close(reason);
    onClosed();
}

/** Looks ahead, so that a Cancel overtakes the Call that it is for. */
void Session::admitArrivals()
{
    for (const QByteArray &frame : link.takeFrames()) {
        if (kindOf(frame) == Kind::Call)
            m_incoming.admit(frame);
        if (kindOf(frame) == Kind::Cancel)
            m_incoming.cancel(frame);
        else
            m_waiting.enqueue(frame);
    }
}

void Session::route(const QByteArray &frame)
{
    switch (kindOf(frame)) {
    case Kind::Call:
        return m_incoming.serve(frame);
    case Kind::Result:
    case Kind::Error:
    case Kind::Done:
    case Kind::Stream:
    case Kind::End:
        return outgoing.receive(frame);
    case Kind::Credit: // It may follow any request, and no slot here streams.
        return;
    default:
        throw unexpectedFrame(kindOf(frame));
    }
}

} // namespace qsimulator

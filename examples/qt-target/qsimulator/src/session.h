#pragma once

#include "incomingcalls.h"
#include "outgoingcalls.h"

namespace qsimulator {

/**
 * One connection after its handshake: hands each frame to the part that deals with it.
 * It is apart from the worker so that it can outlast a slot that deletes the worker.
 */
class Session
{
public:
    Session(std::unique_ptr<Link> greeted, const Greeting &client, const Greeting &welcome, int callTimeout);

    /** Deals with one frame, and may be entered again from an event loop inside a slot. */
    void receiveOne();

    /** Only the first reason counts. */
    void close(const QSimulatorError &reason);

    const Greeting server;
    LinkThread link;
    Receivers receivers;
    OutgoingCalls outgoing;
    std::optional<QSimulatorError> closeReason;
    std::function<void()> onClosed;

private:
    void admitArrivals();
    void route(const QByteArray &frame);

    IncomingCalls m_incoming;
    QQueue<QByteArray> m_waiting;
};

} // namespace qsimulator

#pragma once

#include "frame.h"
#include "linkthread.h"
#include "receivers.h"

#include <QHash>
#include <optional>

namespace qsimulator {

/** The server's requests, each answered exactly once. What breaks the protocol throws a QSimulatorError. */
class IncomingCalls
{
public:
    IncomingCalls(LinkThread &link, Receivers &receivers, int maxInFlight, int maxFrameBytes);

    /** Counts a Call as it arrives, which may be well before its turn. */
    void admit(const QByteArray &frame);

    /** Keeps a call from running. One that has started runs to its end. */
    void cancel(const QByteArray &frame);

    /** Runs and answers a Call that was admitted. */
    void serve(const QByteArray &frame);

private:
    QByteArray answer(quint32 id, FrameReader &reader);

    LinkThread &m_link;
    Receivers &m_receivers;
    const int m_maxInFlight;
    const int m_maxFrameBytes;
    int m_inFlight = 0;

    /** The ids in use, each with the reason if it has been cancelled. */
    QHash<quint32, std::optional<QSimulatorError>> m_open;
};

} // namespace qsimulator

#include "incomingcalls.h"

namespace qsimulator {

IncomingCalls::IncomingCalls(LinkThread &link, Receivers &receivers, int maxInFlight, int maxFrameBytes)
    : m_link(link), m_receivers(receivers), m_maxInFlight(maxInFlight), m_maxFrameBytes(maxFrameBytes)
{
}

void IncomingCalls::admit(const QByteArray &frame)
{
    const auto id = FrameReader(frame).read<quint32>();
    if (++m_inFlight > m_maxInFlight)
        throw protocolError(QString("The server has more than %1 calls in flight.").arg(m_maxInFlight));
    if (m_open.contains(id))
        throw protocolError(QString("The server used the id %1 for two calls at once.").arg(id));
    if (id != OneWayId)
        m_open.insert(id, std::nullopt);
}

void IncomingCalls::cancel(const QByteArray &frame)
{
    FrameReader reader(frame);
    if (const auto id = reader.read<quint32>(); m_open.contains(id))
        m_open.insert(id, reader.read<QSimulatorError>());
}

void IncomingCalls::serve(const QByteArray &frame)
{
    FrameReader reader(frame);
    const auto id = reader.read<quint32>();
    const QByteArray outcome = answer(id, reader);
    m_open.remove(id);
    --m_inFlight;
    if (!outcome.isEmpty())
        m_link.send(outcome);
    if (id == OneWayId)
        m_link.send(makeFrame(Kind::Done, quint32(1)));
}

/** A Result, an Error, or nothing for a one-way call that succeeded. */
QByteArray IncomingCalls::answer(quint32 id, FrameReader &reader)
{
    if (const auto cancelled = m_open.value(id))
        return makeFrame(Kind::Error, id, *cancelled);
    try {
        const auto function = reader.read<QString>();
        const QVariant result = m_receivers.invoke(function, reader.read<QVariantList>());
        if (id == OneWayId)
            return {};
        const QByteArray frame = makeFrame(Kind::Result, id, result);
        checkFrameSize(frame.size(), m_maxFrameBytes, "The result of " + function);
        return frame;
    } catch (const QSimulatorError &error) {
        return makeFrame(Kind::Error, id, error);
    }
}

} // namespace qsimulator

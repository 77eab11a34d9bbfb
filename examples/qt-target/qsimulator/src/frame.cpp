#include "frame.h"

namespace qsimulator {

void useWireFormat(QDataStream &stream)
{
    stream.setVersion(QDataStream::Qt_6_0);
    stream.setByteOrder(QDataStream::LittleEndian);
    stream.setFloatingPointPrecision(QDataStream::DoublePrecision);
}

QSimulatorError protocolError(const QString &message)
{
    return {"PROTOCOL_ERROR", message};
}

QSimulatorError unexpectedFrame(Kind kind)
{
    return protocolError(QString("The server sent a frame of kind %1, unknown or out of place.").arg(int(kind)));
}

void checkFrameSize(qint64 bytes, qint64 limit, const QString &what)
{
    if (bytes > limit) {
        throw QSimulatorError("LIMIT_EXCEEDED",
                              what + QString(" takes %1 bytes, and the limit is %2.").arg(bytes).arg(limit));
    }
}

void writeField(QDataStream &stream, const QSimulatorError &error)
{
    // Qt marks a null QString apart from an empty one, and the protocol has no use for the difference.
    const auto text = [](const QString &whole) { return whole.isEmpty() ? QString("") : whole.left(8192); };
    stream << text(error.code()) << text(error.message()) << text({});
}

FrameReader::FrameReader(const QByteArray &frame) : m_stream(frame)
{
    useWireFormat(m_stream);
    m_stream.skipRawData(LengthBytes + sizeof(Kind));
}

void FrameReader::readInto(QSimulatorError &field)
{
    QString code, message, stack;
    m_stream >> code >> message >> stack;
    field = {code, message};
}

void FrameReader::checkStatus() const
{
    if (m_stream.status() == QDataStream::ReadPastEnd)
        throw QSimulatorError("READ_PAST_END", "A frame ends early. Do both ends give a struct the same fields?");
    if (m_stream.status() != QDataStream::Ok)
        throw QSimulatorError("CORRUPT_DATA", "A frame holds a value that the Qt client cannot read.");
}

} // namespace qsimulator

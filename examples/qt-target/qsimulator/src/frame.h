// Frames to and from bytes. Whatever cannot be written or read throws a QSimulatorError.
#pragma once

#include "qsimulatorerror.h"
#include "variants.h"

#include <QIODevice>
#include <QtEndian>

namespace qsimulator {

enum class Kind : quint8 {
    Hello = 1,
    Welcome = 2,
    Close = 3,
    DefineType = 4,
    Ack = 5,
    Ping = 6,
    Call = 16,
    Result = 17,
    Error = 18,
    Cancel = 19,
    Done = 20,
    Stream = 32,
    Credit = 33,
    End = 35,
};

constexpr int LengthBytes = 4;
constexpr quint32 OneWayId = 0;

/** The limit on a greeting, and the lowest that an end may set on other frames. */
constexpr int SmallFrameBytes = 65'536;

void useWireFormat(QDataStream &stream);
QSimulatorError protocolError(const QString &message);
QSimulatorError unexpectedFrame(Kind kind);

/** @param what - The start of a sentence, such as "The result". */
void checkFrameSize(qint64 bytes, qint64 limit, const QString &what);

/** A frame, here and everywhere, is whole: it has its length and at least its kind. */
inline Kind kindOf(const QByteArray &frame)
{
    return Kind(quint8(frame.at(LengthBytes)));
}

template <typename T> void writeField(QDataStream &stream, const T &field)
{
    if constexpr (std::is_same_v<T, QVariant> || std::is_same_v<T, QVariantList> || std::is_same_v<T, QVariantMap>)
        checkWritable(field);
    stream << field;
}

/** Cuts long texts, so that an error fits every peer's frames. */
void writeField(QDataStream &stream, const QSimulatorError &error);

template <typename... Fields> QByteArray makeFrame(Kind kind, const Fields &...fields)
{
    QByteArray frame;
    QDataStream stream(&frame, QIODevice::WriteOnly);
    useWireFormat(stream);
    stream << quint32(0) << quint8(kind);
    (writeField(stream, fields), ...);
    if (stream.status() != QDataStream::Ok)
        throw QSimulatorError("NOT_SERIALIZABLE", "A value's QDataStream operator failed.");
    qToLittleEndian(quint32(frame.size() - LengthBytes), frame.data());
    return frame;
}

/** Reads a frame's fields in order. */
class FrameReader
{
public:
    explicit FrameReader(const QByteArray &frame);

    template <typename T> T read()
    {
        T field{};
        try {
            readInto(field);
        } catch (const std::bad_alloc &) {
            // Qt's containers reserve whatever count they read.
            m_stream.setStatus(QDataStream::ReadCorruptData);
        }
        checkStatus();
        return field;
    }

private:
    template <typename T> void readInto(T &field) { m_stream >> field; }
    void readInto(QVariant &field) { field = readVariant(m_stream); }
    void readInto(QVariantList &field) { field = readList(m_stream); }
    void readInto(QVariantMap &field) { field = readMap(m_stream); }
    void readInto(QSimulatorError &field);
    void checkStatus() const;

    QDataStream m_stream;
};

} // namespace qsimulator

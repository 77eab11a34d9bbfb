// The state that Qt has no getter for, taken from a value's stream bytes.
#include "value_types.h"

template <class T> static QByteArray streamed(const T &value)
{
    QByteArray bytes;
    QDataStream stream(&bytes, QDataStream::WriteOnly);
    stream.setVersion(QDataStream::Qt_6_0);
    stream << value;
    return bytes;
}

template <class T> static T take(QDataStream &stream)
{
    T value{};
    stream >> value;
    return value;
}

// A streamed list of records that consist of doubles. Past the end of the stream it is empty.
static Json records(QDataStream &stream, const QStringList &fields)
{
    Items items;
    for (quint32 n = take<quint32>(stream); n > 0; --n) {
        Members members;
        for (const QString &field : fields)
            members.push_back({field, take<double>(stream)});
        items.push_back(object(members));
    }
    return array(items);
}

// An easing curve's stream form starts with its type and the address of its function.
constexpr int addressStart = 1, addressSize = 8;

Json easingNotation(const QEasingCurve &curve)
{
    QDataStream stream(streamed(curve).sliced(addressStart + addressSize));
    const bool hasConfig = take<bool>(stream);
    stream.skipRawData(3 * sizeof(double));
    return object({{"type", int(curve.type())}, {"amplitude", curve.amplitude()}, {"period", curve.period()},
                   {"overshoot", curve.overshoot()}, {"hasConfig", hasConfig}, {"bezier", records(stream, {"x", "y"})},
                   {"tcb", records(stream, {"x", "y", "t", "c", "b"})}});
}

// The address differs from run to run, so every input curve has it cleared.
QEasingCurve withoutAddress(const QEasingCurve &curve)
{
    QDataStream stream(streamed(curve).replace(addressStart, addressSize, QByteArray(addressSize, 0)));
    return take<QEasingCurve>(stream);
}

Json colorComponents(const QColor &color)
{
    QDataStream stream(streamed(color).sliced(1)); // after the spec
    Items components;
    while (!stream.atEnd())
        components.push_back(take<ushort>(stream));
    return array(components);
}

#include "greeting.h"

#include "frame.h"

#include <limits>

namespace qsimulator {
namespace {

constexpr quint32 Magic = 0x41544d51;
constexpr quint32 ProtocolVersion = 1;

int readLimit(const QVariantMap &terms, const QString &name, int fallback, int least)
{
    // A number beyond 32 bits arrives as a double.
    const double limit = terms.value(name, fallback).toDouble();
    if (!(limit >= least))
        throw protocolError(QString("The server's term \"%1\" must be at least %2.").arg(name).arg(least));
    return int(qMin(limit, double(std::numeric_limits<int>::max())));
}

} // namespace

QByteArray makeHello(const Greeting &client)
{
    QVariantMap terms{{"frameBytes", client.frameBytes}, {"calls", client.calls}, {"references", 0}};
    if (!client.token.isEmpty())
        terms.insert("token", client.token);
    const QByteArray frame =
            makeFrame(Kind::Hello, Magic, ProtocolVersion, client.service, client.version, client.peerInfo, terms);
    checkFrameSize(frame.size(), SmallFrameBytes, "The greeting with its peer info");
    return frame;
}

Greeting readWelcome(const QByteArray &frame)
{
    FrameReader reader(frame);
    if (reader.read<quint32>() != Magic)
        throw protocolError("The server is not a qmeta server.");
    if (const auto version = reader.read<quint32>(); version != ProtocolVersion)
        throw protocolError(QString("The server speaks protocol %1, not %2.").arg(version).arg(ProtocolVersion));

    Greeting server;
    server.service = reader.read<QString>();
    server.version = QVersionNumber(reader.read<QList<int>>());
    server.peerInfo = reader.read<QVariantMap>();
    const auto terms = reader.read<QVariantMap>();
    server.frameBytes = readLimit(terms, "frameBytes", server.frameBytes, SmallFrameBytes);
    server.calls = readLimit(terms, "calls", server.calls, 1);
    return server;
}

} // namespace qsimulator

#pragma once

#include <QVariant>
#include <QVersionNumber>

namespace qsimulator {

/** What one end says about itself in Hello or Welcome. The numbers start at the protocol's defaults. */
struct Greeting
{
    QString service;
    QVersionNumber version;
    QVariantMap peerInfo;
    QString token;
    int frameBytes = 16 * 1024 * 1024;
    int calls = 1024;
};

/** Both throw QSimulatorError. */
QByteArray makeHello(const Greeting &client);
Greeting readWelcome(const QByteArray &frame);

} // namespace qsimulator

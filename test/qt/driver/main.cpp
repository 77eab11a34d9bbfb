// Uses the client library for the tests, and prints what it saw as JSON. Usage: driver port scenario options
#include "scenarios.h"

#include <QCoreApplication>
#include <QJsonArray>
#include <QJsonDocument>
#include <cstdio>

static QVariant connectAndPlay(quint16 port, const QString &scenario, const QVariantMap &options)
{
    QSimulatorConnection connection(options.value("service", "api").toString(),
                                    QVersionNumber::fromString(options.value("version", "2.0.0").toString()));
    connection.addPeerInfo("name", "driver");
    connection.setToken(options["token"].toString());
    connection.setHeartbeat(options["heartbeat"].toInt());
    connection.setConnectTimeout(options.value("connectTimeout", 10'000).toInt());
    connection.setCallTimeout(options.value("timeout", 30'000).toInt());
    connection.setMaxIncomingCalls(options.value("incomingCalls", 1024).toInt());
    connection.setMaxFrameBytes(options.value("frameBytes", 1 << 24).toInt());

    QString errorString;
    if (QSimulatorConnectionWorker *worker = connection.connectToHost("127.0.0.1", port, &errorString))
        return play(scenario, worker, options);
    return QVariantMap{{"refused", errorString}};
}

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    const QStringList arguments = app.arguments();
    const QVariantMap options = QJsonDocument::fromJson(arguments.at(3).toUtf8()).toVariant().toMap();
    const QVariant seen = connectAndPlay(arguments.at(1).toUShort(), arguments.at(2), options);
    std::puts(QJsonDocument(QJsonArray{QJsonValue::fromVariant(seen)}).toJson().constData());
}

// Reports temperatures to the service in server.ts. Usage: qt-target [port]
#include "display.h"

#include <QCoreApplication>
#include <qsimulatorconnection.h>

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    qRegisterMetaType<Reading>();

    QSimulatorConnection connection("Thermometer", QVersionNumber(1, 0, 0));
    connection.addPeerInfo("name", "qt-target");
    const quint16 port = app.arguments().value(1, "48879").toUShort();
    QSimulatorConnectionWorker *worker = connection.connectToHost("127.0.0.1", port);
    if (!worker) {
        qCritical("%s", qPrintable(connection.errorString()));
        return 1;
    }

    Display display;
    worker->addReceiver(&display);
    display.show("Connected to " + worker->peerInfo().value("vendor").toString());

    // A reply can be ignored,
    worker->call("record", Reading{"hall", 19.5});

    // waited for,
    worker->call("record", Reading{"sauna", 85}).waitForFinished();
    display.show(worker->call("record", Reading{"cellar", -300}).waitForFinished().error().toString());

    // or handled when it comes.
    worker->call("warmest").then(&app, [&](const QSimulatorReply &reply) {
        const auto warmest = reply.value<Reading>();
        display.show(reply.isError() ? reply.error().toString()
                                     : QString("Warmest: the %1 at %2 C").arg(warmest.room).arg(warmest.celsius));
        app.exit(reply.isError() ? 1 : 0);
    });
    return app.exec();
}

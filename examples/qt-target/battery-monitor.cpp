// Prints the emulated battery's current until the emulator ends. Usage: battery-monitor [port]
#include <QCoreApplication>
#include <QTextStream>
#include <qsimulatorconnection.h>

class Monitor : public QObject
{
    Q_OBJECT

public slots:
    void showFlow(int milliamperes) { QTextStream(stdout) << milliamperes << " mA" << Qt::endl; }
};

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    QSimulatorConnection connection("emulator.property", QVersionNumber(1, 0, 0));
    connection.addPeerInfo("name", "battery-monitor");
    const quint16 port = app.arguments().value(1, "48879").toUShort();
    QSimulatorConnectionWorker *worker = connection.connectToHost("127.0.0.1", port);
    if (!worker) {
        qCritical("%s", qPrintable(connection.errorString()));
        return 1;
    }

    Monitor monitor;
    worker->addReceiver(&monitor);
    worker->call("subscribe", QString("battery.currentFlow"), QByteArray("showFlow"));
    QObject::connect(worker, &QSimulatorConnectionWorker::disconnected, &app, &QCoreApplication::quit);
    return app.exec();
}

#include "battery-monitor.moc"

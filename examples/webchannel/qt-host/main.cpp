// An ordinary Qt program with a QWebChannel, for ../client.ts to talk to. Usage: qt-host [port]
#include "serve.h"

#include <QCoreApplication>

class Player : public QObject
{
    Q_OBJECT
    Q_PROPERTY(int volume MEMBER m_volume NOTIFY volumeChanged)

public slots:
    int play(const QString &title)
    {
        emit started(title);
        return ++m_played;
    }

signals:
    void volumeChanged(int volume);
    void started(const QString &title);

private:
    int m_volume = 5;
    int m_played = 0;
};

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    Player player;
    QWebChannel channel;
    channel.registerObject("player", &player);
    return serve(&channel, app.arguments().value(1, "12345").toUShort()) ? app.exec() : 1;
}

#include "main.moc"

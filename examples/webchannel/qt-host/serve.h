// The glue that any Qt program needs to offer a QWebChannel over WebSockets. Nothing in it is about qmeta.
#pragma once

#include <QJsonDocument>
#include <QJsonObject>
#include <QTextStream>
#include <QWebChannel>
#include <QWebChannelAbstractTransport>
#include <QWebSocket>
#include <QWebSocketServer>

class SocketTransport : public QWebChannelAbstractTransport
{
public:
    explicit SocketTransport(QWebSocket *socket) : QWebChannelAbstractTransport(socket), m_socket(socket)
    {
        connect(socket, &QWebSocket::disconnected, socket, &QObject::deleteLater);
        connect(socket, &QWebSocket::textMessageReceived, this, [this](const QString &text) {
            emit messageReceived(QJsonDocument::fromJson(text.toUtf8()).object(), this);
        });
    }

    void sendMessage(const QJsonObject &message) override
    {
        m_socket->sendTextMessage(QString::fromUtf8(QJsonDocument(message).toJson(QJsonDocument::Compact)));
    }

private:
    QWebSocket *m_socket;
};

/** Listens on loopback, and prints the URL. */
inline bool serve(QWebChannel *channel, quint16 port)
{
    auto *server = new QWebSocketServer("qt-host", QWebSocketServer::NonSecureMode, channel);
    QObject::connect(server, &QWebSocketServer::newConnection, channel,
                     [=] { channel->connectTo(new SocketTransport(server->nextPendingConnection())); });
    if (!server->listen(QHostAddress::LocalHost, port)) {
        qCritical("%s", qPrintable(server->errorString()));
        return false;
    }
    QTextStream(stdout) << "ws://127.0.0.1:" << server->serverPort() << Qt::endl;
    return true;
}

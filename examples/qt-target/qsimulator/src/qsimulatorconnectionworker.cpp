#include "qsimulatorconnectionworker.h"

#include "session.h"

#include <QMetaMethod>

using qsimulator::Link;
using qsimulator::Session;

QSimulatorConnectionWorker::QSimulatorConnectionWorker(std::shared_ptr<Session> session) : m_session(std::move(session))
{
    m_session->onClosed = [this] {
        QMetaObject::invokeMethod(this, &QSimulatorConnectionWorker::disconnected, Qt::QueuedConnection);
    };
    m_session->outgoing.onSendFailed = [this](const QSimulatorError &error) { reportFailedSend(error); };

    const auto receiveOne = [this] {
        const auto keptAlive = m_session;
        keptAlive->receiveOne();
    };
    connect(m_session->link.link(), &Link::frameArrived, this, receiveOne, Qt::QueuedConnection);
    connect(m_session->link.link(), &Link::ended, this, &QSimulatorConnectionWorker::close, Qt::QueuedConnection);
    m_session->link.start();
}

QSimulatorConnectionWorker::~QSimulatorConnectionWorker()
{
    m_session->receivers.clear();
    close();
}

QVariantMap QSimulatorConnectionWorker::peerInfo() const
{
    return m_session->server.peerInfo;
}

QVersionNumber QSimulatorConnectionWorker::version() const
{
    return m_session->server.version;
}

void QSimulatorConnectionWorker::addReceiver(QObject *receiver)
{
    m_session->receivers.add(receiver);
}

void QSimulatorConnectionWorker::removeReceiver(QObject *receiver)
{
    m_session->receivers.remove(receiver);
}

QSimulatorReply QSimulatorConnectionWorker::callWithArguments(const QString &function, const QVariantList &arguments)
{
    return m_session->outgoing.call(function, arguments);
}

void QSimulatorConnectionWorker::sendWithArguments(const QString &function, const QVariantList &arguments)
{
    try {
        m_session->outgoing.send(function, arguments);
    } catch (const QSimulatorError &error) {
        QMetaObject::invokeMethod(this, [this, error] { reportFailedSend(error); }, Qt::QueuedConnection);
    }
}

QSimulatorReply QSimulatorConnectionWorker::flush()
{
    return m_session->outgoing.flush();
}

void QSimulatorConnectionWorker::close(const QSimulatorError &reason)
{
    m_session->close(reason);
}

bool QSimulatorConnectionWorker::isConnected() const
{
    return !m_session->closeReason;
}

QSimulatorError QSimulatorConnectionWorker::closeReason() const
{
    return m_session->closeReason.value_or(QSimulatorError());
}

void QSimulatorConnectionWorker::reportFailedSend(const QSimulatorError &error)
{
    if (isSignalConnected(QMetaMethod::fromSignal(&QSimulatorConnectionWorker::sendFailed)))
        Q_EMIT sendFailed(error);
    else
        qWarning("qsimulator: a one-way call failed. %s", error.what());
}

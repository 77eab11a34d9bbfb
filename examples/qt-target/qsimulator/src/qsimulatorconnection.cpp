#include "qsimulatorconnection.h"

#include "session.h"

#include <QCoreApplication>

namespace {

/** Deletes its children as the application starts to go, while their threads can still write the last frames. */
QObject *ownerOfLastResort()
{
    static QPointer<QObject> owner;
    if (!owner) {
        owner = new QObject;
        qAddPostRoutine([] { delete owner.data(); });
    }
    return owner;
}

} // namespace

QSimulatorConnectionWorker *QSimulatorConnection::connectToHost(const QString &host, quint16 port, QString *errorString)
{
    QSimulatorConnectionWorker *worker = nullptr;
    m_error = {};
    try {
        worker = new QSimulatorConnectionWorker(openSession(host, port));
        if (worker->thread() == QCoreApplication::instance()->thread())
            worker->setParent(ownerOfLastResort());
    } catch (const QSimulatorError &error) {
        m_error = error;
    }
    if (errorString)
        *errorString = m_error.toString();
    return worker;
}

std::shared_ptr<qsimulator::Session> QSimulatorConnection::openSession(const QString &host, quint16 port) const
{
    using namespace qsimulator;
    if (!QCoreApplication::instance())
        throw QSimulatorError("CONNECTION_FAILED", "Create a QCoreApplication before connecting.");
    if (m_maxFrameBytes < SmallFrameBytes || m_maxIncomingCalls < 1)
        throw QSimulatorError("INVALID_ARGUMENT", "The limits must allow at least 65,536 bytes a frame, and 1 call.");

    const Greeting client{m_name, m_version, m_peerInfo, m_token, m_maxFrameBytes, m_maxIncomingCalls};
    auto link = std::make_unique<Link>(m_maxFrameBytes, m_heartbeat);
    const Greeting server = readWelcome(link->greet(host, port, makeHello(client), m_connectTimeout));
    return std::make_shared<Session>(std::move(link), client, server, m_callTimeout);
}

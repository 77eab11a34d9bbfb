#pragma once

#include "qsimulatorconnectionworker.h"

/** Names a service and the terms on which to connect to it. Each connectToHost() makes an independent connection. */
class QSimulatorConnection
{
public:
    /** An empty version asks for the newest. */
    QSimulatorConnection(const QString &name, const QVersionNumber &version) : m_name(name), m_version(version) {}

    void addPeerInfo(const QString &key, const QVariant &value) { m_peerInfo.insert(key, value); }
    void setToken(const QString &token) { m_token = token; }

    /** How long connectToHost() may take. 0 is for ever. */
    void setConnectTimeout(int milliseconds) { m_connectTimeout = milliseconds; }

    /** How long a call may take, from call() to its answer. 0 is for ever. */
    void setCallTimeout(int milliseconds) { m_callTimeout = milliseconds; }

    /** After this much silence the server is pinged, and after as much again it is given up. 0 is never. */
    void setHeartbeat(int milliseconds) { m_heartbeat = milliseconds; }

    /** The largest frame that the server may send. At least 65,536. */
    void setMaxFrameBytes(int bytes) { m_maxFrameBytes = bytes; }

    /** How many calls the server may have in flight. At least 1. */
    void setMaxIncomingCalls(int calls) { m_maxIncomingCalls = calls; }

    /**
     * Blocks until the server has answered, without running an event loop, so a receiver that is added straight
     * afterwards gets the calls that the server makes on connect.
     * @returns A worker that is the caller's to delete, or nullptr. One that was made in the main thread and has not
     * been given another parent is otherwise deleted with the application.
     */
    QSimulatorConnectionWorker *connectToHost(const QString &host, quint16 port, QString *errorString = nullptr);

    /** Why the last connectToHost() failed. Empty if it did not. */
    QSimulatorError error() const { return m_error; }
    QString errorString() const { return m_error.toString(); }

private:
    std::shared_ptr<qsimulator::Session> openSession(const QString &host, quint16 port) const;

    QString m_name;
    QVersionNumber m_version;
    QVariantMap m_peerInfo;
    QString m_token;
    int m_connectTimeout = 10'000;
    int m_callTimeout = 30'000;
    int m_heartbeat = 15'000;
    int m_maxFrameBytes = 16 * 1024 * 1024;
    int m_maxIncomingCalls = 1024;
    QSimulatorError m_error;
};

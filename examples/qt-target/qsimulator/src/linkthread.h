#pragma once

#include "link.h"

#include <QThread>
#include <memory>

namespace qsimulator {

/** Runs a Link in a thread of its own, so that Acks go out however long a slot keeps the user's thread busy. */
class LinkThread
{
public:
    explicit LinkThread(std::unique_ptr<Link> greeted);

    /** Waits for a close() to be written. */
    ~LinkThread();

    /** Connect to its signals before start(). */
    const Link *link() const { return m_link; }

    void start();
    void send(const QByteArray &frame);
    void close(const QSimulatorError &reason);
    QList<QByteArray> takeFrames() { return m_link->takeFrames(); }

private:
    QThread m_thread;
    Link *m_link;
};

} // namespace qsimulator

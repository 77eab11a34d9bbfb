#include "linkthread.h"

#include <QCoreApplication>

namespace qsimulator {

LinkThread::LinkThread(std::unique_ptr<Link> greeted) : m_link(greeted.release())
{
    m_thread.setObjectName("qsimulator");
    m_link->moveToThread(&m_thread);
    QObject::connect(&m_thread, &QThread::finished, m_link, &QObject::deleteLater);
}

LinkThread::~LinkThread()
{
    // Quitting takes its turn behind the last frames, except that Qt delivers no events once the application is gone.
    if (QCoreApplication::instance())
        QMetaObject::invokeMethod(m_link, [this] { m_thread.quit(); }, Qt::QueuedConnection);
    else
        m_thread.quit();
    m_thread.wait();
}

void LinkThread::start()
{
    QMetaObject::invokeMethod(m_link, &Link::start, Qt::QueuedConnection);
    m_thread.start();
}

void LinkThread::send(const QByteArray &frame)
{
    QMetaObject::invokeMethod(m_link, [link = m_link, frame] { link->send(frame); }, Qt::QueuedConnection);
}

void LinkThread::close(const QSimulatorError &reason)
{
    QMetaObject::invokeMethod(m_link, [link = m_link, reason] { link->close(reason); }, Qt::QueuedConnection);
}

} // namespace qsimulator

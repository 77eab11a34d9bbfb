#pragma once

#include <QObject>
#include <QPointer>
#include <QVariant>

namespace qsimulator {

/** The objects whose public slots the server may call. */
class Receivers
{
public:
    void add(QObject *receiver);
    void remove(QObject *receiver) { m_objects.removeAll(receiver); }
    void clear() { m_objects.clear(); }

    /**
     * Runs the best overload of every receiver that has one, oldest receiver first, with the first one's outcome.
     * A receiver that a slot removes or destroys is passed over, and one that it adds waits for the next call.
     * @param function - A name or a signature.
     * @throws QSimulatorError
     */
    QVariant invoke(const QString &function, const QVariantList &arguments);

private:
    QList<QPointer<QObject>> m_objects;
};

} // namespace qsimulator

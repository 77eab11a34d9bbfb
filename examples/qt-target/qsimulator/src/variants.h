// QVariants on the wire. Qt's own operators only log a type that they lack; these throw a QSimulatorError naming it.
#pragma once

#include <QDataStream>
#include <QVariant>

namespace qsimulator {

void checkWritable(const QVariant &value, int depth = 0);

/** These leave a stream that ends early to the caller, who checks its status. */
QVariant readVariant(QDataStream &stream, int depth = 0);
QVariantList readList(QDataStream &stream, int depth = 0);
QVariantMap readMap(QDataStream &stream, int depth = 0);

} // namespace qsimulator

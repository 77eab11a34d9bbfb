#include "variants.h"

#include "qsimulatorerror.h"

#include <QIODevice>

namespace qsimulator {
namespace {

constexpr int MaxDepth = 128;

void checkDepth(int depth)
{
    if (depth > MaxDepth)
        throw QSimulatorError("LIMIT_EXCEEDED", QString("A value is nested more than %1 levels deep.").arg(MaxDepth));
}

template <typename Container> void checkEachWritable(const QVariant &container, int depth)
{
    const auto values = container.value<Container>();
    for (const QVariant &value : values)
        checkWritable(value, depth + 1);
}

template <typename Map> Map readEntries(QDataStream &stream, int depth)
{
    Map map;
    quint32 count = 0;
    for (stream >> count; count > 0 && stream.status() == QDataStream::Ok; --count) {
        QString key;
        stream >> key;
        map.insert(key, readVariant(stream, depth + 1));
    }
    return map;
}

} // namespace

void checkWritable(const QVariant &value, int depth)
{
    checkDepth(depth);
    switch (value.typeId()) {
    case QMetaType::UnknownType:
    case QMetaType::Nullptr:
        return;
    case QMetaType::QVariantList:
        return checkEachWritable<QVariantList>(value, depth);
    case QMetaType::QVariantMap:
        return checkEachWritable<QVariantMap>(value, depth);
    case QMetaType::QVariantHash:
        return checkEachWritable<QVariantHash>(value, depth);
    }
    if (!value.metaType().hasRegisteredDataStreamOperators()) {
        throw QSimulatorError("NOT_SERIALIZABLE",
                              QString("%1 cannot be sent. Give it QDataStream operators.").arg(value.typeName()));
    }
}

QVariant readVariant(QDataStream &stream, int depth)
{
    checkDepth(depth);
    if (stream.status() != QDataStream::Ok)
        return {};

    const qint64 start = stream.device()->pos();
    quint32 id = 0;
    quint8 isNull = 0;
    QByteArray name;
    stream >> id >> isNull;
    if (id == QMetaType::User)
        stream >> name;
    if (stream.status() != QDataStream::Ok)
        return {};

    switch (id) {
    case QMetaType::UnknownType:
        return {};
    case QMetaType::Nullptr:
        return QVariant::fromValue(nullptr);
    case QMetaType::QVariantList:
        return readList(stream, depth);
    case QMetaType::QVariantMap:
        return readMap(stream, depth);
    case QMetaType::QVariantHash:
        return readEntries<QVariantHash>(stream, depth);
    }

    const QMetaType type = id < QMetaType::User ? QMetaType(int(id)) : QMetaType::fromName(name.constData());
    if (!type.isValid() || !type.hasRegisteredDataStreamOperators()) {
        throw QSimulatorError("UNKNOWN_TYPE",
                              QString("The Qt client cannot read the type %1. It needs QDataStream operators and "
                                      "qRegisterMetaType().")
                                      .arg(name.isEmpty() ? QString::number(id) : QString(name.constData())));
    }
    QVariant value;
    stream.device()->seek(start);
    stream >> value;
    return value;
}

QVariantList readList(QDataStream &stream, int depth)
{
    QVariantList list;
    quint32 count = 0;
    for (stream >> count; count > 0 && stream.status() == QDataStream::Ok; --count)
        list.append(readVariant(stream, depth + 1));
    return list;
}

QVariantMap readMap(QDataStream &stream, int depth)
{
    return readEntries<QVariantMap>(stream, depth);
}

} // namespace qsimulator

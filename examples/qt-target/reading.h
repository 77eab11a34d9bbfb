#pragma once

#include <QDataStream>
#include <QMetaType>
#include <QString>

/** The @metatype of this name in server.ts. The operators stream its fields in the order in which it declares them. */
struct Reading
{
    QString room;
    double celsius = 0;
};

inline QDataStream &operator<<(QDataStream &stream, const Reading &reading)
{
    return stream << reading.room << reading.celsius;
}

inline QDataStream &operator>>(QDataStream &stream, Reading &reading)
{
    return stream >> reading.room >> reading.celsius;
}

Q_DECLARE_METATYPE(Reading)

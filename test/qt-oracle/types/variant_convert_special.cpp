// variant.jsonl: conversions of JSON, CBOR, enums, containers and the other types beyond convertibleTypes().
#include "value_types.h"

// True when the result would show the order of a hash or set.
static bool showsUnspecifiedOrder(const QVariant &value, QMetaType to)
{
    return hasUnspecifiedOrder(value) && types<QVariantList, QCborValue, QCborArray, QCborMap>().contains(to);
}

static void edges(Cases &out, QMetaType from, QMetaType to)
{
    // convertFixed has the common values of the convertible types.
    const bool covered = convertibleTypes().contains(from) && convertibleTypes().contains(to);
    for (const QVariant &value : edgeValues(from).mid(covered ? commonEdgeValues(from).size() : 0))
        if (!showsUnspecifiedOrder(value, to))
            convert(out, value, to);
}

static void enums(Cases &out)
{
    const QStringList keys{"High", "Task::High", "Task::Priority::High", "high", " High", "2", "", "Low|High", "Read",
                           "Read|Execute", "Read | Write", "Task::Read|Task::Remove", "NoAccess", "Read|Nothing"};
    cross(out, strings(keys) + byteArrays({"High", "Read|Execute"}) + values(2, 3LL, 2.5), types<Task::Priority, Task::Permissions>());
}

void convertSpecial(Cases &out)
{
    canConvertRows(out, streamableTypes() + types<QObject *>());
    for (QMetaType from : streamableTypes())
        for (QMetaType to : targetsOf(from, streamableTypes()))
            edges(out, from, to);
    enums(out);
    cross(out, strings({"-1", "200", "9223372036854775808", "A"}), types<long, ulong, signed char, char16_t, char32_t>());
    cross(out, strings(QColor::colorNames()) + strings({"#123456789", "#123456789abc", "#ffff80800000"}), types<QColor>());
}

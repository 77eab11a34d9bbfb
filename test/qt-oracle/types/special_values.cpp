// Fixed edge-case input values of the less usual types, and the less usual forms of common types.
#include "value_types.h"

QList<QMetaType> specialTypes()
{
    return types<long, ulong, signed char, char16_t, char32_t, QCborSimpleType, QLocale, QEasingCurve, QJsonDocument,
                 QCborValue, QCborArray, QCborMap, Task::Permissions, IntHash, NameMap, QList<QPoint>,
                 QList<BusinessCard>, QList<float>>();
}

static QVariantList easingCurves()
{
    QEasingCurve tuned(QEasingCurve::OutElastic), overshooting(QEasingCurve::InQuad);
    QEasingCurve bezier(QEasingCurve::BezierSpline), tcb(QEasingCurve::TCBSpline);
    tuned.setAmplitude(1.5);
    tuned.setPeriod(0.25);
    overshooting.setOvershoot(2);
    bezier.addCubicBezierSegment({0.25, 0.1}, {0.25, 1}, {1, 1});
    tcb.addTCBSegment({0, 0}, 0.5, 0, -0.5);
    // Reaching (1, 1) turns the TCB points into Bezier points.
    const QEasingCurve unfinished = tcb;
    tcb.addTCBSegment({1, 1}, 0, 0.25, 0);
    QVariantList curves;
    for (const QEasingCurve &curve : QList<QEasingCurve>{QEasingCurve::InOutQuad, {}, QEasingCurve::OutBack, tuned,
                                                         overshooting, bezier, tcb, unfinished})
        curves.append(withoutAddress(curve));
    return curves;
}

static QVariantList zonedDateTimes()
{
    const QTime clock(13, 5, 9, 42);
    return values(QDateTime(QDate(2024, 2, 29), clock, QTimeZone("Europe/Berlin")),
                  QDateTime(QDate(1980, 7, 4), QTime(23, 0), QTimeZone("America/New_York")),
                  QDateTime(QDate(2030, 1, 1), QTime(0, 0), QTimeZone("Australia/Sydney")),
                  QDateTime(QDate(2024, 2, 29), clock, QTimeZone(19800)), QDateTime(QDate(2024, 2, 29), clock, QTimeZone::utc()));
}

static QVariantList cborValues()
{
    const QCborArray array{1, "two", 3.5, true, nullptr};
    const QCborMap map{{"b", 1}, {"a", QByteArray("x")}, {7, QCborArray()}};
    const QList<QCborValue> nodes{
        42, {}, nullptr, true, false, -1, LLONG_MIN, 2.5, 2.0, qQNaN(), "42", "", "é😀", QByteArray("\0\xff", 2),
        QCborSimpleType(99), array, map, QCborValue(QCborTag(1000), "x"),
        QCborValue(QDateTime(QDate(2024, 2, 29), QTime(13, 5, 9, 42), Qt::UTC)), QCborValue(QUrl("https://example.com/a")),
        QCborValue(QUuid("12345678-9abc-4def-8123-456789abcdef")), QCborValue(QRegularExpression("a+"))};
    QVariantList list;
    for (const QCborValue &node : nodes)
        list.append(boxed(node));
    return list
        + values(array, QCborArray(), QCborArray{23, 24, 256, 65536, 4294967296LL, -25, LLONG_MAX, -0.0, qInf()},
                 QCborArray{QCborValue(), QByteArray("\xfb\xff"), QCborSimpleType(0), QCborValue(QCborTag(ULLONG_MAX - 1), 1)})
        + values(map, QCborMap(), QCborMap{{true, 1}, {nullptr, 2}, {1.5, 3}, {QByteArray("k"), 4}, {QCborArray{1}, 5}});
}

QVariantList specialEdgeValues()
{
    const BusinessCard card{"Ada Quill", 36, {"555-0100"}};
    static const QVariantList all =
        values(42L, LONG_MIN, LONG_MAX, 42UL, ULONG_MAX, qint8(65), qint8(-128), u'A', u'\xd83d', U'A', U'😀', char32_t(UINT_MAX))
        + values(QCborSimpleType::True, QCborSimpleType::Null, QCborSimpleType::Undefined, QCborSimpleType(255))
        + values(QLocale("de_DE"), QLocale::c(), QLocale("en_US"), QLocale("zh_TW"), QLocale("es_419"))
        + easingCurves() + zonedDateTimes() + cborValues()
        + values(QJsonDocument(QJsonObject{{"name", "é"}, {"list", QJsonArray{1, 0.5, QJsonValue()}}}), QJsonDocument(),
                 QJsonDocument(QJsonObject()), QJsonDocument(QJsonArray()),
                 QJsonDocument(QJsonArray{9007199254740992LL, 9007199254740993LL, LLONG_MIN, LLONG_MAX, 1e19}))
        + values(QJsonValue(9007199254740993LL), QJsonValue("42"), QJsonValue(2.5), QJsonObject{{"big", -9007199254740993LL}})
        + values(QColor::fromRgba64(0x1234, 0x80ff, 0xff7f), QColor::fromHsv(210, 128, 200), QColor::fromHsv(-1, 0, 77, 128),
                 QColor::fromHsl(30, 255, 100), QColor::fromCmyk(10, 20, 30, 40, 50), QColor::fromRgbF(1.5f, -0.25f, 0.5f))
        + values(Task::Permissions(Task::Read) | Task::Execute, Task::Permissions(), Task::Permissions(Task::Write),
                 Task::Permissions(Task::Everything), Task::Permissions::fromInt(9))
        + values(IntHash{{"k", 42}}, IntHash(), IntHash{{"x", 1}, {"y", -2}, {"é", 3}})
        + values(NameMap{{10, "ten"}, {-1, "minus"}, {9, ""}}, NameMap())
        + values(QList<QPoint>{{1, 2}, {-3, 4}}, QList<QPoint>(), QList<BusinessCard>{card, {}}, QList<BusinessCard>())
        + values(QList<float>{0.5f, 0.1f, -0.0f}, QList<float>());
    return all;
}

import fc from 'fast-check';
import * as q from 'qmeta';

const int = fc.integer();
const real = fc.double();
const float = fc.float();
const several = (item, length: number) => fc.array(item, { minLength: length, maxLength: length });
const made = (Class, ...args) => fc.tuple(...args).map((given) => new Class(...given));
const fromNumbers = (Class, item, length: number) => several(item, length).map((given) => new Class(...given));

const date = fc.integer({ min: -1e8, max: 1e8 }).map(q.QDate.fromJulianDay);
const time = fc.nat(86_399_999).map(q.QTime.fromMSecsSinceStartOfDay);
const json = fc.jsonValue({ maxDepth: 2 });

/** Values that come back as they went, classes and all. */
export const qtValue = fc.oneof(
  date,
  time,
  made(q.QChar, fc.nat(0xffff)),
  ...[q.QPoint, q.QSize].map((Class) => fromNumbers(Class, int, 2)),
  ...[q.QRect, q.QLine].map((Class) => fromNumbers(Class, int, 4)),
  ...[q.QRectF, q.QLineF].map((Class) => fromNumbers(Class, real, 4)),
  fromNumbers(q.QQuaternion, float, 4),
  fromNumbers(q.QMatrix4x4, float, 16),
  fromNumbers(q.QColor, fc.nat(255), 4),
  made(q.QPolygonF, fc.array(fromNumbers(q.QPointF, real, 2))),
  made(q.QUrl, fc.oneof(fc.webUrl({ withQueryParameters: true, withFragments: true }), fc.string())),
  made(q.QUuid, fc.uuid()),
  made(q.QBitArray, fc.array(fc.boolean(), { maxLength: 40 })),
  made(q.QVersionNumber, fc.array(int)),
  made(q.QRegularExpression, fc.string(), fc.nat(127)),
  made(q.QLocale, fc.constantFrom('C', 'de', 'pt-BR')),
  made(q.QEasingCurve, fc.nat(46)),
  made(q.QJsonArray, fc.array(json, { maxLength: 3 })),
  made(q.QCborValue, fc.oneof(json, fc.uint8Array(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n))),
  made(q.QVariantPair, int, fc.string()),
);

export const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constantFrom(null, undefined, '\ud800'), fc.boolean(), int, real, fc.string({ unit: 'binary' })),
    fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n), fc.uint8Array(), fc.date({ noInvalidDate: true })),
    qtValue,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.tuple(fc.string(), tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    fc.array(fc.tuple(fc.oneof(fc.string(), int), tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
    fc.array(int).map((items) => new Set(items)),
  ),
}));

// The values that releases have stored. Add to them freely, but change none: the files are checked against them by name.
import * as qmeta from 'qmeta';
import { QColor, QDataStream, QDate, QDateTime, QPoint, QPointF, QTime, QVariant, t } from 'qmeta';
import { Access, Mode, Reading, Report, Side, Span, TimedReading, Unit } from '../metatypes.js';
import { accessType, modeType, reading, report, unitType, wideType } from '../metatypes.js';

const noon = (...zone) => new QDateTime(new QDate(2024, 2, 29), new QTime(12, 0, 1, 2), ...zone);

/** A type and a value. */
export const typedValues = {
  bool: [t.bool, true],
  char: [t.char, -5],
  ushort: [t.ushort, 65_000],
  int: [t.int, -123_456],
  uint: [t.uint, 4_000_000_000],
  int64: [t.int64, -(2n ** 62n)],
  uint64: [t.uint64, 2n ** 64n - 1n],
  float: [t.float, 0.25],
  double: [t.double, 0.1],
  string: [t.string, ' a, "b"; \\ é\n🌡'],
  bytes: [t.bytes, Uint8Array.of(0, 44, 255)],
  date: [t.dateTime, new Date('2030-01-31T12:00:00.123Z')],
  enum: [modeType, Mode.Boost],
  flags: [accessType, Access.Read | Access.Write],
  flagsOfClass: [t.flags(Side), Side.Left | Side.Right],
  stringEnum: [unitType, Unit.Kelvin],
  wideEnum: [wideType, 2n ** 40n],
  oneOf: [t.oneOf('left', 'right'), 'right'],
  stringList: [t.list(t.string), ['a', 'b, c', '']],
  nestedList: [t.list(t.list(t.int)), [[1, 2], []]],
  set: [t.set(t.int), new Set([3, 5])],
  map: [t.map(t.int, t.bytes), new Map([[1, Uint8Array.of(9)]]).set(2, new Uint8Array())],
  hash: [t.hash(t.string, Reading), new Map([['a', reading(1)]])],
  nullables: [t.list(t.nullable(t.int)), [null, 4]],
  metatype: [Reading, reading(21.5, { note: 'mild' })],
  derivedMetatype: [TimedReading, Object.assign(new TimedReading(), { value: 3, sequence: 9n })],
  nestedMetatype: [Report, report()],
  metatypeList: [t.list(Reading), [reading(1), reading(2, { unit: Unit.Kelvin })]],
  ownOperators: [Span, new Span(3, 4)],
  colour: [QColor, new QColor(1, 2, 3, 4)],
  variant: [t.variant, { list: [undefined, null, true, 1, 1.5, 'a', 2n ** 40n], reading: reading(7) }],
  exactVariant: [QVariant, new QVariant(t.ushort, 7)],
};

/** Values that carry their type, and are stored as variants. */
export const variantValues = {
  metatypeVariant: report(),
  enumVariant: new QVariant(modeType, Mode.Eco),
  containerVariant: new QVariant(t.map(t.string, Reading), new Map([['a', reading(1)]])),
  ownOperatorsVariant: new Span(5, 6),
  QBitArray: new qmeta.QBitArray([true, false, true]),
  QCborValue: new qmeta.QCborValue([1, 'a']),
  QChar: new qmeta.QChar('é'),
  QColor: new QColor('teal'),
  QDate: new QDate(2024, 2, 29),
  QDateTime: noon(QDateTime.UTC),
  QDateTimeWithOffset: noon(QDateTime.OffsetFromUTC, 19_800),
  QEasingCurve: new qmeta.QEasingCurve(qmeta.QEasingCurve.Type.OutBounce),
  QJsonObject: new qmeta.QJsonObject({ a: [1, null] }),
  QLine: new qmeta.QLine(1, 2, 3, 4),
  QLocale: new qmeta.QLocale('nb_NO'),
  QPoint: new QPoint(1, -2),
  QPointF: new QPointF(0.5, 2),
  QPolygon: new qmeta.QPolygon([new QPoint(1, 2), new QPoint(3, 4)]),
  QQuaternion: new qmeta.QQuaternion(1, 2, 3, 4),
  QRect: new qmeta.QRect(1, 2, 30, 40),
  QRectF: new qmeta.QRectF(0.5, 2, 30, 40),
  QRegularExpression: new qmeta.QRegularExpression('a+', 1),
  QSize: new qmeta.QSize(800, 600),
  QTime: new QTime(23, 59, 58, 7),
  QTransform: new qmeta.QTransform(),
  QUrl: new qmeta.QUrl('https://example.org/a?b=c'),
  QUuid: new qmeta.QUuid('{67c8770b-44f1-410a-ab9a-f9b5446f13ee}'),
  QVector3D: new qmeta.QVector3D(1, 2, 3),
  QVersionNumber: new qmeta.QVersionNumber(1, 2, 3),
};

export const streamedValues = {
  ...typedValues,
  ...Object.fromEntries(Object.entries(variantValues).map(([name, value]) => [name, [QVariant, new QVariant(value)]])),
};

/** Each makes a stream, empty or over the given bytes. */
export const streamFormats = {
  default: (bytes?) => new QDataStream(bytes),
  'little-endian': (bytes?) => new QDataStream(bytes).setByteOrder(QDataStream.LittleEndian),
  'qt-5': (bytes?) => new QDataStream(bytes).setVersion(QDataStream.Qt_5_15),
};

export function streamedHex(format: string, name: string): string {
  const stream = streamFormats[format]().write(...streamedValues[name]);
  return Buffer.from(stream.data()).toString('hex');
}

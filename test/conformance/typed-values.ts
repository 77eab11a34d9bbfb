// The vectors' notation for values (test/qt-oracle/types/README.md), to and from QVariants.
import * as q from 'qmeta';
import { QMetaType, QVariant } from 'qmeta';
import { cbor, json } from './documents.js';
import './fixtures.js';
import { bytes, integer64, plain, real, type Notation } from './notation.js';
import { NotUnderstood } from './topic.js';

const orNull = (inner: Notation): Notation => ({
  parse: (value) => (value === null ? null : inner.parse(value)),
  show: (data) => (data === null ? null : inner.show(data)),
});

const orInvalid = (Class, { parse, show }: Notation): Notation => ({
  parse: (value) => (value === null ? new Class() : parse(value)),
  show: (data) => (data.isValid() ? show(data) : null),
});

const list = (item: Notation): Notation => ({
  parse: (value) => value.map(item.parse),
  show: (data) => [...data].map(item.show),
});

const object = (item: Notation, key = String): Notation => ({
  parse: (value) => new Map(Object.entries(value).map(([name, one]) => [key(name), item.parse(one)])),
  show: (data) => Object.fromEntries([...data].map(([name, one]) => [name ?? '', item.show(one)])),
});

/** A class that is constructed from what these getters return. */
const getters = (Class, names: string, item = plain): Notation => ({
  parse: (value) => new Class(...names.split(' ').map((name) => item.parse(value[name]))),
  show: (data) => Object.fromEntries(names.split(' ').map((name) => [name, item.show(data[name]())])),
});

const geometry = (name: string, names: string) => ({
  [name]: getters(q[name], names),
  [`${name}F`]: getters(q[`${name}F`], names, real),
});

const variant: Notation = { parse: (typed) => toVariant(typed), show: (data) => toTyped(data) };
const date = orInvalid(q.QDate, getters(q.QDate, 'year month day'));
const time = orInvalid(q.QTime, getters(q.QTime, 'hour minute second msec'));
const rgb = getters(q.QColor, 'red green blue alpha');
const pointF = getters(q.QPointF, 'x y', real);
const SPECS = ['LocalTime', 'UTC', 'OffsetFromUTC', 'TimeZone'];

const NOTATIONS: Record<string, Notation> = {
  ...Object.fromEntries(
    'bool,int,uint,short,ushort,char,uchar,signed char,char16_t,char32_t,QCborSimpleType,std::nullptr_t,QString'
      .split(',')
      .map((name) => [name, plain]),
  ),
  ...Object.fromEntries(['qlonglong', 'qulonglong', 'long', 'ulong'].map((name) => [name, integer64])),
  ...geometry('QPoint', 'x y'),
  ...geometry('QSize', 'width height'),
  ...geometry('QRect', 'x y width height'),
  ...geometry('QLine', 'x1 y1 x2 y2'),
  ...json,
  ...cbor,
  double: real,
  float: real,
  // The generator casts them to int.
  'Task::Priority': { parse: (value) => value >>> 0, show: (data) => data | 0 },
  'QFlags<Task::Permission>': plain,
  BusinessCard: plain,
  QChar: { parse: (value) => new q.QChar(value), show: (data) => data.unicode() },
  QByteArray: orNull(bytes),
  QStringList: list(plain),
  QByteArrayList: list(orNull(bytes)),
  QVariantList: list(variant),
  QVariantMap: object(variant),
  QVariantHash: object(variant),
  QVariantPair: {
    parse: ({ first, second }) => new q.QVariantPair(toVariant(first), toVariant(second)),
    show: ({ first, second }) => ({ first: toTyped(first), second: toTyped(second) }),
  },
  'QSet<int>': { parse: (value) => new Set(value), show: (data) => [...data].sort((a, b) => a - b) },
  'QMap<QString,int>': object(plain),
  'QHash<QString,int>': object(plain),
  'QMap<int,QString>': object(plain, Number),
  QDate: date,
  QTime: time,
  QDateTime: orInvalid(q.QDateTime, {
    parse: (value) =>
      new q.QDateTime(
        date.parse(value.date),
        time.parse(value.time),
        SPECS.indexOf(value.timeSpec),
        value.offsetFromUtc ?? value.timeZone,
      ),
    show: (data) => ({
      date: date.show(data.date()),
      time: time.show(data.time()),
      timeSpec: SPECS[data.timeSpec()],
      ...(data.timeSpec() === q.QDateTime.OffsetFromUTC && { offsetFromUtc: data.offsetFromUtc() }),
      ...(data.timeSpec() === q.QDateTime.TimeZone && { timeZone: data.timeZone() }),
    }),
  }),
  QUrl: orInvalid(q.QUrl, { parse: (value) => new q.QUrl(value), show: (data) => data.toEncoded() }),
  QUuid: { parse: (value) => new q.QUuid(value), show: (data) => data.toString(q.QUuid.WithoutBraces) },
  QLocale: { parse: (value) => new q.QLocale(value), show: (data) => data.name() },
  QColor: orInvalid(q.QColor, {
    parse: (value) => ('spec' in value ? q.QColor.fromComponents(value.spec, value.components) : rgb.parse(value)),
    show: (data) =>
      data.equals(rgb.parse(rgb.show(data))) ? rgb.show(data) : { spec: data.spec(), components: data.components() },
  }),
  QBitArray: { parse: (value) => new q.QBitArray([...value].map((bit) => bit === '1')), show: String },
  QVersionNumber: { parse: (value) => new q.QVersionNumber(value), show: (data) => data.segments() },
  QRegularExpression: {
    parse: (value) => new q.QRegularExpression(value.pattern, value.patternOptions),
    // Only the stream tells a null pattern from an empty one.
    show: (data) => ({
      pattern: new q.QDataStream().write(q.QRegularExpression, data).readAsVariant(q.t.string).constData(),
      patternOptions: data.patternOptions(),
    }),
  },
  QEasingCurve: {
    parse: ({ type, hasConfig, ...parameters }) => new q.QEasingCurve(type, hasConfig ? parameters : undefined),
    show: (data) => ({
      type: data.type(),
      amplitude: data.amplitude(),
      period: data.period(),
      overshoot: data.overshoot(),
      hasConfig: 'period' in data.toJSON(),
      bezier: data.toCubicSpline().map(pointF.show),
      tcb: data.toJSON().tcb ?? [],
    }),
  },
  QVector2D: getters(q.QVector2D, 'x y', real),
  QVector3D: getters(q.QVector3D, 'x y z', real),
  QVector4D: getters(q.QVector4D, 'x y z w', real),
  QQuaternion: getters(q.QQuaternion, 'scalar x y z', real),
  QTransform: getters(q.QTransform, 'm11 m12 m13 m21 m22 m23 m31 m32 m33', real),
  QMatrix4x4: {
    parse: (value) => new q.QMatrix4x4(value.map(real.parse)),
    show: (data) => data.toArray().map(real.show),
  },
  QPolygon: { ...list(getters(q.QPoint, 'x y')), parse: (value) => new q.QPolygon(value) },
  QPolygonF: { ...list(pointF), parse: (value) => new q.QPolygonF(value.map(pointF.parse)) },
};

function notationOf(name: string): Notation {
  const [, item] = /^QList<(.+)>$/.exec(name) ?? [];
  if (item !== undefined) return list(notationOf(item));
  if (Object.hasOwn(NOTATIONS, name)) return NOTATIONS[name];
  throw new NotUnderstood(`there is no notation for the type ${name}`);
}

export function typeNamed(name: string): QMetaType {
  const type = QMetaType.fromName(name);
  if (type.isValid()) return type;
  throw new NotUnderstood(`there is no type ${name}`);
}

export function toVariant({ type, value, isNull }): QVariant {
  if (type === null) return new QVariant();
  return isNull ? new QVariant(typeNamed(type)) : new QVariant(typeNamed(type), notationOf(type).parse(value));
}

export function toTyped(given: QVariant) {
  if (!given.isValid()) return { type: null, value: null };
  const type = given.typeName();
  const value = notationOf(type).show(given.constData());
  return {
    type,
    ...(value !== undefined && { value }),
    ...(given.isNull() && type !== 'std::nullptr_t' && { isNull: true }),
  };
}

// The stream form of Qt's value classes.
import { QMetaError } from '../../support/error.js';
import { fromUtf8, toUtf8 } from '../../text/utf8.js';
import { typeOfToken } from '../class-type.js';
import type { QMetaType } from '../meta-type.js';
import { t } from '../t.js';
import { shapeOf, type Components } from '../values/components.js';
import { decodeCbor, encodeCbor } from '../values/documents/cbor-bytes.js';
import { wrap, type Document } from '../values/documents/document.js';
import { easingParametersType, type EasingParameters } from '../values/easing-curve.js';
import {
  QBitArray,
  QCborValue,
  QChar,
  QColor,
  QEasingCurve,
  QJsonDocument,
  QJsonValue,
  QLocale,
  QPoint,
  QPointF,
  QPolygon,
  QPolygonF,
  QRect,
  QRegularExpression,
  QUrl,
  QUuid,
  QVariantPair,
  QVersionNumber,
} from '../values/index.js';
import type { ValueType } from '../values/value.js';
import type { Codec } from './codec.js';
import { dateCodec, dateTimeCodec, timeCodec } from './date-codecs.js';
import { Version } from './format.js';
import { corruptData, type StreamReader } from './reader.js';

type CodecFor = (type: QMetaType) => Codec;

/** A codec that converts to and from another codec's values. */
function via<T, Inner>(inner: Codec, toInner: (value: T) => Inner, fromInner: (inner: Inner) => T): Codec<T> {
  return { write: (w, value) => inner.write(w, toInner(value)), read: (r) => fromInner(inner.read(r) as Inner) };
}

/** A fixed number of items, with no count before them. */
function row(item: Codec, length: number): Codec<readonly unknown[]> {
  return {
    write: (writer, items) => items.forEach((one) => item.write(writer, one)),
    read: (reader) => Array.from({ length }, () => item.read(reader)),
  };
}

const text: Codec<string | null> = { write: (w, value) => w.string(value), read: (r) => r.string() };
const bytes: Codec<Uint8Array | null> = { write: (w, value) => w.byteArray(value), read: (r) => r.byteArray() };

const bitArrayCodec: Codec<QBitArray> = {
  write(writer, bits) {
    if (writer.format.version < Version.Qt_6_0) writer.uint32(bits.size());
    else writer.int64(BigInt(bits.size()));
    writer.raw(bits.bits());
  },
  read(reader) {
    const size = reader.format.version < Version.Qt_6_0 ? reader.uint32() : Number(reader.uint64());
    const data = reader.raw(Math.ceil(size / 8));
    if (size % 8 !== 0 && data.at(-1)! >> (size % 8) !== 0) throw corruptData('a QBitArray has bits past its end');
    return QBitArray.fromBits(data, size);
  },
};

/** The first three groups of a UUID are numbers, and so follow the byte order. */
function orderUuid(data: Uint8Array, isLittleEndian: boolean): Uint8Array {
  if (isLittleEndian)
    for (const [start, end] of [
      [0, 4],
      [4, 6],
      [6, 8],
    ])
      data.subarray(start, end).reverse();
  return data;
}

const jsonCodec = via<QJsonDocument, Uint8Array | null>(
  bytes,
  (json: Document) => (json.node === null ? null : wrap(QJsonDocument, json.node).toJson(QJsonDocument.Compact)),
  (data) => (data!.length === 0 ? new QJsonDocument() : QJsonDocument.fromJson(data!)),
);

function readJsonValue(reader: StreamReader, type = reader.unsigned(1)): unknown {
  if (type === QJsonValue.Null || type === QJsonValue.Undefined) return type === QJsonValue.Null ? null : undefined;
  if (type === QJsonValue.Bool) return reader.bool();
  if (type === QJsonValue.Double) return reader.real();
  if (type === QJsonValue.String) return reader.string();
  if (type > QJsonValue.Object) throw corruptData(`a QJsonValue has the unknown type ${type}`);
  return jsonCodec.read(reader)[type === QJsonValue.Array ? 'array' : 'object']();
}

const jsonValueCodec: Codec<QJsonValue> = {
  write(writer, json) {
    const { node } = json;
    writer.integer(1, json.type());
    if (typeof node === 'boolean') writer.bool(node);
    else if (typeof node === 'string') writer.string(node);
    else if (json.type() === QJsonValue.Double) writer.real(Number(node));
    else if (node != null) jsonCodec.write(writer, json as Document as QJsonDocument);
  },
  read: (reader) => new QJsonValue(readJsonValue(reader)),
};

const cborCodec = via<QCborValue, Uint8Array>(
  bytes,
  (cbor: Document) => encodeCbor(cbor.node),
  (data) => wrap(QCborValue, decodeCbor(data)),
);

function easingCurveCodec(codecFor: CodecFor): Codec<QEasingCurve> {
  const [whole, numbers] = [codecFor(easingParametersType), row(codecFor(t.double), 3)];
  const withoutSplines = via(
    numbers,
    ({ period, amplitude, overshoot }: Partial<EasingParameters>) => [period, amplitude, overshoot],
    ([period, amplitude, overshoot]) => ({ period, amplitude, overshoot }),
  );
  const parametersIn = (version: number): Codec => (version < Version.Qt_5_13 ? withoutSplines : whole);
  return {
    write(writer, curve) {
      writer.integer(1, curve.type());
      writer.int64(0n); // Qt puts the address of a C++ function here
      writer.bool(curve.parameters !== undefined);
      if (curve.parameters !== undefined) parametersIn(writer.format.version).write(writer, curve.parameters);
    },
    read(reader) {
      const [type, , hasParameters] = [reader.unsigned(1), reader.uint64(), reader.bool()];
      return new QEasingCurve(
        type,
        hasParameters ? (parametersIn(reader.format.version).read(reader) as object) : undefined,
      );
    },
  };
}

const listOf = (Class: unknown): QMetaType => t.list(typeOfToken(Class)!);

const CODEC_FACTORIES: Record<string, (codecFor: CodecFor) => Codec> = {
  QDate: () => dateCodec,
  QTime: () => timeCodec,
  QDateTime: () => dateTimeCodec,
  QBitArray: () => bitArrayCodec,
  QEasingCurve: easingCurveCodec,
  QChar: (codecFor) =>
    via(
      codecFor(t.ushort),
      (char: QChar) => char.unicode(),
      (unit) => new QChar(unit),
    ),
  QLocale: () =>
    via(
      text,
      (locale: QLocale) => locale.name(),
      (name) => new QLocale(name),
    ),
  QUrl: () =>
    via(
      bytes,
      (url: QUrl) => (url.isValid() ? toUtf8(url.toEncoded()) : null),
      (data) => new QUrl(fromUtf8(data!)),
    ),
  QUuid: (): Codec<QUuid> => ({
    write: (w, uuid) => w.raw(orderUuid(uuid.toRfc4122(), w.format.isLittleEndian)),
    read: (r) => QUuid.fromRfc4122(orderUuid(r.raw(16), r.format.isLittleEndian)),
  }),
  QRegularExpression: (): Codec<QRegularExpression> => ({
    write: (w, expression) => (w.string(expression.source), w.uint32(expression.patternOptions())),
    read: (r) => new QRegularExpression(r.nullableString(), r.uint32()),
  }),
  QColor: (codecFor): Codec<QColor> => {
    const components = row(codecFor(t.ushort), 5);
    return {
      write: (w, color) => (w.integer(1, color.spec()), components.write(w, color.components())),
      read: (r) => QColor.fromComponents(r.unsigned(1), components.read(r) as number[]),
    };
  },
  // Qt streams the corners, and its arithmetic wraps around.
  QRect: (codecFor) =>
    via(
      row(codecFor(t.int), 4),
      (rect: QRect) => [rect.x(), rect.y(), rect.right(), rect.bottom()] as const,
      ([x, y, right, bottom]) => new QRect(x, y, (right - x + 1) | 0, (bottom - y + 1) | 0),
    ),
  QVersionNumber: (codecFor) =>
    via(
      codecFor(t.list(t.int)),
      (version: QVersionNumber) => version.segments(),
      (segments) => new QVersionNumber(segments),
    ),
  QPolygon: (codecFor) =>
    via(
      codecFor(listOf(QPoint)),
      ({ points }: QPolygon) => points,
      (points) => new QPolygon(points),
    ),
  QPolygonF: (codecFor) =>
    via(
      codecFor(listOf(QPointF)),
      ({ points }: QPolygonF) => points,
      (points) => new QPolygonF(points),
    ),
  QVariantPair: (codecFor) =>
    via(
      row(codecFor(t.variant), 2),
      (pair: QVariantPair) => pair.toArray(),
      (halves) => new QVariantPair(...halves),
    ),
  QJsonValue: () => jsonValueCodec,
  QJsonDocument: () => jsonCodec,
  QJsonObject: () => ({ ...jsonCodec, read: (r) => jsonCodec.read(r).object() }),
  QJsonArray: () => ({ ...jsonCodec, read: (r) => jsonCodec.read(r).array() }),
  QCborValue: () => cborCodec,
  QCborArray: () => ({ ...cborCodec, read: (r) => cborCodec.read(r).toArray() }),
  QCborMap: () => ({ ...cborCodec, read: (r) => cborCodec.read(r).toMap() }),
};

function componentsCodec(type: ValueType<Components<string>>, codecFor: CodecFor): Codec {
  const { names, component } = shapeOf(type)!;
  return via(
    row(codecFor(component), names.length),
    ({ values }: Components<string>) => values,
    (values) => Reflect.construct(type.Class, values) as Components<string>,
  );
}

/** The codec of a value class. A constructor's `OUT_OF_RANGE` error while reading is reported as corrupt data. */
export function valueCodec(type: QMetaType, codecFor: CodecFor): Codec {
  const codec =
    CODEC_FACTORIES[type.name()]?.(codecFor) ?? componentsCodec(type as ValueType<Components<string>>, codecFor);
  return {
    ...codec,
    read(reader) {
      try {
        return codec.read(reader);
      } catch (error) {
        throw error instanceof QMetaError && error.code === 'OUT_OF_RANGE'
          ? corruptData(error.message.slice(0, -1))
          : error;
      }
    },
  };
}

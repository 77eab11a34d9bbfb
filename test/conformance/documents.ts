// The vectors' notation for JSON and CBOR.
import { QCborArray, QCborMap, QCborValue, QJsonArray, QJsonDocument, QJsonObject, QJsonValue } from 'qmeta';
import { bytes, real, type Notation } from './notation.js';

function mapLeaves(value, leaf) {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, leaf));
  if (typeof value !== 'object' || value === null || '$int64' in value) return leaf(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapLeaves(item, leaf)]));
}

function showJsonLeaf(leaf) {
  if (typeof leaf !== 'bigint') return real.show(leaf);
  return leaf > 2n ** 53n || leaf < -(2n ** 53n) ? { $int64: String(leaf) } : Number(leaf);
}

const jsonNotation = (Class): Notation => ({
  parse: (value) => new Class(mapLeaves(value, (leaf) => (leaf?.$int64 === undefined ? leaf : BigInt(leaf.$int64)))),
  show: (data) => mapLeaves(data.toVariant(), showJsonLeaf),
});

export const json = Object.fromEntries(
  Object.entries({ QJsonValue, QJsonObject, QJsonArray, QJsonDocument }).map(([name, Class]) => [
    name,
    jsonNotation(Class),
  ]),
);

function parseCbor(node) {
  if (Array.isArray(node)) return node.map(parseCbor);
  if (typeof node !== 'object' || node === null) return node;
  if ('int' in node) return BigInt(node.int);
  if ('double' in node) return QCborValue.fromDouble(real.parse(node.double));
  if ('bytes' in node) return bytes.parse(node.bytes);
  if ('simple' in node) return QCborValue.fromSimpleType(node.simple);
  if ('tag' in node) return QCborValue.fromTag(BigInt(node.tag), parseCbor(node.value));
  return new Map(node.map.map((entry) => entry.map(parseCbor)));
}

function showCbor(value: QCborValue) {
  const [type, array, map] = [value.type(), value.toArray(), value.toMap()];
  if (type === QCborValue.Integer) return { int: String(value.toVariant()) };
  if (type === QCborValue.Double) return { double: real.show(value.toVariant()) };
  if (type === QCborValue.ByteArray) return { bytes: bytes.show(value.toVariant()) };
  if (type === QCborValue.Tag) return { tag: String(value.tag()), value: showCbor(value.taggedValue()) };
  if (type === QCborValue.Array) return Array.from({ length: array.size() }, (_, i) => showCbor(array.at(i)));
  if (type === QCborValue.Map) return { map: map.keys().map((key) => [showCbor(key), showCbor(map.value(key))]) };
  const isPlain = type === QCborValue.String || (type >= QCborValue.False && type <= QCborValue.Null);
  return isPlain ? value.toVariant() : { simple: type - QCborValue.SimpleType };
}

export const cbor = Object.fromEntries(
  Object.entries({ QCborValue, QCborArray, QCborMap }).map(([name, Class]): [string, Notation] => [
    name,
    { parse: (value) => new Class(parseCbor(value)), show: (data) => showCbor(new QCborValue(data)) },
  ]),
);

// CBOR (RFC 8949), written as Qt writes it by default.
import type { QMetaError } from '../../../support/error.js';
import { fromValidUtf8, toUtf8 } from '../../../text/utf8.js';
import { fromHalf } from '../../qt-math.js';
import { QT_FORMAT } from '../../stream/format.js';
import { corruptData, StreamReader } from '../../stream/reader.js';
import { StreamWriter } from '../../stream/writer.js';
import { entriesOf, integerNode, isList, isSimple, isTagged, SIMPLE_VALUES, simpleNode, type Node } from './node.js';

const [UNSIGNED, NEGATIVE, BYTES, TEXT, ARRAY, MAP, TAG, SIMPLE] = [0, 1, 2, 3, 4, 5, 6, 7] as const;
const [HALF, FLOAT, DOUBLE, INDEFINITE] = [25, 26, 27, 31];
const BREAK = 0xff;

function writeHead(writer: StreamWriter, major: number, argument: number | bigint): void {
  const size = argument < 24 ? 0 : argument < 2 ** 8 ? 1 : argument < 2 ** 16 ? 2 : argument < 2 ** 32 ? 4 : 8;
  writer.integer(1, (major << 5) | (size === 0 ? Number(argument) : 24 + Math.log2(size)));
  if (size === 8) writer.int64(BigInt(argument));
  else if (size !== 0) writer.integer(size, Number(argument));
}

function write(writer: StreamWriter, node: Node): void {
  const entries = entriesOf(node);
  if (typeof node === 'bigint') return writeHead(writer, node < 0n ? NEGATIVE : UNSIGNED, node < 0n ? ~node : node);
  if (typeof node === 'number') {
    writer.integer(1, (SIMPLE << 5) | DOUBLE);
    writer.double(node);
  } else if (typeof node === 'string' || node instanceof Uint8Array) {
    const bytes = typeof node === 'string' ? toUtf8(node) : node;
    writeHead(writer, typeof node === 'string' ? TEXT : BYTES, bytes.length);
    writer.raw(bytes);
  } else if (isList(node)) {
    writeHead(writer, ARRAY, node.length);
    for (const item of node) write(writer, item);
  } else if (entries !== undefined) {
    writeHead(writer, MAP, entries.length);
    for (const entry of entries) for (const half of entry) write(writer, half);
  } else if (isTagged(node)) {
    writeHead(writer, TAG, node.tag);
    write(writer, node.value);
  } else {
    writeHead(writer, SIMPLE, isSimple(node) ? node.simple : 20 + SIMPLE_VALUES.indexOf(node as boolean));
  }
}

export function encodeCbor(node: Node): Uint8Array {
  const writer = new StreamWriter(QT_FORMAT);
  write(writer, node);
  return writer.slice();
}

function readArgument(reader: StreamReader, info: number): bigint {
  if (info > DOUBLE) throw corruptData(`a CBOR item has the reserved size ${info}`);
  return info === DOUBLE
    ? reader.uint64()
    : BigInt(info < 24 ? info : reader.unsigned((1 << (info - 24)) as 1 | 2 | 4));
}

/** As many items as the head says, or those up to a break. */
function readItems<T>(reader: StreamReader, info: number, item: (first: number) => T): T[] {
  const count = info === INDEFINITE ? Infinity : reader.checkCount(Number(readArgument(reader, info)));
  const items: T[] = [];
  reader.enter();
  while (items.length < count) {
    const first = reader.unsigned(1);
    if (first === BREAK && info === INDEFINITE) break;
    items.push(item(first));
  }
  reader.leave();
  return items;
}

function readBytes(reader: StreamReader, major: number, info: number): Uint8Array {
  if (info !== INDEFINITE) return reader.raw(Number(readArgument(reader, info)));
  const whole = new StreamWriter(QT_FORMAT);
  readItems(reader, info, (first) => {
    if (first >> 5 !== major) throw corruptData('a CBOR string has a chunk of another type');
    whole.raw(reader.raw(Number(readArgument(reader, first & 31))));
  });
  return whole.slice();
}

function readSimple(reader: StreamReader, info: number): Node {
  if (info === HALF) return fromHalf(reader.unsigned(2));
  if (info === FLOAT || info === DOUBLE) return info === FLOAT ? reader.float() : reader.double();
  const simple = Number(readArgument(reader, info));
  if (info === 24 && simple < 32) throw corruptData(`the CBOR simple value ${simple} is written in two bytes`);
  return simpleNode(simple);
}

function read(reader: StreamReader, first = reader.unsigned(1)): Node {
  const [major, info] = [first >> 5, first & 31];
  if (major === SIMPLE) return readSimple(reader, info);
  if (major === BYTES) return readBytes(reader, major, info);
  if (major === ARRAY) return readItems(reader, info, (next) => read(reader, next));
  if (major === MAP) return { entries: readItems(reader, info, (next) => [read(reader, next), read(reader)] as const) };
  if (major === TEXT) {
    const text = fromValidUtf8(readBytes(reader, major, info));
    if (text === undefined) throw corruptData('a CBOR text is not UTF-8');
    return text;
  }
  const argument = readArgument(reader, info);
  if (major !== TAG) return integerNode(major === NEGATIVE ? ~argument : argument);
  return { tag: argument, value: readItems(reader, 1, (next) => read(reader, next))[0] };
}

/** The first item. As in Qt, what follows it is ignored. */
export function decodeCbor(bytes: Uint8Array): Node {
  try {
    return read(StreamReader.of(bytes, QT_FORMAT));
  } catch (error) {
    // The byte array is complete, so the enclosing stream must not wait for more data.
    throw (error as QMetaError).code === 'READ_PAST_END' ? corruptData('a CBOR item is cut short') : error;
  }
}

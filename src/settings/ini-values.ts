// From variants to the texts that Qt stores for them, such as `@Size(640 480)`, and back.
import { messageOf } from '../support/error.js';
import { describeValue } from '../support/values.js';
import { QDataStream } from '../types/stream/data-stream.js';
import { QT_FORMAT, Version } from '../types/stream/format.js';
import { t } from '../types/t.js';
import { QPoint, QRect, QSize } from '../types/values/index.js';
import { QVariant } from '../types/variant/variant.js';
import { fromByteString, toByteString } from './encoding.js';
import type { Items } from './ini-document.js';

const INVALID = '@Invalid()';
const STORED_AS_TEXT = new Set(['QString', 'bool', 'int', 'uint', 'qlonglong', 'qulonglong', 'float', 'double']);
const STREAM_VERSIONS = { Variant: Version.Qt_4_0, DateTime: QDataStream.Qt_5_6 };

const SHAPES = {
  Point: { Class: QPoint, parts: ['x', 'y'] },
  Size: { Class: QSize, parts: ['width', 'height'] },
  Rect: { Class: QRect, parts: ['x', 'y', 'width', 'height'] },
};

export interface Decoded {
  /** `undefined` if the value cannot be decoded at all. */
  readonly value: QVariant | undefined;
  readonly problem?: string;
}

function streamFor(tag: keyof typeof STREAM_VERSIONS, data?: Uint8Array): QDataStream {
  const stream = new QDataStream(data);
  // setVersion() offers nothing as old as Qt 4.0.
  stream.format = { ...QT_FORMAT, version: STREAM_VERSIONS[tag] };
  return stream;
}

function encodeItem(value: QVariant): string {
  const type = value.typeName();
  if (type === undefined) return INVALID;
  if (type === 'QByteArray') return `@ByteArray(${toByteString(value.toByteArray())})`;
  if (STORED_AS_TEXT.has(type)) {
    const text = value.toString();
    return text.includes('\0') ? `@String(${text})` : text.replace(/^@/, '@@');
  }
  for (const [tag, { parts }] of Object.entries(SHAPES)) {
    if (type !== `Q${tag}`) continue;
    const shape = value.value() as Record<string, () => number>;
    return `@${tag}(${parts.map((part) => shape[part]!()).join(' ')})`;
  }
  const tag = type === 'QDateTime' ? 'DateTime' : 'Variant';
  return `@${tag}(${toByteString(streamFor(tag).write(QVariant, value).data())})`;
}

/** Throws if the value cannot be streamed. */
export function encodeValue(value: QVariant): Items {
  const type = value.typeName();
  if (type !== 'QStringList' && type !== 'QVariantList') return [encodeItem(value)];
  const list = value.toList();
  if (list.length === 0) return [INVALID];
  // Without a comma, a single item would not be read back as a list. Qt accepts that only for strings.
  return list.length === 1 && type === 'QVariantList' ? [encodeItem(value)] : list.map(encodeItem);
}

function decodeShape(item: string, tag: keyof typeof SHAPES, content: string): Decoded {
  const { Class, parts } = SHAPES[tag];
  const numbers = content.split(' ').map((word) => new QVariant(word).toInt());
  const problem = `${describeValue(item)} should have ${parts.length} whole numbers, with single spaces between them.`;
  if (numbers.length !== parts.length) return { value: new QVariant(item), problem };
  const args = numbers.map((number) => number ?? 0);
  const value = new QVariant(Reflect.construct(Class, args));
  return numbers.includes(undefined) ? { value, problem } : { value };
}

function decodeStream(tag: keyof typeof STREAM_VERSIONS, content: string): Decoded {
  const stream = streamFor(tag, fromByteString(content));
  const value = stream.read(QVariant);
  return stream.atEnd() ? { value } : { value, problem: `Bytes are left over after its ${value.typeName() ?? tag}.` };
}

function decodeItem(item: string): Decoded {
  const [, tag, content = '', bracket] = /^@(\w+)\(([^]*?)(\)?)$/.exec(item) ?? [];
  if (tag === undefined) return { value: new QVariant(item.replace(/^@@/, '@')) };
  if (bracket === '')
    return { value: new QVariant(item), problem: `${describeValue(item)} lacks its closing bracket.` };
  switch (tag) {
    case 'ByteArray':
      return { value: new QVariant(t.bytes, new Uint8Array(fromByteString(content))) };
    case 'String':
      return { value: new QVariant(content) };
    case 'Point':
    case 'Size':
    case 'Rect':
      return decodeShape(item, tag, content);
    case 'Variant':
    case 'DateTime':
      return decodeStream(tag, content);
    default:
      return { value: item === INVALID ? new QVariant() : new QVariant(item) };
  }
}

function decodeList(items: Items): Decoded {
  const decoded = items.map(decodeItem);
  const values = decoded.map(({ value }) => value);
  const isOfVariants = items.some((item) => /^@(?!@)/.test(item));
  return {
    value: isOfVariants ? new QVariant(values) : new QVariant(t.list(t.string), values),
    problem: decoded.find(({ problem }) => problem !== undefined)?.problem,
  };
}

export function decodeValue(items: Items): Decoded {
  try {
    return items.length === 1 ? decodeItem(items[0]!) : decodeList(items);
  } catch (error) {
    return { value: undefined, problem: messageOf(error) };
  }
}

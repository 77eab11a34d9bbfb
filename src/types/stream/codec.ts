// The stream form of each type. Codecs nest as their types do, QVariant included, so they share one module.
import { messageOf, QMetaError } from '../../support/error.js';
import { member, setEntry } from '../../support/values.js';
import type { EnumType } from '../enum-type.js';
import type { QMetaType } from '../meta-type.js';
import type { RecordType } from '../record-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { builtinId, FIRST_USER_ID } from '../registry.js';
import { readDateTime, writeDateTime } from './date-time.js';
import type { StreamReader } from './reader.js';
import { plainObjectType, storedType, typeWithId, typeWithName } from './variant-types.js';
import type { StreamWriter } from './writer.js';

interface Codec<T = unknown> {
  /** The value must already have been accepted by its type. */
  write(writer: StreamWriter, value: T): void;
  read(reader: StreamReader): T;
}

function integerCodec(size: 1 | 2 | 4, isSigned: boolean): Codec<number> {
  return { write: (w, value) => w.integer(size, value), read: (r) => (isSigned ? r.signed(size) : r.unsigned(size)) };
}

const BUILTIN_CODECS: Record<string, Codec> = {
  'std::nullptr_t': { write: () => undefined, read: () => null },
  bool: { write: (w, value: boolean) => w.bool(value), read: (r) => r.bool() },
  char: integerCodec(1, true),
  uchar: integerCodec(1, false),
  short: integerCodec(2, true),
  ushort: integerCodec(2, false),
  int: integerCodec(4, true),
  uint: integerCodec(4, false),
  qlonglong: { write: (w, value: bigint) => w.int64(value), read: (r) => r.int64() },
  qulonglong: { write: (w, value: bigint) => w.int64(value), read: (r) => r.uint64() },
  // At Qt's default precision a float takes eight bytes too.
  float: { write: (w, value: number) => w.double(value), read: (r) => Math.fround(r.double()) },
  double: { write: (w, value: number) => w.double(value), read: (r) => r.double() },
  QString: { write: (w, value: string) => w.string(value), read: (r) => r.string() },
  QByteArray: { write: (w, value: Uint8Array) => w.byteArray(value), read: (r) => r.byteArray() },
  QDateTime: { write: writeDateTime, read: readDateTime },
  QVariant: { write: (w, value) => writeVariant(w, value), read: (r) => readVariant(r).value },
};

/** A count, then the items. */
function sequenceCodec<C, Item>(
  item: Codec<Item>,
  mayBeEmpty: boolean,
  toItems: (c: C) => Item[],
  fromItems: (items: Item[]) => C,
): Codec<C> {
  return {
    write(writer, container) {
      const items = toItems(container);
      writer.enter();
      writer.uint32(items.length);
      for (const one of items) item.write(writer, one);
      writer.leave();
    },
    read(reader) {
      const items: Item[] = [];
      reader.enter();
      for (let left = reader.count(mayBeEmpty); left > 0; left--) items.push(item.read(reader));
      reader.leave();
      return fromItems(items);
    },
  };
}

type Entry = [key: unknown, value: unknown];

/** Qt keeps a QMap sorted, and strings sort by UTF-16 code unit there as here. */
function sortedByKey(entries: Entry[]): Entry[] {
  const kind = typeof entries[0]?.[0];
  if (kind === 'object' || entries.some(([key]) => typeof key !== kind)) return entries;
  return entries.sort(([a], [b]) => ((a as string) < (b as string) ? -1 : 1));
}

function toPlainObject(entries: Entry[]): object {
  const object = {};
  for (const [key, value] of entries) setEntry(object, key as string, value);
  return object;
}

function mapCodec(type: QMetaType): Codec {
  const [key, value] = type.parts().map(codecFor) as [Codec, Codec];
  const entry: Codec<Entry> = {
    write: (w, [k, v]) => (key.write(w, k), value.write(w, v)),
    read: (r) => [key.read(r), value.read(r)],
  };
  if (type === plainObjectType)
    return sequenceCodec(entry, false, (object) => sortedByKey(Object.entries(object)), toPlainObject);
  const order = type.name() === 'QVariantHash' ? (entries: Entry[]) => entries : sortedByKey;
  return sequenceCodec(
    entry,
    false,
    (map: Map<unknown, unknown>) => order([...map]),
    (entries) => new Map(entries),
  );
}

function maybeCodec(inner: Codec, absent: null | undefined): Codec {
  return {
    write(writer, value) {
      writer.bool(value !== absent);
      if (value !== absent) inner.write(writer, value);
    },
    read: (reader) => (reader.bool() ? inner.read(reader) : absent),
  };
}

/** The enum's values may be numbers where the stream has 64 bits. */
function enumCodec(type: EnumType<number>): Codec {
  const underlying = codecFor(type.underlyingType());
  const meta = type.enumerator();
  if (!meta.is64Bit() || meta.representation === 'bigint') return underlying;
  return { write: (w, value: number) => underlying.write(w, BigInt(value)), read: (r) => Number(underlying.read(r)) };
}

function recordCodec(type: RecordType): Codec<object> {
  // Found on first use, as a field may be of this very type.
  let codecs: Codec[] | undefined;
  const fieldCodecs = (): Codec[] => (codecs ??= type.fields.map(({ constraint }) => codecFor(constraint.type)));
  return {
    write(writer, record) {
      writer.enter();
      fieldCodecs().forEach((codec, i) => codec.write(writer, member(record, type.fields[i]!.name)));
      writer.leave();
    },
    read(reader) {
      reader.enter(true);
      const values = fieldCodecs().map((codec) => codec.read(reader));
      reader.leave();
      return type.build(values);
    },
  };
}

function createCodec(type: QMetaType): Codec {
  const part = (): Codec => codecFor(type.parts()[0]!);
  const holdsRecords = (): boolean => type.parts()[0]!.resolved().kind === 'record';
  switch (type.kind) {
    case 'list':
      return sequenceCodec(
        part(),
        holdsRecords(),
        (list: unknown[]) => list,
        (items) => items,
      );
    case 'set':
      return sequenceCodec(
        part(),
        holdsRecords(),
        (set: Set<unknown>) => [...set],
        (items) => new Set(items),
      );
    case 'map':
      return mapCodec(type);
    case 'nullable':
      return maybeCodec(part(), null);
    case 'optional':
      return maybeCodec(part(), undefined);
    case 'oneOf':
      return part();
    case 'lazy':
      return codecFor(type.resolved());
    case 'enum':
      return enumCodec(type as EnumType<number>);
    case 'record':
      return recordCodec(type as RecordType);
    default:
      if (Object.hasOwn(BUILTIN_CODECS, type.name())) return BUILTIN_CODECS[type.name()]!;
      throw new QMetaError('NOT_SERIALIZABLE', `A ${type.name()} does not travel as a value.`);
  }
}

const codecs = new WeakMap<QMetaType, Codec>();

function codecFor(type: QMetaType): Codec {
  let codec = codecs.get(type);
  if (codec === undefined) codecs.set(type, (codec = createCodec(type)));
  return codec;
}

/**
 * Writes a QVariant: the type's id, a null flag, the name of a user type, and the value.
 * @param declared - A type that has already accepted the value. Without one, the value says what it is.
 */
export function writeVariant(writer: StreamWriter, value: unknown, declared?: QMetaType): void {
  if (value === undefined) {
    writer.uint32(0);
    return writer.bool(true);
  }
  const type = storedType(value, declared);
  const needsCheck = type.kind === 'record' || type.kind === 'dateTime' || typeof value === 'bigint';
  const accepted = needsCheck ? acceptedOrThrow(type.accept(value, false, 0), `A ${type.name()}`) : value;
  const id = builtinId(type.name()) ?? FIRST_USER_ID;
  writer.uint32(id);
  writer.bool(value === null);
  if (id === FIRST_USER_ID) {
    writer.byteArray(new TextEncoder().encode(`${type.name()}\0`));
    if (!writer.namedTypes.includes(type)) writer.namedTypes.push(type);
  }
  codecFor(type).write(writer, accepted);
}

export function readVariant(reader: StreamReader): { typeName: string; value: unknown } {
  const id = reader.uint32();
  reader.bool(); // a null variant still carries its type's default value
  if (id === 0) return { typeName: '', value: undefined };
  const type =
    id === FIRST_USER_ID
      ? typeWithName(new TextDecoder().decode(reader.byteArray().subarray(0, -1)), reader.peerTypes)
      : typeWithId(id);
  // A variant can hold a variant directly, which no container would count.
  const isNested =
    type.kind === 'variant' || type.kind === 'nullable' || type.kind === 'optional' || type.kind === 'oneOf';
  if (isNested) reader.enter();
  const value = codecFor(type).read(reader);
  if (isNested) reader.leave();
  return { typeName: type.name(), value };
}

/**
 * Checks a value against its type and writes it, bare or inside a QVariant.
 * @param subject - What the value is, for errors.
 */
export function writeValue(
  writer: StreamWriter,
  type: QMetaType,
  value: unknown,
  subject: string,
  form?: 'variant',
): void {
  const accepted = acceptedOrThrow(type.accept(value, false, 0), subject);
  try {
    if (form === 'variant') writeVariant(writer, accepted, type);
    else codecFor(type).write(writer, accepted);
  } catch (cause) {
    throw cause instanceof QMetaError ? new QMetaError(cause.code, `${subject}: ${messageOf(cause)}`) : cause;
  }
}

/** Only the form is checked. Whoever takes the value checks it against its own declaration. */
export function readValue<T>(reader: StreamReader, type: QMetaType<T>): T {
  return codecFor(type).read(reader) as T;
}

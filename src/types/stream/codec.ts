// The stream form of each type. Codecs nest as their types do, QVariant included, so they share one module.
import { QMetaError } from '../../support/error.js';
import { describeValue, isPlainObject, MAX_NESTING, setEntry } from '../../support/values.js';
import { isTextValue } from '../../text/protocol.js';
import type { EnumType } from '../enum-type.js';
import type { QMetaType } from '../meta-type.js';
import type { RecordType } from '../record-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { variantMapType } from '../system/builtin-types.js';
import { t } from '../t.js';
import { checked } from '../values/value.js';
import { store, typeFor } from '../variant/store.js';
import { toNative } from '../variant/to-native.js';
import { formOf, inKeyOrder, INVALID_VALUE, partsOf, TypedValue, typedValueIn } from '../variant/typed-value.js';
import { unwrapped } from '../wrappers.js';
import { nativeDateCodec } from './date-codecs.js';
import { fieldsCodec } from './fields-codec.js';
import type { StreamReader } from './reader.js';
import { primitiveCodec, scalarCodec } from './scalar-codecs.js';
import { valueCodec } from './value-codecs.js';
import { readVariantHeader, writeVariantHeader } from './variant-header.js';
import type { StreamWriter } from './writer.js';

/**
 * Fast path: checks and writes a value in one pass, if the value is in its type's native form. For any other value,
 * valid or not, returns false, possibly after a partial write.
 * @param depth - How many containers and structures enclose the value.
 */
export type TryWrite = (writer: StreamWriter, value: unknown, depth: number) => boolean;

export interface Codec<T = unknown> {
  /** Takes a value that its type has accepted, or a value in a QVariant's stored form. */
  write(writer: StreamWriter, value: T): void;
  readonly read: (reader: StreamReader) => T;
  readonly tryWrite?: TryWrite | undefined;
}

/** @internal */
declare module '../meta-type.js' {
  interface UpperTypes<T> {
    codec: Codec<T>;
  }
}

/** A count, then the items. */
function sequenceCodec<C, Item>(
  item: Codec<Item>,
  mayBeEmpty: boolean,
  toItems: (c: C) => ArrayLike<Item> & Iterable<Item>,
  fromItems: (items: Item[], reader: StreamReader) => C,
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
      reader.enter();
      const count = reader.count(mayBeEmpty);
      const items = new Array<Item>(reader.preallocationFor(count));
      for (let i = 0; i < count; i++) items[i] = item.read(reader);
      reader.leave();
      return fromItems(items, reader);
    },
  };
}

function tryWritingList(tryItem: TryWrite): TryWrite {
  return (writer, list, depth) => {
    if (!Array.isArray(list) || depth >= MAX_NESTING) return false;
    const { length } = list;
    writer.uint32(length);
    for (let i = 0; i < length; i++) if (!tryItem(writer, list[i], depth + 1)) return false;
    return true;
  };
}

/** Separate from the loop for other lists, so that V8 keeps the numbers unboxed. */
function readNumbers(reader: StreamReader, item: Codec): unknown[] {
  reader.enter();
  const count = reader.count();
  const numbers = new Array<unknown>(reader.preallocationFor(count));
  for (let i = 0; i < count; i++) numbers[i] = item.read(reader);
  reader.leave();
  return numbers;
}

function collectionCodec(type: QMetaType): Codec {
  const [itemType] = partsOf(type);
  const item = codecFor(itemType);
  const mayBeEmpty = itemType.kind === 'record' || itemType.kind === 'custom';
  if (type.kind === 'set')
    return sequenceCodec(
      item,
      mayBeEmpty,
      (set: Set<unknown>) => [...set],
      (items) => new Set(items),
    );
  const same = (items: unknown[]): unknown[] => items;
  const list = {
    ...sequenceCodec(item, mayBeEmpty, same, same),
    tryWrite: item.tryWrite && tryWritingList(item.tryWrite),
  };
  return itemType.kind === 'number' ? { ...list, read: (reader) => readNumbers(reader, item) } : list;
}

type Entry = [key: unknown, value: unknown];

function mapCodec(type: QMetaType): Codec {
  const [key, value] = type.parts().map(codecFor) as [Codec, Codec];
  const isPlain = type.origin() === variantMapType.origin();
  const entry: Codec<Entry> = {
    write: (w, [k, v]) => (key.write(w, k), value.write(w, v)),
    read: (r) => [key.read(r), value.read(r)],
  };
  return sequenceCodec(
    entry,
    false,
    (map: object) => inKeyOrder(type, map instanceof Map ? [...(map as Map<unknown, unknown>)] : Object.entries(map)),
    (entries, reader) => {
      if (!isPlain || reader.isExact) return new Map(entries);
      const object = {};
      for (const [name, item] of entries) setEntry(object, name as string, item);
      return object;
    },
  );
}

function maybeCodec(inner: Codec, absent: null | undefined): Codec {
  const { tryWrite } = inner;
  return {
    write(writer, value) {
      writer.bool(value !== absent);
      if (value !== absent) inner.write(writer, value);
    },
    read: (reader) => (reader.bool() ? inner.read(reader) : absent),
    tryWrite:
      tryWrite &&
      ((writer, value, depth) => (writer.bool(value !== absent), value === absent || tryWrite(writer, value, depth))),
  };
}

/** The enum's values may be numbers where the stream has 64 bits. */
function enumCodec(type: EnumType<number>): Codec {
  const underlying = codecFor(type.underlyingType());
  const meta = type.enumerator();
  if (!meta.is64Bit() || meta.representation === 'bigint') return underlying;
  return { write: (w, value: number) => underlying.write(w, BigInt(value)), read: (r) => Number(underlying.read(r)) };
}

/** A class's own operators work on its instances, whatever form the stream is asked for. */
function operatorsCodec(type: QMetaType): Codec {
  const own = (verb: string): Codec => {
    if (type.operators?.codec !== undefined) return type.operators.codec;
    const fix = `Register a class for it, with save and load: qRegisterMetaType(Class, { name: '${type.name()}', … }).`;
    throw new QMetaError(
      verb === 'read' ? 'UNKNOWN_TYPE' : 'NOT_SERIALIZABLE',
      `A ${type.name()} cannot be ${verb}. ${fix}`,
    );
  };
  return {
    write: (writer, value) => own('written').write(writer, isPlainObject(value) ? toNative(type, value) : value),
    read(reader) {
      const value = withExactness(reader, false, () => own('read').read(reader));
      const subject = `The loaded ${type.name()}`;
      return acceptedOrThrow(reader.isExact ? store(type, value) : type.accept(value, false, 0), subject);
    },
  };
}

/** Operators can be registered at any time, so they are looked for with each value. */
function classCodec(type: QMetaType): Codec {
  const operators = operatorsCodec(type);
  let fields: Codec | undefined;
  // Created on first use, as a field may be of this very type.
  const makeFields = (record: RecordType): Codec =>
    fieldsCodec(
      record,
      record.fields.map(({ constraint }) => codecFor(constraint.type)),
    );
  const isRecord = type.kind === 'record';
  const current = (): Codec =>
    isRecord && type.operators?.codec === undefined ? (fields ??= makeFields(type as RecordType)) : operators;
  return {
    write(writer, value) {
      writer.enter();
      current().write(writer, value);
      writer.leave();
    },
    read(reader) {
      reader.enter(true);
      const value = current().read(reader);
      reader.leave();
      return value;
    },
    tryWrite: (writer, value, depth) => current().tryWrite?.(writer, value, depth) === true,
  };
}

export function withExactness<T>(reader: StreamReader, isExact: boolean, read: () => T): T {
  const previous = reader.isExact;
  reader.isExact = isExact;
  try {
    return read();
  } finally {
    reader.isExact = previous;
  }
}

function variantCodec(type: QMetaType): Codec {
  const isClass = type.kind === 'value';
  return {
    write: (writer, value) => writeVariant(writer, value),
    read(reader) {
      if (reader.isExact) return readVariant(reader);
      if (!isClass) return readVariant(reader).data;
      const stored = withExactness(reader, true, () => readVariant(reader));
      return type.accept(stored, false, 0);
    },
  };
}

function notAValue(type: QMetaType): QMetaError {
  const name = type.name() || 'value of an invalid type';
  return new QMetaError('NOT_SERIALIZABLE', `A ${name} does not travel as a value.`);
}

/** A QObject is written as a handle, which the connection fills in as it sends. 0 is the null pointer. */
function referenceCodec(type: QMetaType): Codec<object | null> {
  return {
    write(writer, object) {
      if (writer.references === undefined) throw notAValue(type);
      if (object !== null) writer.references.push({ at: writer.length, object });
      writer.uint32(0);
    },
    read(reader) {
      if (reader.peer === undefined) throw notAValue(type);
      const handle = reader.int32();
      return handle === 0 ? null : reader.peer.objectWithHandle(handle);
    },
  };
}

function createCodec(type: QMetaType): Codec {
  switch (formOf(type)) {
    case 'list':
    case 'set':
      return collectionCodec(type);
    case 'map':
      return mapCodec(type);
    case 'nullable':
    case 'optional':
      return maybeCodec(codecFor(type.parts()[0]!), type.defaultValue() as null);
    case 'oneOf':
      return primitiveCodec(type, codecFor(type.parts()[0]!));
    case 'lazy':
      return codecFor(type.resolved());
    case 'enum':
      return primitiveCodec(type, enumCodec(type as EnumType<number>));
    case 'record':
    case 'custom':
      return classCodec(type);
    case 'variant':
      return variantCodec(type);
    case 'object':
      return referenceCodec(type);
  }
  const codec =
    type.kind === 'value' ? valueCodec(type, codecFor) : type.kind === 'dateTime' ? nativeDateCodec : scalarCodec(type);
  if (codec !== undefined) return codec;
  throw notAValue(type);
}

const codecs = new WeakMap<QMetaType, Codec>();

export function codecFor(type: QMetaType): Codec {
  let codec = codecs.get(type);
  if (codec === undefined) codecs.set(type, (codec = createCodec(type)));
  return codec;
}

/** Pairs a native value with the type that it is sent as. */
function describeNative(value: unknown, declared: QMetaType | undefined): TypedValue {
  if (value === undefined) return INVALID_VALUE;
  // A Map comes back as one only from a QVariantHash.
  const isInferred = value === null || (declared && unwrapped(declared).name()) === 'QVariantMap';
  const type = typeFor(value, isInferred ? undefined : declared);
  if (type === undefined) {
    const fix = 'Send plain data, or add @metatype or @QObject to its class.';
    throw new QMetaError('NOT_SERIALIZABLE', `Cannot send ${describeValue(value)}. ${fix}`);
  }
  if (isTextValue(value)) return new TypedValue(type, store(type, value));
  const needsCheck =
    type.kind === 'record' || type.kind === 'dateTime' || type.kind === 'value' || typeof value === 'bigint';
  return new TypedValue(type, needsCheck ? checked(type, value, `A ${type.name()}`) : value, value === null);
}

/** @param declared - A type that has already accepted the value. Without it, the type is inferred from the value. */
export function writeVariant(writer: StreamWriter, value: unknown, declared?: QMetaType): void {
  const { type, data, isNull } = typedValueIn(value) ?? describeNative(value, declared);
  writeVariantHeader(writer, type.kind === 'object' ? t.object : type, isNull);
  if (!type.isValid()) return;
  const nests = addsNestingLevel(type);
  if (nests) writer.enter();
  codecFor(type).write(writer, data);
  if (nests) writer.leave();
}

/** Whether the type can nest variants without a container or structure, which would otherwise count the depth. */
function addsNestingLevel(type: QMetaType): boolean {
  const form = formOf(type);
  return form === 'variant' || form === 'pair' || form === 'nullable' || form === 'optional' || form === 'oneOf';
}

/** The result's `data` is native, or in the stored form if `reader.isExact`. */
export function readVariant(reader: StreamReader): TypedValue {
  const { type, isNull } = readVariantHeader(reader);
  if (!type.isValid()) return INVALID_VALUE;
  const nests = addsNestingLevel(type);
  if (nests) reader.enter();
  const data = codecFor(type).read(reader); // a null variant still carries its type's default value
  if (nests) reader.leave();
  return new TypedValue(type, data, isNull);
}

// The stream form of each type. Codecs nest as their types do, QVariant included, so they share one module.
import { messageOf, QMetaError } from '../../support/error.js';
import { describeValue, isPlainObject, member, setEntry } from '../../support/values.js';
import { isTextValue } from '../../text/protocol.js';
import type { EnumType } from '../enum-type.js';
import type { QMetaType } from '../meta-type.js';
import type { RecordType } from '../record-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { variantMapType } from '../system/builtin-types.js';
import { t } from '../t.js';
import { inKeyOrder } from '../variant/key-order.js';
import { formOf, Held, heldIn, NOTHING, partsOf } from '../variant/held.js';
import { store, typeFor } from '../variant/store.js';
import { toNative } from '../variant/to-native.js';
import { unwrapped } from '../wrappers.js';
import { nativeDateCodec } from './date-codecs.js';
import type { StreamReader } from './reader.js';
import { scalarCodec } from './scalar-codecs.js';
import { valueCodec } from './value-codecs.js';
import { readVariantHeader, writeVariantHeader } from './variant-header.js';
import type { StreamWriter } from './writer.js';

export interface Codec<T = unknown> {
  /** Takes a value that its type has accepted, or one in the stored form. */
  write(writer: StreamWriter, value: T): void;
  read(reader: StreamReader): T;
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
      const items: Item[] = [];
      reader.enter();
      for (let left = reader.count(mayBeEmpty); left > 0; left--) items.push(item.read(reader));
      reader.leave();
      return fromItems(items, reader);
    },
  };
}

function collectionCodec(type: QMetaType): Codec {
  const [item] = partsOf(type);
  const mayBeEmpty = item.kind === 'record' || item.kind === 'custom';
  if (type.kind === 'list')
    return sequenceCodec(
      codecFor(item),
      mayBeEmpty,
      (list: unknown[]) => list,
      (items) => items,
    );
  return sequenceCodec(
    codecFor(item),
    mayBeEmpty,
    (set: Set<unknown>) => [...set],
    (items) => new Set(items),
  );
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

function fieldsCodec(type: RecordType): Codec<object> {
  // Found on first use, as a field may be of this very type.
  let codecs: Codec[] | undefined;
  const fieldCodecs = (): Codec[] => (codecs ??= type.fields.map(({ constraint }) => codecFor(constraint.type)));
  return {
    write: (writer, record) =>
      fieldCodecs().forEach((codec, i) => codec.write(writer, member(record, type.fields[i]!.name))),
    read(reader) {
      const values = fieldCodecs().map((codec) => codec.read(reader));
      return reader.isExact
        ? Object.fromEntries(type.fields.map(({ name }, i) => [name, values[i]]))
        : type.build(values);
    },
  };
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
  const fields: Codec | undefined = type.kind === 'record' ? fieldsCodec(type as RecordType) : undefined;
  const current = (): Codec => (type.operators?.codec === undefined && fields) || operators;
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
      return isClass
        ? type.accept(
            withExactness(reader, true, () => readVariant(reader)),
            false,
            0,
          )
        : readVariant(reader).data;
    },
  };
}

function notAValue(type: QMetaType): QMetaError {
  const name = type.name() || 'value of an invalid type';
  return new QMetaError('NOT_SERIALIZABLE', `A ${name} does not travel as a value.`);
}

/** A handle, which the connection fills in as it sends. 0 is the null pointer. */
function referenceCodec(type: QMetaType): Codec<object | null> {
  return {
    write(writer, object) {
      if (writer.references === undefined) throw notAValue(type);
      if (object !== null) writer.references.push({ at: writer.length, object });
      writer.uint32(0);
    },
    read(reader) {
      if (reader.peer === undefined) throw notAValue(type);
      const handle = reader.signed(4);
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
      return codecFor(type.parts()[0]!);
    case 'lazy':
      return codecFor(type.resolved());
    case 'enum':
      return enumCodec(type as EnumType<number>);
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

/** A native value and its type, in the shape of what a variant holds. */
function describeNative(value: unknown, declared: QMetaType | undefined): Held {
  if (value === undefined) return NOTHING;
  // A Map comes back as one only from a QVariantHash.
  const isInferred = value === null || (declared && unwrapped(declared).name()) === 'QVariantMap';
  const type = typeFor(value, isInferred ? undefined : declared);
  if (type === undefined) {
    const fix = 'Send plain data, or add @metatype or @QObject to its class.';
    throw new QMetaError('NOT_SERIALIZABLE', `Cannot send ${describeValue(value)}. ${fix}`);
  }
  if (isTextValue(value)) return new Held(type, store(type, value));
  const needsCheck =
    type.kind === 'record' || type.kind === 'dateTime' || type.kind === 'value' || typeof value === 'bigint';
  return new Held(
    type,
    needsCheck ? acceptedOrThrow(type.accept(value, false, 0), `A ${type.name()}`) : value,
    value === null,
  );
}

/** @param declared - A type that has already accepted the value. Without one, the value says what it is. */
export function writeVariant(writer: StreamWriter, value: unknown, declared?: QMetaType): void {
  const { type, data, isNull } = heldIn(value) ?? describeNative(value, declared);
  writeVariantHeader(writer, type.kind === 'object' ? t.object : type, isNull);
  if (!type.isValid()) return;
  const nests = nestsUncounted(type);
  if (nests) writer.enter();
  codecFor(type).write(writer, data);
  if (nests) writer.leave();
}

/** A variant can hold further variants in ways that no container or structure would count. */
function nestsUncounted(type: QMetaType): boolean {
  const form = formOf(type);
  return form === 'variant' || form === 'pair' || form === 'nullable' || form === 'optional' || form === 'oneOf';
}

/** Its `data` is native unless the reader is exact. */
export function readVariant(reader: StreamReader): Held {
  const { type, isNull } = readVariantHeader(reader);
  if (!type.isValid()) return NOTHING;
  const nests = nestsUncounted(type);
  if (nests) reader.enter();
  const data = codecFor(type).read(reader); // a null variant still carries its type's default value
  if (nests) reader.leave();
  return new Held(type, data, isNull);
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
  writeAccepted(writer, type, acceptedOrThrow(type.accept(value, false, 0), subject), subject, form);
}

/** `writeValue` for what its type has just accepted. */
export function writeAccepted(
  writer: StreamWriter,
  type: QMetaType,
  accepted: unknown,
  subject: string,
  form?: 'variant',
): void {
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

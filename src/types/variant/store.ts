// Converts native values to a QVariant's stored form, which typed-value.ts describes.
import { describeValue, isPlainObject, MAX_NESTING, member, setEntry } from '../../support/values.js';
import { isTextValue, UNITS } from '../../text/protocol.js';
import { typeOfInstance } from '../class-type.js';
import { isCollection } from '../containers.js';
import type { QMetaType } from '../meta-type.js';
import { hasNoLimits, type RecordType } from '../record-type.js';
import { isRefusal, mismatch, tooDeep, type Refusal } from '../refusal.js';
import { isSameType } from '../registry.js';
import { nullType } from '../system/builtin-types.js';
import { inferType } from '../system/lookup.js';
import { QDateTime } from '../values/date-time.js';
import { QVariantPair } from '../values/variant-pair.js';
import { unwrapped } from '../wrappers.js';
import { formOf, TypedValue, typedValueIn, INVALID_VALUE, partsOf } from './typed-value.js';
import { toNative } from './to-native.js';

/** The value that C++ would construct by default, in the stored form. */
export function storedDefault(given: QMetaType): unknown {
  const type = given.resolved();
  switch (formOf(type)) {
    case 'string':
    case 'bytes':
    case 'object':
      return null;
    case 'dateTime':
      return new QDateTime();
    case 'variant':
      return INVALID_VALUE;
    case 'pair':
      return new QVariantPair(INVALID_VALUE, INVALID_VALUE);
    case 'map':
      return new Map();
    case 'enum':
      return typeof type.defaultValue() === 'string' ? type.defaultValue() : storedEnum(type, 0);
    case 'record':
      return defaultRecord(type as RecordType);
    default:
      return type.defaultValue();
  }
}

function defaultRecord(type: RecordType): object {
  const [initial, stored] = [type.construct(), {}];
  for (const { name, constraint } of type.fields) {
    const value = member(initial, name) ?? (constraint.hasRange ? constraint.defaultValue() : undefined);
    const field = value === undefined ? undefined : store(constraint.type, value, 1);
    setEntry(stored, name, field === undefined || isRefusal(field) ? storedDefault(constraint.type) : field);
  }
  return stored;
}

/** As in C++, an enum can hold a number that is none of its keys. */
function storedEnum(type: QMetaType, value: unknown): unknown {
  const accepted = type.accept(value, false, 0);
  const own = type.defaultValue();
  const number =
    isRefusal(accepted) && typeof own !== 'string' ? type.underlyingType().accept(value, false, 0) : accepted;
  return isRefusal(number) ? accepted : typeof own === 'number' ? Number(number) : number;
}

/** Stores each item, or gives the first refusal. */
function storeAll<T>(items: Iterable<T>, storeOne: (item: T, index: number) => unknown): unknown[] | Refusal {
  const stored: unknown[] = [];
  for (const item of items) {
    const result = storeOne(item, stored.length);
    if (isRefusal(result)) return result;
    stored.push(result);
  }
  return stored;
}

function storeAt(step: string, type: QMetaType, value: unknown, depth: number): unknown {
  const stored = store(type, value, depth + 1);
  return isRefusal(stored) ? stored.within(step) : stored;
}

function storeSequence(type: QMetaType, value: unknown, depth: number): unknown {
  const hasItems = Array.isArray(value) || isCollection(value) || value instanceof Uint8Array;
  if (!hasItems) return type.accept(value, false, depth);
  const [item] = partsOf(type);
  const items = storeAll(value, (one, i) => storeAt(`[${i}]`, item, one, depth));
  return type.kind === 'set' && !isRefusal(items) ? new Set(items) : items;
}

function storeMap(type: QMetaType, value: unknown, depth: number): unknown {
  const source = isPlainObject(value) ? Object.entries(value) : value instanceof Map ? value : undefined;
  if (source === undefined) return type.accept(value, false, depth);
  const [keys, values] = partsOf(type);
  const entries = storeAll(source as Iterable<[unknown, unknown]>, ([key, item]) => {
    const step = `[${describeValue(key)}]`;
    return storeAll([key, item], (half, i) => storeAt(i === 0 ? ' key' : step, i === 0 ? keys : values, half, depth));
  });
  return isRefusal(entries) ? entries : new Map(entries as [unknown, unknown][]);
}

function storeRecord(type: RecordType, value: unknown, depth: number): unknown {
  if (!isPlainObject(value)) {
    const accepted = type.accept(value, false, depth);
    if (isRefusal(accepted)) return accepted;
    value = accepted;
  }
  const unknownKeys = isPlainObject(value) ? type.checkUnknownKeys(value) : undefined;
  if (unknownKeys !== undefined) return unknownKeys;
  const stored = {};
  const refusal = storeAll(type.fields, ({ name, constraint }) => {
    const given = member(value as object, name);
    const isLimited = isPlainObject(value) && !hasNoLimits(constraint);
    const field = isLimited ? constraint.accept(given, false, depth) : given;
    const result = isRefusal(field) ? field.within(`.${name}`) : storeAt(`.${name}`, constraint.type, field, depth);
    setEntry(stored, name, result);
    return result;
  });
  return isRefusal(refusal) ? refusal : stored;
}

function storePair(type: QMetaType, value: unknown, depth: number): unknown {
  const pair = type.accept(value, false, depth) as QVariantPair | Refusal;
  const halves = isRefusal(pair) ? pair : storeAll(pair.toArray(), (half) => toTypedValue(half, undefined, depth + 1));
  return isRefusal(halves) ? halves : new QVariantPair(...halves);
}

/** A copy of a value in the stored form, or a `Refusal`. The value may be native, stored, a QVariant, or a mix. */
export function store(declared: QMetaType, value: unknown, depth = 0): unknown {
  if (depth > MAX_NESTING) return tooDeep();
  const type = declared.resolved();
  const form = formOf(type);
  if (form === 'variant') return toTypedValue(value, undefined, depth);
  const typed = typedValueIn(value);
  if (typed !== undefined)
    return isSameType(typed.type, type) ? typed.data : store(type, toNative(typed.type, typed.data, type), depth);
  if (value === null && (form === 'string' || form === 'bytes' || form === 'object')) return null;
  if (isTextValue(value) && form !== 'nullable' && form !== 'optional') {
    const stored = store(type, value[UNITS](), depth);
    return value.isNull() && !isRefusal(stored) && (form === 'string' || form === 'bytes') ? null : stored;
  }
  switch (form) {
    case 'list':
    case 'set':
      return storeSequence(type, value, depth);
    case 'map':
      return storeMap(type, value, depth);
    case 'record':
      return storeRecord(type as RecordType, value, depth);
    case 'pair':
      return storePair(type, value, depth);
    case 'enum':
      return storedEnum(type, value);
    case 'nullable':
    case 'optional':
      return value === type.defaultValue() ? value : store(partsOf(type)[0], value, depth);
    case 'dateTime':
      if (value instanceof Date) return QDateTime.fromJSDate(value);
      return value instanceof QDateTime ? value : mismatch('a Date or a QDateTime', value);
    default: {
      const accepted = type.accept(value, false, depth);
      return isRefusal(accepted) ? accepted : type.copy(accepted);
    }
  }
}

/** The type to give a variant of this value: the declared type, where that is more precise than inference. */
export function typeFor(value: unknown, declared: QMetaType | undefined): QMetaType | undefined {
  const known = declared && unwrapped(declared);
  if (known === undefined || formOf(known) === 'variant') return inferType(value);
  if (value === null && known.kind !== 'object' && declared!.accept(null, false, 0) === null) return nullType;
  // An instance of a subclass keeps its own fields.
  return known.kind === 'record' && !isRefusal(known.accept(value, false, 0))
    ? (typeOfInstance(value) ?? known)
    : known;
}

/** The content of a QVariant of this value, or a `Refusal`. */
export function toTypedValue(value: unknown, declared?: QMetaType, depth = 0): TypedValue | Refusal {
  const typed = value === undefined ? INVALID_VALUE : typedValueIn(value);
  if (
    typed !== undefined &&
    (typed === INVALID_VALUE || declared === undefined || formOf(unwrapped(declared)) === 'variant')
  )
    return typed;
  const type = typeFor(value, declared);
  if (type === undefined) return mismatch('plain data, or of a @metatype, @QObject or registered class', value);
  const data = store(declared?.resolved().kind === 'oneOf' ? declared : type, value, depth);
  return isRefusal(data) ? data : new TypedValue(type, data, type === nullType);
}

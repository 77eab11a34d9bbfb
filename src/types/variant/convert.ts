// Finds how one type converts to another. As in Qt, the built-in conversions come first, then the registered ones.
import type { ObjectType } from '../class-type.js';
import type { QMetaType } from '../meta-type.js';
import { acceptedOrThrow, isRefusal } from '../refusal.js';
import { isSameType } from '../registry.js';
import { builtinTypes } from '../system/builtin-types.js';
import { customRulesOf } from '../system/custom-type.js';
import { t } from '../t.js';
import { QChar } from '../values/char.js';
import { documentRules } from './document-conversions.js';
import { fromEnum, isEnum, toEnum } from './enum-conversions.js';
import { formOf, TypedValue, partsOf } from './typed-value.js';
import { numberRules, textOf } from './number-conversions.js';
import { converters, pairKey } from './registered.js';
import { Overflow, type Conversion } from './rules.js';
import { store, storedDefault } from './store.js';
import { toNative } from './to-native.js';
import { valueRules } from './value-conversions.js';

/** From stored data to stored data, `undefined` or an `Overflow`. */
export type Converter = (data: unknown) => unknown;
export type FindConverter = (from: QMetaType, to: QMetaType) => Converter | undefined;

let builtinConversions: Map<string, Conversion> | undefined;

export function builtinConversion(from: QMetaType, to: QMetaType): Conversion | undefined {
  builtinConversions ??= new Map(
    [
      ...numberRules,
      ...valueRules,
      ...documentRules((held, name) => convertHeld(held, builtinTypes.get(name)!)),
    ].flatMap(([sources, targets, conversion]) =>
      sources.flatMap((a) => targets.map((b) => [pairKey(a, b), conversion] as const)),
    ),
  );
  // An enum without a name goes by that of its integer.
  return from.kind === 'enum' || to.kind === 'enum'
    ? undefined
    : builtinConversions.get(pairKey(from.name(), to.name()));
}

/** Items of a container, each as a variant. */
function heldItem(type: QMetaType, data: unknown): TypedValue {
  return formOf(type) === 'variant' ? (data as TypedValue) : new TypedValue(type, data);
}

function storedItem(type: QMetaType, value: unknown): TypedValue {
  return heldItem(type, acceptedOrThrow(store(type, value), "A container's item"));
}

function itemsOf(type: QMetaType): ((data: unknown) => TypedValue[]) | undefined {
  const access = customRulesOf(type)?.sequence;
  if (access !== undefined)
    return (data) => Array.from(access.values(data as object), (item) => storedItem(access.valueType, item));
  if (type.kind === 'bytes')
    return (data) =>
      Array.from(new Int8Array((data as Uint8Array | null) ?? []), (byte) => new TypedValue(t.char, byte));
  if (type.kind === 'string') {
    return (data) =>
      textOf(data as string)
        .split('')
        .map((unit) => new TypedValue(builtinTypes.get('QChar')!, new QChar(unit)));
  }
  if (type.kind !== 'list' && type.kind !== 'set') return undefined;
  return (data) => Array.from(data as unknown[], (item) => heldItem(partsOf(type)[0], item));
}

function entriesOf(type: QMetaType): ((data: unknown) => [TypedValue, TypedValue][]) | undefined {
  const access = customRulesOf(type)?.association;
  if (access !== undefined) {
    return (data) =>
      Array.from(access.entries(data as object), ([key, item]) => [
        storedItem(access.keyType, key),
        storedItem(access.mappedType, item),
      ]);
  }
  if (type.kind !== 'map') return undefined;
  const [keys, values] = partsOf(type);
  return (data) =>
    Array.from(data as Map<unknown, unknown>, ([key, item]) => [heldItem(keys, key), heldItem(values, item)]);
}

function containerConverter(from: QMetaType, to: QMetaType): Converter | undefined {
  const name = to.name();
  if (name === 'QVariantList') return itemsOf(from);
  if (from.name() === 'QVariantList' && (name === 'QStringList' || name === 'QByteArrayList')) {
    return (items) => (items as TypedValue[]).map((item) => convertHeld(item, partsOf(to)[0]) ?? null);
  }
  const entries = name === 'QVariantMap' || name === 'QVariantHash' ? entriesOf(from) : undefined;
  return entries && ((data) => new Map(entries(data).map(([key, item]) => [convertHeld(key, t.string) ?? '', item])));
}

/** `qobject_cast`, up or down. */
export function objectConverter(from: QMetaType, to: QMetaType): Converter | undefined {
  if (from.kind !== 'object') return undefined;
  if (to.kind === 'null') return (object) => (object === null ? null : undefined);
  const [a, b] = [(from as ObjectType).prototype, (to as ObjectType).prototype];
  const extend = (base?: object, derived?: object): boolean =>
    base === undefined || Object.prototype.isPrototypeOf.call(base, derived!);
  if (to.kind !== 'object' || !(a === b || extend(a, b) || extend(b, a))) return undefined;
  return (object) => (object === null || isRefusal(to.accept(object, false, 0)) ? null : object);
}

function registeredConverter(from: QMetaType, to: QMetaType): Converter | undefined {
  const own = converters.get(from, to);
  if (own === undefined) return undefined;
  return (data) => {
    const result = own.run(toNative(from, data, own.from) as never);
    return result === undefined ? result : acceptedOrThrow(store(to, result), `The ${to.name()} from a converter`);
  };
}

/** Types of one name may still differ: in their choices, their keys, or whose class they are. */
function namesakeConverter(from: QMetaType, to: QMetaType): Converter {
  if (isSameType(from, to)) return (data) => data;
  return (data) => [store(to, new TypedValue(from, data))].find((stored) => !isRefusal(stored));
}

export const findConverter: FindConverter = (from, to) => {
  if (!from.isValid() || !to.isValid()) return undefined;
  if (from.name() === to.name() && from.kind !== 'object') return namesakeConverter(from, to);
  const builtin = builtinConversion(from, to);
  if (builtin !== undefined) return (data) => builtin(data as never, from.name(), to.name());
  const registered = registeredConverter(from, to);
  if (registered !== undefined) return registered;
  if (isEnum(from)) return fromEnum(from, to, findConverter);
  return isEnum(to) ? toEnum(from, to, findConverter) : (containerConverter(from, to) ?? objectConverter(from, to));
};

/** What a variant holds as the stored form of another type, or `undefined`. */
export function convertHeld({ type, data }: TypedValue, to: QMetaType): unknown {
  const result = findConverter(type, to)?.(data);
  return result instanceof Overflow ? undefined : result;
}

/** What `QVariant.convert` leaves: on failure, a null variant of the type. */
export function converted(held: TypedValue, to: QMetaType): { held: TypedValue; ok: boolean } {
  if (isSameType(held.type, to)) return { held, ok: to.isValid() };
  const hasValue = !held.isNull || held.type.kind === 'null';
  const result = hasValue ? findConverter(held.type, to)?.(held.data) : undefined;
  const ok = result !== undefined && !(result instanceof Overflow);
  return { held: new TypedValue(to, ok ? result : (result?.data ?? storedDefault(to)), !ok), ok };
}

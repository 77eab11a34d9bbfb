// Finds how one type converts to another. As in Qt, the built-in conversions come first, then the registered ones.
import type { ObjectType } from '../class-type.js';
import type { EnumType } from '../enum-type.js';
import type { EnumValue, QMetaEnum } from '../meta-enum.js';
import type { QMetaType } from '../meta-type.js';
import { acceptedOrThrow, isRefusal } from '../refusal.js';
import { isSameType } from '../registry.js';
import { builtinTypes } from '../system/builtin-types.js';
import { customRulesOf } from '../system/custom-type.js';
import { t } from '../t.js';
import { QChar } from '../values/char.js';
import { documentRules } from './document-conversions.js';
import { formOf, TypedValue, partsOf } from './typed-value.js';
import { asText, castInteger, numberRules, Overflow, textOf, TEXTS, type Conversion } from './number-conversions.js';
import { converters, pairKey, views } from './registered.js';
import { store, storedDefault } from './store.js';
import { toNative } from './to-native.js';
import { valueRules } from './value-conversions.js';

/** From stored data to stored data, `undefined` or an `Overflow`. */
type Converter = (data: unknown) => unknown;

let builtinConversions: Map<string, Conversion> | undefined;

export function builtinConversion(from: QMetaType, to: QMetaType): Conversion | undefined {
  builtinConversions ??= new Map(
    [
      ...numberRules,
      ...valueRules,
      ...documentRules((typed, name) => convertTyped(typed, builtinTypes.get(name)!)),
    ].flatMap(([sources, targets, conversion]) =>
      sources.flatMap((a) => targets.map((b) => [pairKey(a, b), conversion] as const)),
    ),
  );
  // An unnamed enum has the name of its integer type, so it would match that type's rules.
  return from.kind === 'enum' || to.kind === 'enum'
    ? undefined
    : builtinConversions.get(pairKey(from.name(), to.name()));
}

/** A container's item as the content of a variant. */
function typedItem(type: QMetaType, data: unknown): TypedValue {
  return formOf(type) === 'variant' ? (data as TypedValue) : new TypedValue(type, data);
}

function storedItem(type: QMetaType, value: unknown): TypedValue {
  return typedItem(type, acceptedOrThrow(store(type, value), "A container's item"));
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
  return (data) => Array.from(data as unknown[], (item) => typedItem(partsOf(type)[0], item));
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
    Array.from(data as Map<unknown, unknown>, ([key, item]) => [typedItem(keys, key), typedItem(values, item)]);
}

function containerConverter(from: QMetaType, to: QMetaType): Converter | undefined {
  const name = to.name();
  if (name === 'QVariantList') return itemsOf(from);
  if (from.name() === 'QVariantList' && (name === 'QStringList' || name === 'QByteArrayList')) {
    return (items) => (items as TypedValue[]).map((item) => convertTyped(item, partsOf(to)[0]) ?? null);
  }
  const entries = name === 'QVariantMap' || name === 'QVariantHash' ? entriesOf(from) : undefined;
  return entries && ((data) => new Map(entries(data).map(([key, item]) => [convertTyped(key, t.string) ?? '', item])));
}

/** `qobject_cast`, up or down. */
function objectConverter(from: QMetaType, to: QMetaType): Converter | undefined {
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

/** Types with the same name may still differ: in their choices, their keys, or their class (local or a peer's). */
function sameNameConverter(from: QMetaType, to: QMetaType): Converter {
  if (isSameType(from, to)) return (data) => data;
  return (data) => [store(to, new TypedValue(from, data))].find((stored) => !isRefusal(stored));
}

/** Qt converts an enum by its keys to and from text, and otherwise as a 64-bit integer. */
function isEnum(type: QMetaType): boolean {
  return type.underlyingType().isValid();
}

/** QCborSimpleType has no keys. */
function enumeratorOf(type: QMetaType): QMetaEnum | undefined {
  return type.kind === 'enum' ? (type as EnumType<number>).enumerator() : undefined;
}

function fromEnum(from: QMetaType, to: QMetaType): Converter | undefined {
  const meta = enumeratorOf(from);
  if (meta?.representation === 'string') return findConverter(t.string, to);
  if (TEXTS.includes(to.name()) && !isEnum(to)) {
    return (value) => {
      const keys = meta?.[meta.isFlag() ? 'valueToKeys' : 'valueToKey'](value as EnumValue);
      return meta && asText(keys ?? null, to.name());
    };
  }
  const fromInteger = findConverter(t.int64, to);
  return fromInteger && ((value) => fromInteger(BigInt.asIntN(64, BigInt(value as number))));
}

function toEnum(from: QMetaType, to: QMetaType): Converter | undefined {
  const meta = enumeratorOf(to);
  const isText = TEXTS.includes(from.name());
  if (meta?.representation === 'string') {
    const lookUp = (text: string): unknown => (meta.valueToKey(text) === undefined ? meta.lookUpKeys(text) : text);
    return isText ? (text) => lookUp(textOf(text as string)) : undefined;
  }
  const toInteger = findConverter(from, t.int64);
  if (toInteger === undefined) return undefined;
  return (data) => {
    if (isText && meta === undefined) return undefined;
    const integer = (isText ? meta!.lookUpKeys(textOf(data as string)) : undefined) ?? toInteger(data);
    if (integer === undefined) return undefined;
    const value = castInteger(BigInt(integer as bigint), to.underlyingType().name());
    return meta?.representation === 'bigint' ? value : Number(value);
  };
}

export function findConverter(from: QMetaType, to: QMetaType): Converter | undefined {
  if (!from.isValid() || !to.isValid()) return undefined;
  if (from.name() === to.name() && from.kind !== 'object') return sameNameConverter(from, to);
  const builtin = builtinConversion(from, to);
  if (builtin !== undefined) return (data) => builtin(data as never, from.name(), to.name());
  const registered = registeredConverter(from, to);
  if (registered !== undefined) return registered;
  if (isEnum(from)) return fromEnum(from, to);
  return isEnum(to) ? toEnum(from, to) : (containerConverter(from, to) ?? objectConverter(from, to));
}

/** Converts a variant's content to the stored form of another type. `undefined` on failure. */
export function convertTyped({ type, data }: TypedValue, to: QMetaType): unknown {
  const result = findConverter(type, to)?.(data);
  return result instanceof Overflow ? undefined : result;
}

/** The content after `QVariant.convert`: on failure, a null variant of the type. */
export function converted(typed: TypedValue, to: QMetaType): { typed: TypedValue; ok: boolean } {
  if (isSameType(typed.type, to)) return { typed, ok: to.isValid() };
  const hasValue = !typed.isNull || typed.type.kind === 'null';
  const result = hasValue ? findConverter(typed.type, to)?.(typed.data) : undefined;
  const ok = result !== undefined && !(result instanceof Overflow);
  return { typed: new TypedValue(to, ok ? result : (result?.data ?? storedDefault(to)), !ok), ok };
}

/** The type of QSequentialIterable or QAssociativeIterable. */
export interface ViewType {
  /** `undefined` if there is no view of that type. */
  viewerOf(type: QMetaType): ((container: never) => unknown) | undefined;
}

export function isViewType(type: QMetaType): type is QMetaType & ViewType {
  return 'viewerOf' in type;
}

/** A view shows a value as another type, and changes made through the view reach the value. */
export function findViewer(from: QMetaType, to: QMetaType): ((value: never) => unknown) | undefined {
  const own = views.get(from, to)?.run;
  return own ?? (isViewType(to) ? to.viewerOf(from) : to.kind === 'object' ? objectConverter(from, to) : undefined);
}

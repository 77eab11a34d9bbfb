// Qt converts an enum by its keys to and from text, and otherwise as a 64-bit integer.
import type { EnumType } from '../enum-type.js';
import type { EnumValue, QMetaEnum } from '../meta-enum.js';
import type { QMetaType } from '../meta-type.js';
import { t } from '../t.js';
import { asText, castInteger, textOf, TEXTS } from './number-conversions.js';
import type { Converter, FindConverter } from './convert.js';

export function isEnum(type: QMetaType): boolean {
  return type.underlyingType().isValid();
}

/** QCborSimpleType has no keys. */
function enumeratorOf(type: QMetaType): QMetaEnum | undefined {
  return type.kind === 'enum' ? (type as EnumType<number>).enumerator() : undefined;
}

export function fromEnum(from: QMetaType, to: QMetaType, find: FindConverter): Converter | undefined {
  const meta = enumeratorOf(from);
  if (meta?.representation === 'string') return find(t.string, to);
  if (TEXTS.includes(to.name()) && !isEnum(to)) {
    return (value) => {
      const keys = meta?.[meta.isFlag() ? 'valueToKeys' : 'valueToKey'](value as EnumValue);
      return meta && asText(keys ?? null, to.name());
    };
  }
  const fromInteger = find(t.int64, to);
  return fromInteger && ((value) => fromInteger(BigInt.asIntN(64, BigInt(value as number))));
}

export function toEnum(from: QMetaType, to: QMetaType, find: FindConverter): Converter | undefined {
  const meta = enumeratorOf(to);
  const isText = TEXTS.includes(from.name());
  if (meta?.representation === 'string') {
    const lookUp = (text: string): unknown => (meta.valueToKey(text) === undefined ? meta.lookUpKeys(text) : text);
    return isText ? (text) => lookUp(textOf(text as string)) : undefined;
  }
  const toInteger = find(from, t.int64);
  if (toInteger === undefined) return undefined;
  return (data) => {
    if (isText && meta === undefined) return undefined;
    const integer = (isText ? meta!.lookUpKeys(textOf(data as string)) : undefined) ?? toInteger(data);
    if (integer === undefined) return undefined;
    const value = castInteger(BigInt(integer as bigint), to.underlyingType().name());
    return meta?.representation === 'bigint' ? value : Number(value);
  };
}

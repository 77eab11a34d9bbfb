// Qt's `==` and ordering of variants.
import { member } from '../../support/values.js';
import { listsEqual, mapsEqual, setsEqual } from '../containers.js';
import type { QMetaType } from '../meta-type.js';
import { lexicalOrder, naturalOrder, type Ordering } from '../order.js';
import type { RecordType } from '../record-type.js';
import { t } from '../t.js';
import { instantOrder, type QDateTime } from '../values/date-time.js';
import type { Value } from '../values/value.js';
import type { QVariantPair } from '../values/variant-pair.js';
import { convertTyped } from './convert.js';
import { formOf, partsOf, type TypedValue } from './typed-value.js';
import { NUMBERS, REALS } from './number-conversions.js';
import { toNative } from './to-native.js';

/** Qt compares a string with a number as a number too. */
function isNumeric({ type }: TypedValue): boolean {
  return type.kind === 'string' || (type.kind !== 'enum' && NUMBERS.includes(type.name()));
}

/** The type in which C++ would compare the two. */
function promoted(names: string[]): QMetaType {
  if (names.some((name) => REALS.includes(name))) return t.double;
  if (names.includes('qulonglong') || names.includes('ulong')) return t.uint64;
  if (names.includes('qlonglong') || names.includes('long')) return t.int64;
  return names.includes('uint') ? t.uint : t.int;
}

/** A string that is compared with a bool is read as a bool: `true`, `false`, or an integer. */
function truthOf(typed: TypedValue): boolean | undefined {
  if (typeof typed.data === 'boolean') return typed.data;
  if (typed.data === 'true' || typed.data === 'false') return typed.data === 'true';
  const number = convertTyped(typed, t.int64);
  return number === undefined ? undefined : number !== 0n;
}

function numericOrder(a: TypedValue, b: TypedValue): Ordering {
  const kinds = [a.type.kind, b.type.kind];
  if (kinds.includes('bool') && kinds.includes('string')) return naturalOrder(truthOf(a), truthOf(b));
  const type = promoted([a.type.name(), b.type.name()]);
  const [x, y] = [a, b].map((typed) => convertTyped(typed, type)) as [number?, number?];
  if (x === undefined || y === undefined) return undefined;
  return naturalOrder(x, y);
}

function storedEqual(type: QMetaType, a: unknown, b: unknown): boolean {
  const part = (index: 0 | 1) => (x: unknown, y: unknown) => storedEqual(partsOf(type)[index], x, y);
  switch (formOf(type)) {
    case 'variant':
      return variantsEqual(a as TypedValue, b as TypedValue);
    case 'pair':
      return listsEqual(
        (a as QVariantPair).toArray() as TypedValue[],
        (b as QVariantPair).toArray() as TypedValue[],
        variantsEqual,
      );
    case 'list':
      return listsEqual(a as unknown[], b as unknown[], part(0));
    case 'set':
      return setsEqual(a as Set<unknown>, b as Set<unknown>, part(0));
    case 'map':
      return mapsEqual(a as Map<unknown, unknown>, b as Map<unknown, unknown>, part(0), part(1));
    case 'record':
      return (type as RecordType).fields.every(({ name, constraint }) =>
        storedEqual(constraint.type.resolved(), member(a as object, name), member(b as object, name)),
      );
    case 'nullable':
    case 'optional':
      return a === type.defaultValue() || b === type.defaultValue() ? a === b : part(0)(a, b);
    case 'value':
    case 'dateTime':
      return (a as Value).equals(b as Value);
    case 'number':
      return a === b;
    default:
      return type.equals(toNative(type, a), toNative(type, b));
  }
}

function storedOrder(type: QMetaType, a: unknown, b: unknown): Ordering {
  if (!type.isOrdered()) return undefined;
  if (type.kind === 'list')
    return lexicalOrder(a as unknown[], b as unknown[], (x, y) => storedOrder(partsOf(type)[0], x, y));
  if (formOf(type) !== 'dateTime') return type.compare(toNative(type, a), toNative(type, b));
  return instantOrder(a as QDateTime, b as QDateTime);
}

function haveSameType(a: TypedValue, b: TypedValue): boolean {
  return a.type.name() === b.type.name() || (a.type.kind === 'object' && b.type.kind === 'object');
}

export function variantsEqual(a: TypedValue, b: TypedValue): boolean {
  if (haveSameType(a, b)) return storedEqual(a.type, a.data, b.data);
  return isNumeric(a) && isNumeric(b) && numericOrder(a, b) === 0;
}

export function variantOrder(a: TypedValue, b: TypedValue): Ordering {
  if (haveSameType(a, b)) return storedOrder(a.type, a.data, b.data);
  return isNumeric(a) && isNumeric(b) ? numericOrder(a, b) : undefined;
}

import { isObject, isPlainObject, MAX_NESTING, member, prototypeOf, setEntry } from '../support/values.js';
import { isTextValue, UNITS } from '../text/protocol.js';
import { typeOfInstance } from './class-type.js';
import { listsEqual, mapsEqual, setsEqual } from './containers.js';
import { NamedType, type QMetaType } from './meta-type.js';
import { isRefusal } from './refusal.js';
import { isSameType } from './registry.js';
import { scalars } from './scalars.js';
import { traits } from './traits.js';

/** The type of a value that is copied and compared whole. */
function leafTypeOf(value: object): QMetaType | undefined {
  if (value instanceof Date) return scalars.dateTime;
  if (value instanceof Uint8Array) return scalars.bytes;
  const type = typeOfInstance(value);
  return type === undefined || isRefusal(type.accept(value, false, 0)) ? undefined : type;
}

/** One comparison or copy. Values may be cyclic, also by way of `@metatype` fields, so visits are remembered. */
const walk = { seen: new Map<object, unknown>(), depth: 0 };

function descend<T>(visit: () => T): T {
  walk.depth++;
  try {
    return visit();
  } finally {
    if (--walk.depth === 0) walk.seen.clear();
  }
}

function contentsEqual(a: object, b: object): boolean {
  if (Array.isArray(a)) return Array.isArray(b) && listsEqual<unknown>(a, b, deepEquals);
  if (a instanceof Set) return b instanceof Set && setsEqual<unknown>(a, b, deepEquals);
  if (a instanceof Map) return b instanceof Map && mapsEqual<unknown, unknown>(a, b, deepEquals, deepEquals);
  if (isPlainObject(a) && isPlainObject(b)) {
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return false;
    return keys.every((key) => Object.hasOwn(b, key) && deepEquals(a[key], b[key]));
  }
  const type = leafTypeOf(a);
  return type !== undefined && isSameType(type, leafTypeOf(b) ?? variantType) && type.equals(a, b);
}

function deepEquals(a: unknown, b: unknown): boolean {
  if (a === b || (a !== a && b !== b)) return true;
  if (isTextValue(a)) return deepEquals(a[UNITS](), b);
  if (isTextValue(b)) return deepEquals(a, b[UNITS]());
  if (!isObject(a) || !isObject(b) || walk.depth > MAX_NESTING) return false;
  if (walk.seen.get(a) === b) return true;
  walk.seen.set(a, b);
  return descend(() => contentsEqual(a, b));
}

function copyContents(value: object): unknown {
  const remember = <T>(copy: T): T => (walk.seen.set(value, copy), copy);
  if (Array.isArray(value)) {
    const list = remember<unknown[]>([]);
    for (const item of value) list.push(deepCopy(item));
    return list;
  }
  if (value instanceof Set) {
    const set = remember(new Set());
    for (const item of value) set.add(deepCopy(item));
    return set;
  }
  if (value instanceof Map) {
    const map = remember(new Map());
    for (const [key, item] of value) map.set(deepCopy(key), deepCopy(item));
    return map;
  }
  if (isPlainObject(value)) {
    const object = remember(Object.create(prototypeOf(value)) as Record<string, unknown>);
    for (const key of Object.keys(value)) setEntry(object, key, deepCopy(member(value, key)));
    return object;
  }
  if (isTextValue(value)) return remember(new (value.constructor as new (original: object) => object)(value));
  remember(value);
  return remember(leafTypeOf(value)?.copy(value) ?? value);
}

function deepCopy(value: unknown): unknown {
  if (!isObject(value) || walk.depth > MAX_NESTING) return value;
  return walk.seen.get(value) ?? descend(() => copyContents(value));
}

/** Holds anything. Data is copied and compared by value, and other objects by identity. */
class VariantType extends NamedType {
  readonly kind = 'variant';

  accept(value: unknown): unknown {
    return value;
  }

  override equals(a: unknown, b: unknown): boolean {
    return deepEquals(a, b);
  }

  override copy(value: unknown): unknown {
    return deepCopy(value);
  }
}

export const variantType: QMetaType = new VariantType('QVariant', traits(32));

// Access to JavaScript's own containers.
import { isObject, setEntry } from '../../support/values.js';
import { typeOfToken } from '../class-type.js';
import type { QMetaType } from '../meta-type.js';
import { customRulesOf, type CustomRules } from '../system/custom-type.js';
import { inferType, typedArrayItem } from '../system/lookup.js';
import { t } from '../t.js';
import { partsOf } from '../variant/held.js';
import { unwrapped } from '../wrappers.js';

export type Sequence = NonNullable<CustomRules['sequence']>;
export type Association = NonNullable<CustomRules['association']>;

/** A typed array cannot grow or shrink. */
function fixedAccess(valueType: QMetaType): Sequence {
  return {
    valueType,
    values: (array: unknown[]) => array,
    size: (array: unknown[]) => array.length,
    at: (array: unknown[], index) => array[index],
    set: (array: unknown[], index, value) => void (array[index] = value),
  };
}

function arrayAccess(valueType: QMetaType): Sequence {
  return {
    ...fixedAccess(valueType),
    insert: (array: unknown[], index, value) => void array.splice(index, 0, value),
    erase: (array: unknown[], index, count) => void array.splice(index, count),
  };
}

/** A Set or Map finds objects by identity, where Qt finds them by value. */
function ownKey(container: Set<unknown> | Map<unknown, unknown>, type: QMetaType, key: unknown): unknown {
  if (!isObject(key) || container.has(key)) return key;
  return [...container.keys()].find((own) => isObject(own) && type.equals(own, key)) ?? key;
}

function setAccess(valueType: QMetaType): Sequence {
  return {
    valueType,
    values: (set: Set<unknown>) => set,
    size: (set: Set<unknown>) => set.size,
    clear: (set: Set<unknown>) => set.clear(),
    add: (set: Set<unknown>, value) => void set.add(ownKey(set, valueType, value)),
    remove: (set: Set<unknown>, value) => void set.delete(ownKey(set, valueType, value)),
  };
}

type Keyed = Map<unknown, unknown> | Record<string, unknown>;

/** A plain object counts as a map with text keys. */
function mapAccess(keyType: QMetaType, mappedType: QMetaType): Association {
  const has = (map: Keyed, key: unknown): boolean =>
    map instanceof Map ? map.has(ownKey(map, keyType, key)) : Object.hasOwn(map, key as string);
  const remove = (map: Keyed, key: unknown): unknown =>
    map instanceof Map ? map.delete(ownKey(map, keyType, key)) : delete map[key as string];
  return {
    keyType,
    mappedType,
    has,
    delete: remove,
    entries: (map: Keyed) => (map instanceof Map ? map : Object.entries(map)),
    size: (map: Keyed) => (map instanceof Map ? map.size : Object.keys(map).length),
    clear: (map: Keyed) => (map instanceof Map ? map.clear() : Object.keys(map).forEach((key) => remove(map, key))),
    get: (map: Keyed, key) =>
      map instanceof Map ? map.get(ownKey(map, keyType, key)) : has(map, key) ? map[key as string] : undefined,
    set: (map: Keyed, key, value) =>
      map instanceof Map ? map.set(ownKey(map, keyType, key), value) : setEntry(map, key as string, value),
  };
}

function typeOf(tokenOrContainer: unknown): QMetaType | undefined {
  const type = typeOfToken(tokenOrContainer) ?? inferType(tokenOrContainer);
  return type && unwrapped(type);
}

/** @param source - A type token, a typed array's class, or a container itself. */
export function sequenceAccess(source: unknown): Sequence | undefined {
  const isArrayClass = typeof source === 'function' && 'BYTES_PER_ELEMENT' in source;
  const item = typedArrayItem(isArrayClass ? new (source as Uint8ArrayConstructor)(0) : source);
  const type = typeOf(source);
  if (item !== undefined || type?.kind === 'bytes') return fixedAccess(item ?? t.uchar);
  if (type?.kind === 'list' || type?.kind === 'set')
    return (type.kind === 'list' ? arrayAccess : setAccess)(partsOf(type)[0]);
  return type && customRulesOf(type)?.sequence;
}

/** @param source - A type token or a container itself. */
export function associationAccess(source: unknown): Association | undefined {
  if (source instanceof Map) return mapAccess(t.variant, t.variant);
  const type = typeOf(source);
  return type?.kind === 'map' ? mapAccess(...partsOf(type)) : type && customRulesOf(type)?.association;
}

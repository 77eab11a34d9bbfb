// Access to JavaScript's own containers.
import { isPlainObject, setEntry } from '../../support/values.js';
import { typeOfToken } from '../class-type.js';
import type { QMetaType } from '../meta-type.js';
import { mismatch } from '../refusal.js';
import { customRulesOf, type CustomRules } from '../system/custom-type.js';
import { inferType, typedArrayItem } from '../system/lookup.js';
import { t } from '../t.js';
import { partsOf } from '../variant/typed-value.js';
import { unwrapped } from '../wrappers.js';
import { keyAt, existingKey } from './key-index.js';

type SequenceRules = NonNullable<CustomRules['sequence']> & {
  /** For a container without random access, a faster way to a position than counting. */
  nth?(container: object, index: number): unknown;
};
type AssociationRules = NonNullable<CustomRules['association']>;

interface Guard {
  /** Throws if the argument is not this kind of container. */
  check(container: unknown): void;
}

export type Sequence = SequenceRules & Guard;
export type Association = AssociationRules & Guard;

/** The same access, whose functions first check the container that they are given. */
function guarded<Rules extends object>(
  rules: Rules,
  expected: string,
  fits: (given: unknown) => boolean,
): Rules & Guard {
  const check = (container: unknown): void => {
    if (!fits(container)) throw mismatch(expected, container).toError('The container');
  };
  const guard =
    (operation: (...args: unknown[]) => unknown) =>
    (...args: unknown[]) => {
      check(args[0]);
      return operation.apply(rules, args);
    };
  const members = Object.entries(rules).map(([name, own]: [string, unknown]) => [
    name,
    typeof own === 'function' ? guard(own as () => unknown) : own,
  ]);
  return { ...(Object.fromEntries(members) as Rules), check };
}

function registeredAccess<Kind extends 'sequence' | 'association'>(
  type: QMetaType | undefined,
  kind: Kind,
): (NonNullable<CustomRules[Kind]> & Guard) | undefined {
  const rules = type && customRulesOf(type);
  const access = rules?.[kind];
  return access && guarded(access, `a ${type!.name()}`, (given) => given instanceof rules.Class);
}

/** A typed array cannot grow or shrink. */
function fixedAccess(valueType: QMetaType): SequenceRules {
  return {
    valueType,
    values: (array: unknown[]) => array,
    size: (array: unknown[]) => array.length,
    at: (array: unknown[], index) => array[index],
    set: (array: unknown[], index, value) => void (array[index] = value),
  };
}

function arrayAccess(valueType: QMetaType): SequenceRules {
  return {
    ...fixedAccess(valueType),
    insert: (array: unknown[], index, value) => void array.splice(index, 0, value),
    erase: (array: unknown[], index, count) => void array.splice(index, count),
  };
}

function setAccess(valueType: QMetaType): SequenceRules {
  return {
    valueType,
    values: (set: Set<unknown>) => set,
    size: (set: Set<unknown>) => set.size,
    nth: keyAt,
    clear: (set: Set<unknown>) => set.clear(),
    add: (set: Set<unknown>, value) => void set.add(existingKey(set, valueType, value)),
    remove: (set: Set<unknown>, value) => void set.delete(existingKey(set, valueType, value)),
  };
}

type Keyed = Map<unknown, unknown> | Record<string, unknown>;

/** A plain object counts as a map with text keys. */
function mapAccess(keyType: QMetaType, mappedType: QMetaType): AssociationRules {
  const has = (map: Keyed, key: unknown): boolean =>
    map instanceof Map ? map.has(existingKey(map, keyType, key)) : Object.hasOwn(map, key as string);
  const remove = (map: Keyed, key: unknown): unknown =>
    map instanceof Map ? map.delete(existingKey(map, keyType, key)) : delete map[key as string];
  return {
    keyType,
    mappedType,
    has,
    delete: remove,
    entries: (map: Keyed) => (map instanceof Map ? map : Object.entries(map)),
    size: (map: Keyed) => (map instanceof Map ? map.size : Object.keys(map).length),
    clear: (map: Keyed) => (map instanceof Map ? map.clear() : Object.keys(map).forEach((key) => remove(map, key))),
    get: (map: Keyed, key) =>
      map instanceof Map ? map.get(existingKey(map, keyType, key)) : has(map, key) ? map[key as string] : undefined,
    set: (map: Keyed, key, value) =>
      map instanceof Map ? map.set(existingKey(map, keyType, key), value) : setEntry(map, key as string, value),
  };
}

function typeOf(tokenOrContainer: unknown): QMetaType | undefined {
  const type = typeOfToken(tokenOrContainer) ?? inferType(tokenOrContainer);
  return type && unwrapped(type);
}

/** @param source - A type token, a typed array's class, or a container itself. */
export function sequenceAccess(source: unknown): Sequence | undefined {
  const isArrayClass = typeof source === 'function' && 'BYTES_PER_ELEMENT' in source;
  const type = typeOf(source);
  const item =
    type?.kind === 'bytes' ? t.uchar : typedArrayItem(isArrayClass ? new (source as Uint8ArrayConstructor)(0) : source);
  if (item !== undefined) {
    return guarded(fixedAccess(item), `a typed array of ${item.name()}`, (given) => typedArrayItem(given) === item);
  }
  if (type?.kind === 'list') return guarded(arrayAccess(partsOf(type)[0]), 'an array', Array.isArray);
  if (type?.kind === 'set') return guarded(setAccess(partsOf(type)[0]), 'a Set', (given) => given instanceof Set);
  return registeredAccess(type, 'sequence');
}

/** @param source - A type token or a container itself. */
export function associationAccess(source: unknown): Association | undefined {
  const type = source instanceof Map ? t.map(t.variant, t.variant) : typeOf(source);
  if (type?.kind !== 'map') return registeredAccess(type, 'association');
  const fits = (given: unknown): boolean => given instanceof Map || isPlainObject(given);
  return guarded(mapAccess(...partsOf(type)), 'a Map or a plain object', fits);
}

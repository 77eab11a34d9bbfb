import { isPlainObject, member } from './values.js';

/** JSON has no bigint, Set, Map or bytes, and would throw on the first and garble the others. */
export function jsonValue(value: unknown, enclosing: readonly unknown[] = []): unknown {
  if (typeof value === 'bigint') return String(value);
  if (enclosing.includes(value)) return value;
  const convert = (item: unknown): unknown => jsonValue(item, [...enclosing, value]);
  if (value instanceof Set || value instanceof Uint8Array) return [...(value as Iterable<unknown>)].map(convert);
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => [convert(key), convert(item)]);
    return entries.every(([key]) => typeof key !== 'object') ? Object.fromEntries(entries) : entries;
  }
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([key, item]): [string, unknown] => [key, convert(item)]);
  if (entries.every(([key, item]) => Object.is(item, member(value, key)))) return value;
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

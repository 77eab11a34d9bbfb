/** How deep lists, maps and structures may nest, in memory and in a stream. */
export const MAX_NESTING = 128;

/** The method that `console.log` asks for in Node. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

const MAX_QUOTED_LENGTH = 60;

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** An object literal or `Object.create(null)`, from any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype = prototypeOf(value);
  return prototype === null || prototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof (value as { then?: unknown }).then === 'function';
}

export function prototypeOf(value: object): object | null {
  return Object.getPrototypeOf(value) as object | null;
}

/** `object[key]`, for a key that is known only at run time. */
export function member(object: object, key: PropertyKey): unknown {
  return (object as Record<PropertyKey, unknown>)[key];
}

/** Adds an entry to a plain object. Unlike assignment, this stores `__proto__` as data. */
export function setEntry(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else defineField(target, key, value);
}

/** Defines an own field, past any setter of that name. */
export function defineField(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Defines a member that does not enumerate, as a class defines its methods. */
export function defineHidden(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, configurable: true });
}

/** A short, single-line form of a value for error messages. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return value.name === '' ? 'a function' : `the function or class ${value.name}`;
  if (!isObject(value)) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (isPlainObject(value)) return 'a plain object';
  return `an instance of ${(value.constructor as { name?: string } | undefined)?.name || 'a nameless class'}`;
}

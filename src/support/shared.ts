// The "v2" in our `Symbol.for` keys versions the internal layout of objects, types and the registry.
// Copies of qmeta with the same number work on each other's objects; raise it when that layout changes.
const REGISTRY = Symbol.for('qmeta.v2');

/** State that every entry point and every installed copy of qmeta shares. The first to ask creates it. */
export function shared<T>(name: string, create: () => T): T {
  const host = globalThis as { [REGISTRY]?: Map<string, unknown> };
  const registry = (host[REGISTRY] ??= new Map<string, unknown>());
  if (!registry.has(name)) registry.set(name, create());
  return registry.get(name) as T;
}

/**
 * Makes `instanceof Class` true for the instances of the same class in another copy of qmeta.
 * It also restores the name, which messages show and bundlers change.
 */
export function brand(Class: { prototype: object }, name: string): void {
  const mark = Symbol.for(`qmeta.v2.${name}`);
  Object.defineProperty(Class, 'name', { value: name });
  Object.defineProperty(Class.prototype, mark, { value: true });
  Object.defineProperty(Class, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      if (this !== Class) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && mark in value;
    },
  });
}

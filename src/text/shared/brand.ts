const markOf = (name: string): symbol => Symbol.for(`qmeta.v2.${name}`);

/** Whether `value` is an instance of the class of that name, from any copy of qmeta. */
export function hasBrand(value: unknown, name: string): boolean {
  return typeof value === 'object' && value !== null && markOf(name) in value;
}

/** Makes `instanceof` hold across copies of qmeta, and pins the class name for messages, as bundlers change it. */
export function brandText(Class: { prototype: object }, name: string): void {
  const mark = markOf(name);
  function hasInstance(this: unknown, value: unknown): boolean {
    if (this !== Class) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && mark in value;
  }
  Object.defineProperties(Class, { name: { value: name }, [Symbol.hasInstance]: { value: hasInstance } });
  Object.defineProperties(Class.prototype, { [mark]: { value: true }, [Symbol.toStringTag]: { value: name } });
}

/** Qt's `QPartialOrdering`: less, equivalent, greater, or `undefined` for unordered. */
export type Ordering = -1 | 0 | 1 | undefined;

/** The order that `<` gives: of numbers, bigints, strings, booleans and dates. */
export function naturalOrder<T>(a: T, b: T): Ordering {
  return a < b ? -1 : a > b ? 1 : a <= b ? 0 : undefined;
}

/** The first items that differ decide, and then the lengths. */
export function lexicalOrder<T>(a: ArrayLike<T>, b: ArrayLike<T>, order: (a: T, b: T) => Ordering): Ordering {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const result = order(a[i] as T, b[i] as T);
    if (result !== 0) return result;
  }
  return naturalOrder(a.length, b.length);
}

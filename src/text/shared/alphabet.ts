/** UTF-16 text or bytes. */
export type Units = string | Uint8Array;

/** The primitives that differ between text and bytes. The algorithms built on them are the same for both. */
export interface Alphabet<U extends Units> {
  /** An argument, as units of this kind. */
  from(where: string, name: string, value: unknown): U;
  /** An argument that must be a single unit. */
  one(where: string, name: string, value: unknown): U;
  codeAt(units: U, index: number): number;
  isSpace(code: number): boolean;
  /** Copies nothing. */
  slice(units: U, start: number, end: number): U;
  /** `from` is within the units or at their end, as it is for `findBack`. */
  find(units: U, needle: U, from: number): number;
  findBack(units: U, needle: U, from: number): number;
  compare(a: U, b: U): -1 | 0 | 1;
  /** Case-folds the units, without changing any position. */
  fold(units: U): U;
  join(where: string, parts: readonly U[], separator?: U): U;
  repeat(where: string, units: U, times: number): U;
}

export function joinedSize(parts: readonly Units[], separator: Units = ''): number {
  return parts.reduce((size, part) => size + part.length, separator.length * Math.max(0, parts.length - 1));
}

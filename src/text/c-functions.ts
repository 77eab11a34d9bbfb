// The C-style functions on zero-terminated strings. They take the end of the data as a terminator too.
import { isNullText } from './protocol.js';
import { BYTES } from './shared/byte-alphabet.js';
import { integer } from './shared/checks.js';
import { leadingBytes, type BytesLike } from './shared/inputs.js';
import { compare } from './shared/search.js';

/** A `const char *`: it ends at its first zero byte, and `null` is the null pointer. */
export type CStringLike = BytesLike | null;

/** What comes before the terminator, and at most `max` bytes of it; not copied. */
export function terminated(where: string, text: unknown, max = Infinity): Uint8Array {
  const bytes = leadingBytes(where, text).subarray(0, max);
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function compareTerminated(where: string, a: unknown, b: unknown, folds: boolean, max?: number): -1 | 0 | 1 {
  const order = compare(BYTES, terminated(where, a, max), terminated(where, b, max), folds);
  return isNullText(a) === isNullText(b) ? order : isNullText(a) ? -1 : 1;
}

/** The number of bytes before the first zero; 0 for `null`. */
export function qstrlen(text: CStringLike): number {
  return terminated('qstrlen()', text).length;
}

/** `qstrlen`, but at most `max`. */
export function qstrnlen(text: CStringLike, max: number): number {
  return terminated('qstrnlen()', text, integer('qstrnlen()', 'the length', max, 0)).length;
}

/** Compares by unsigned bytes. Null comes before every string, the empty one included. */
export function qstrcmp(a: CStringLike, b: CStringLike): -1 | 0 | 1 {
  return compareTerminated('qstrcmp()', a, b, false);
}

/** `qstrcmp` on at most `max` bytes. */
export function qstrncmp(a: CStringLike, b: CStringLike, max: number): -1 | 0 | 1 {
  return compareTerminated('qstrncmp()', a, b, false, integer('qstrncmp()', 'the length', max, 0));
}

/** `qstrcmp` without regard to the case of ASCII letters. */
export function qstricmp(a: CStringLike, b: CStringLike): -1 | 0 | 1 {
  return compareTerminated('qstricmp()', a, b, true);
}

/** `qstricmp` on at most `max` bytes. */
export function qstrnicmp(a: CStringLike, b: CStringLike, max: number): -1 | 0 | 1 {
  return compareTerminated('qstrnicmp()', a, b, true, integer('qstrnicmp()', 'the length', max, 0));
}

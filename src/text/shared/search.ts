// Searching and comparing, with or without regard to case.
import type { Alphabet, Units } from './alphabet.js';

export type Range = readonly [start: number, end: number];

/** Case is folded in growing windows, so that a search's cost follows the distance scanned, not the text's size. */
const FIRST_WINDOW = 64;

function foldedSlice<U extends Units>(alphabet: Alphabet<U>, units: U, start: number, end: number): U {
  // One more unit on each side, as a surrogate pair folds only when it is whole.
  const outer = Math.max(0, start - 1);
  return alphabet.slice(alphabet.fold(alphabet.slice(units, outer, end + 1)), start - outer, end - outer);
}

export function find<U extends Units>(
  alphabet: Alphabet<U>,
  units: U,
  needle: U,
  from: number,
  folds: boolean,
): number {
  if (from + needle.length > units.length) return -1;
  if (!folds) return alphabet.find(units, needle, from);
  const wanted = alphabet.fold(needle);
  for (let start = from, span = FIRST_WINDOW + needle.length; start <= units.length; start += span, span *= 2) {
    const found = alphabet.find(foldedSlice(alphabet, units, start, start + span + needle.length), wanted, 0);
    if (found >= 0) return start + found;
  }
  return -1;
}

export function findBack<U extends Units>(
  alphabet: Alphabet<U>,
  units: U,
  needle: U,
  from: number,
  folds: boolean,
): number {
  let last = Math.min(from, units.length - needle.length);
  if (last < 0) return -1;
  if (!folds) return alphabet.findBack(units, needle, last);
  const wanted = alphabet.fold(needle);
  for (let span = FIRST_WINDOW + needle.length; last >= 0; last -= span, span *= 2) {
    const start = Math.max(0, last - span);
    const found = alphabet.findBack(foldedSlice(alphabet, units, start, last + needle.length), wanted, last - start);
    if (found >= 0) return start + found;
  }
  return -1;
}

export function matchesAt<U extends Units>(
  alphabet: Alphabet<U>,
  units: U,
  needle: U,
  at: number,
  folds: boolean,
): boolean {
  const end = at + needle.length;
  return at >= 0 && end <= units.length && compare(alphabet, alphabet.slice(units, at, end), needle, folds) === 0;
}

export function compare<U extends Units>(alphabet: Alphabet<U>, a: U, b: U, folds: boolean): -1 | 0 | 1 {
  return folds ? alphabet.compare(alphabet.fold(a), alphabet.fold(b)) : alphabet.compare(a, b);
}

/** Visits each match from left to right. The next one starts at least `stride` units later. */
function eachMatch<U extends Units>(
  alphabet: Alphabet<U>,
  [units, needle]: readonly [U, U],
  folds: boolean,
  stride: number,
  visit: (at: number) => void,
): void {
  if (folds) [units, needle] = [alphabet.fold(units), alphabet.fold(needle)];
  for (let at = -stride; (at = find(alphabet, units, needle, at + stride, false)) >= 0;) visit(at);
}

/** Matches that overlap count as well. */
export function countMatches<U extends Units>(alphabet: Alphabet<U>, units: U, needle: U, folds: boolean): number {
  let count = 0;
  eachMatch(alphabet, [units, needle], folds, 1, () => count++);
  return count;
}

/** The matches that do not overlap. An empty needle matches before each unit, and at the end. */
export function matchRanges<U extends Units>(alphabet: Alphabet<U>, units: U, needle: U, folds: boolean): Range[] {
  const ranges: Range[] = [];
  eachMatch(alphabet, [units, needle], folds, needle.length || 1, (at) => ranges.push([at, at + needle.length]));
  return ranges;
}

// Operations that build new text or bytes from existing content, such as replacing, padding and repeating.
import type { Alphabet, Units } from './alphabet.js';
import { boolean, integer } from './checks.js';
import { matchRanges, type Range } from './search.js';

/** What lies before, between and after the ranges. */
export function partsAround<U extends Units>(alphabet: Alphabet<U>, units: U, ranges: readonly Range[]): U[] {
  const parts = ranges.map(([start], i) => alphabet.slice(units, ranges[i - 1]?.[1] ?? 0, start));
  parts.push(alphabet.slice(units, ranges.at(-1)?.[1] ?? 0, units.length));
  return parts;
}

/** The units with every match replaced, or `undefined` if that changes nothing. */
export function replaced<U extends Units>(
  where: string,
  alphabet: Alphabet<U>,
  units: U,
  [before, after]: readonly [unknown, unknown],
  folds = false,
): U | undefined {
  const needle = alphabet.from(where, 'what to replace', before);
  const replacement = alphabet.from(where, 'the replacement', after);
  const ranges = needle.length + replacement.length === 0 ? [] : matchRanges(alphabet, units, needle, folds);
  return ranges.length === 0 ? undefined : alphabet.join(where, partsAround(alphabet, units, ranges), replacement);
}

export function trimmedRange<U extends Units>(alphabet: Alphabet<U>, units: U): Range {
  let [start, end] = [0, units.length];
  while (end > 0 && alphabet.isSpace(alphabet.codeAt(units, end - 1))) end--;
  while (start < end && alphabet.isSpace(alphabet.codeAt(units, start))) start++;
  return [start, end];
}

export function simplified<U extends Units>(where: string, alphabet: Alphabet<U>, units: U): U {
  const words: U[] = [];
  for (let start = 0, at = 0; at <= units.length; at++) {
    if (at < units.length && !alphabet.isSpace(alphabet.codeAt(units, at))) continue;
    if (at > start) words.push(alphabet.slice(units, start, at));
    start = at + 1;
  }
  return alphabet.join(where, words, alphabet.one(where, 'a space', ' '));
}

/** @param side - Where the units go. `undefined` comes back if they stay as they are. */
export function justified<U extends Units>(
  where: string,
  alphabet: Alphabet<U>,
  units: U,
  side: 'left' | 'right',
  [width, fill = ' ', truncate = false]: readonly unknown[],
): U | undefined {
  const size = integer(where, 'the width', width);
  const unit = alphabet.one(where, 'the fill', fill);
  if (boolean(where, 'truncate', truncate) && size >= 0 && size < units.length)
    return alphabet.join(where, [alphabet.slice(units, 0, size)]);
  if (size <= units.length) return undefined;
  const padding = alphabet.repeat(where, unit, size - units.length);
  return alphabet.join(where, side === 'left' ? [units, padding] : [padding, units]);
}

/** Qt's `repeated`: `null` for a count below one, and `undefined` if the units stay as they are. */
export function repeated<U extends Units>(
  where: string,
  alphabet: Alphabet<U>,
  units: U,
  times: unknown,
): U | null | undefined {
  const count = integer(where, 'the count', times);
  if (units.length === 0 || count === 1) return undefined;
  return count < 1 ? null : alphabet.repeat(where, units, count);
}

/** What `insert` adds, and where. Spaces fill the gap to a position past the end. */
export function insertion<U extends Units>(
  where: string,
  alphabet: Alphabet<U>,
  size: number,
  position: unknown,
  added: U,
): [at: number, added: U] {
  const at = integer(where, 'the position', position, 0);
  if (at <= size || added.length === 0) return [Math.min(at, size), added];
  const gap = alphabet.repeat(where, alphabet.one(where, 'a space', ' '), at - size);
  return [size, alphabet.join(where, [gap, added])];
}

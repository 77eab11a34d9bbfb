// Regular expressions, used as Qt's strings use them.
import { hasBrand } from './brand.js';
import { checkSize, MAX_TEXT_SIZE } from './limits.js';
import type { Range } from './search.js';

/** A RegExp, whose `g` and `y` flags and `lastIndex` play no part, or a QRegularExpression. */
export type PatternLike = RegExp | { toRegExp(): RegExp };

export function isPattern(value: unknown): value is PatternLike {
  if (typeof value !== 'object') return false;
  return Object.prototype.toString.call(value) === '[object RegExp]' || hasBrand(value, 'QRegularExpression');
}

function compile(pattern: PatternLike, folds = false): RegExp {
  const own = 'toRegExp' in pattern ? pattern.toRegExp() : pattern;
  return new RegExp(own, `${own.flags.replace(/[giy]/g, '')}g${folds || own.ignoreCase ? 'i' : ''}`);
}

function isInsidePair(text: string, at: number): boolean {
  return (text.codePointAt(at - 1) ?? 0) > 0xffff;
}

/** No search starts inside a surrogate pair, where the `u` flag would step back and find the same match again. */
function matchFrom(text: string, regExp: RegExp, from: number): RegExpExecArray | null {
  regExp.lastIndex = isInsidePair(text, from) ? from + 1 : from;
  return regExp.exec(text);
}

function* matches(text: string, regExp: RegExp, mayOverlap = false): Generator<RegExpExecArray> {
  for (let match = matchFrom(text, regExp, 0); match !== null;) {
    yield match;
    const end = match.index + (mayOverlap ? 1 : match[0].length || 1);
    // Without the `u` flag, a match may end inside a pair, and the next one takes the other half.
    regExp.lastIndex = end;
    match = match[0] === '' || mayOverlap ? matchFrom(text, regExp, end) : regExp.exec(text);
  }
}

export function findPattern(text: string, pattern: PatternLike, from: number): number {
  return matchFrom(text, compile(pattern), from)?.index ?? -1;
}

/** @param mayOverlap - Qt 3 tries every position; Qt 6 only looks at the matches of a search from the start. */
export function findPatternBack(text: string, pattern: PatternLike, from: number, mayOverlap = false): number {
  let last = -1;
  for (const { index } of matches(text, compile(pattern), mayOverlap)) {
    if (index > from) break;
    last = index;
  }
  return last;
}

/** Matches that overlap count as well. */
export function countPattern(text: string, pattern: PatternLike): number {
  let count = 0;
  for (const all = matches(text, compile(pattern), true); all.next().done !== true;) count++;
  return count;
}

export function patternRanges(text: string, pattern: PatternLike, folds: boolean): Range[] {
  return Array.from(matches(text, compile(pattern, folds)), (match) => [match.index, match.index + match[0].length]);
}

/** `\1` to `\99` stand for the groups that the pattern has. All else is literal. */
function expand(template: string, match: RegExpExecArray): string {
  return template.replace(/\\([1-9])(\d?)/g, (whole, first: string, second: string) => {
    if (Number(first + second) < match.length) return match[Number(first + second)] ?? '';
    return Number(first) < match.length ? (match[Number(first)] ?? '') + second : whole;
  });
}

export function replacePattern(where: string, text: string, pattern: PatternLike, template: string): string {
  let [result, end] = ['', 0];
  const add = (part: string): void => {
    checkSize(where, result.length + part.length, MAX_TEXT_SIZE);
    result += part;
  };
  for (const match of matches(text, compile(pattern))) {
    add(text.slice(end, match.index));
    add(expand(template, match));
    end = match.index + match[0].length;
  }
  add(text.slice(end));
  return result;
}

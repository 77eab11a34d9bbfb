import { UNITS } from '../protocol.js';
import type { CaseSensitivity } from '../qt.js';
import type { Units } from './alphabet.js';
import { ignoresCase, integer } from './checks.js';
import { Content, type Item } from './content.js';
import { trimmedRange } from './reshape.js';
import { compare, countMatches, find, findBack, matchesAt } from './search.js';

/** The read-only operations of the strings, byte arrays and views. `Needle` is what they search for. */
export abstract class Sequence<U extends Units, Needle> extends Content<U> {
  /** A new instance of the same class, from a slice of this one's units; without a slice, a copy. @internal */
  protected abstract derive(slice?: U | null): this;

  /** Truncates to `size` units, which is at most the current size. @internal */
  protected abstract shorten(size: number): void;

  /** A view refuses to `chop` or `truncate` beyond its ends, and slices of a null view are null. @internal */
  protected get isView(): boolean {
    return true;
  }

  size(): number {
    return this.length();
  }

  front(): Item<U> {
    return this.itemAt(this.checkedIndex('front', 0));
  }

  back(): Item<U> {
    return this.itemAt(this.checkedIndex('back', this.size() - 1));
  }

  first(): Item<U>;
  /** Throws if there are fewer units; `left` does not. */
  first(n: number): this;
  first(n?: number): this | Item<U> {
    return n === undefined ? this.front() : this.part(0, this.within('first', 'the count', n));
  }

  last(): Item<U>;
  /** Throws if there are fewer units; `right` does not. */
  last(n: number): this;
  last(n?: number): this | Item<U> {
    return n === undefined ? this.back() : this.part(this.size() - this.within('last', 'the count', n), this.size());
  }

  /** Throws for a range that is not inside; `mid` does not. */
  sliced(position: number, n?: number): this {
    const start = this.within('sliced', 'the position', position);
    const end = n === undefined ? this.size() : start + this.within('sliced', 'the count', n, this.size() - start);
    return this.part(start, end);
  }

  chopped(n: number): this {
    return this.part(0, this.size() - this.within('chopped', 'the count', n));
  }

  /** All of it if `n` is too large. A negative `n` gives all too, but of a QByteArray nothing. */
  left(n: number): this {
    return this.partOrCopy(0, this.clampedCount('left', n));
  }

  /** All of it if `n` is too large. A negative `n` gives all too, but of a QByteArray nothing. */
  right(n: number): this {
    return this.partOrCopy(this.size() - this.clampedCount('right', n), this.size());
  }

  /** As much of the range as is inside, or null if it lies outside. A negative `n` goes to the end. */
  mid(position: number, n = -1): this {
    const start = integer(this.where('mid'), 'the position', position);
    const end = integer(this.where('mid'), 'the count', n) < 0 ? Infinity : start + n;
    if (start > this.size() || (start < 0 && end <= 0 && end < this.size())) return this.derive(null);
    return this.partOrCopy(Math.max(0, start), Math.min(end, this.size()));
  }

  trimmed(): this {
    return this.partOrCopy(...trimmedRange(this.alphabet, this[UNITS]()));
  }

  chop(n: number): void {
    const count = this.isView ? this.within('chop', 'the count', n) : integer(this.where('chop'), 'the count', n);
    if (count > 0) this.shorten(Math.max(0, this.size() - count));
  }

  truncate(n: number): void {
    const size = this.isView ? this.within('truncate', 'the size', n) : integer(this.where('truncate'), 'the size', n);
    if (size < this.size()) this.shorten(Math.max(0, size));
  }

  /** -1 if there is no match. A negative `from` counts from the end, and throws if that is before the start. */
  indexOf(needle: Needle, from = 0, cs?: CaseSensitivity): number {
    const wanted = this.argument('indexOf', needle);
    return find(this.alphabet, this[UNITS](), wanted, this.searchStart(from), this.folds('indexOf', cs));
  }

  /** The last match that starts at `from` or before it, or -1. The second argument is never a case sensitivity. */
  lastIndexOf(needle: Needle, from: number = this.size(), cs?: CaseSensitivity): number {
    const [wanted, folds] = [this.argument('lastIndexOf', needle), this.folds('lastIndexOf', cs)];
    const start = this.backwardSearchStart(from);
    // From past the end, Qt finds a single unit and nothing else.
    if (start > this.size() && wanted.length !== 1) return -1;
    return findBack(this.alphabet, this[UNITS](), wanted, start, folds);
  }

  contains(needle: Needle, cs?: CaseSensitivity): boolean {
    return find(this.alphabet, this[UNITS](), this.argument('contains', needle), 0, this.folds('contains', cs)) >= 0;
  }

  /** Matches may overlap. Without a needle, the size. */
  count(needle?: Needle, cs?: CaseSensitivity): number {
    if (needle === undefined) return this.size();
    return countMatches(this.alphabet, this[UNITS](), this.argument('count', needle), this.folds('count', cs));
  }

  startsWith(needle: Needle, cs?: CaseSensitivity): boolean {
    const wanted = this.argument('startsWith', needle);
    const isMatch = matchesAt(this.alphabet, this[UNITS](), wanted, 0, this.folds('startsWith', cs));
    return isMatch && this.canHaveAffix(needle);
  }

  endsWith(needle: Needle, cs?: CaseSensitivity): boolean {
    const wanted = this.argument('endsWith', needle);
    const at = this.size() - wanted.length;
    return matchesAt(this.alphabet, this[UNITS](), wanted, at, this.folds('endsWith', cs)) && this.canHaveAffix(needle);
  }

  /** By the values of the units, not by any language. */
  compare(other: Exclude<Needle, number>, cs?: CaseSensitivity): -1 | 0 | 1 {
    return compare(this.alphabet, this[UNITS](), this.argument('compare', other), this.folds('compare', cs));
  }

  /** @internal */
  protected abstract canHaveAffix(needle: Needle): boolean;

  /** @internal */
  protected folds(member: string, cs: unknown): boolean {
    return cs !== undefined && ignoresCase(this.where(member), cs);
  }

  /** @internal */
  protected searchStart(from: number): number {
    // Fast path: a loop over all matches calls this for each match, so the usual case builds no error message.
    if (Number.isInteger(from) && from > 0) return from;
    return integer(this.where('indexOf'), 'from', from, -this.size()) < 0 ? from + this.size() : from + 0;
  }

  /** @internal */
  protected backwardSearchStart(from: number): number {
    return integer(this.where('lastIndexOf'), 'from', from) < 0 ? from + this.size() : from + 0;
  }

  private within(member: string, name: string, value: unknown, max = this.size()): number {
    return integer(this.where(member), name, value, 0, max);
  }

  /** @internal */
  protected clampedCount(member: string, n: number): number {
    return integer(this.where(member), 'the count', n) < 0 ? this.size() : Math.min(n, this.size());
  }

  private part(start: number, end: number): this {
    return this.derive(this.isView && this.isNull() ? null : this.alphabet.slice(this[UNITS](), start, end));
  }

  private partOrCopy(start: number, end: number): this {
    return end - start === this.size() ? this.derive() : this.part(start, end);
  }
}

import { QMetaError } from '../../support/error.js';
import { fromLatin1 } from '../latin1.js';
import { parseDouble, parseInteger } from '../number-text.js';
import { UNITS } from '../protocol.js';
import type { Alphabet, Units } from './alphabet.js';
import { integer } from './checks.js';
import { unitsIn } from './inputs.js';
import { withinMemory } from './limits.js';
import { quoted } from './quoted.js';

/** One unit: a string of length 1, or a byte from 0 to 255. */
export type Item<U extends Units> = U extends string ? string : number;

const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');
const MAX_FLOAT = 3.4028234663852886e38;

/**
 * What every text class has: its units, one by one or read as a number.
 * Where Qt sets `*ok` to false, a conversion gives `undefined`. A base of 0 goes by the prefix: `0x`, `0b` or `0`.
 */
export abstract class Content<U extends Units> implements Iterable<Item<U>> {
  declare readonly [Symbol.toStringTag]: string;

  /** Whether it was never given any content. A null value is also empty. */
  abstract isNull(): boolean;

  abstract toString(): string;

  /** @internal */
  abstract [UNITS](isKept?: boolean): U;

  /** @internal */
  protected abstract get alphabet(): Alphabet<U>;

  /** In UTF-16 units or in bytes. */
  length(): number {
    return this[UNITS]().length;
  }

  isEmpty(): boolean {
    return this.length() === 0;
  }

  /** Throws for an index out of range. */
  at(index: number): Item<U> {
    const isInside = Number.isInteger(index) && index >= 0 && index < this.length();
    return this.itemAt(isInside ? index : this.checkedIndex('at', index));
  }

  /** Qt's `==`: null equals empty. False for a value that is neither text nor bytes. */
  equals(other: unknown): boolean {
    if (unitsIn(other) === undefined) return false;
    return this.alphabet.compare(this[UNITS](), this.argument('equals', other)) === 0;
  }

  toShort(base?: number): number | undefined {
    return this.smallInteger('toShort', base, -0x8000, 0x7fff);
  }

  toUShort(base?: number): number | undefined {
    return this.smallInteger('toUShort', base, 0, 0xffff);
  }

  toInt(base?: number): number | undefined {
    return this.smallInteger('toInt', base, -0x80000000, 0x7fffffff);
  }

  toUInt(base?: number): number | undefined {
    return this.smallInteger('toUInt', base, 0, 0xffffffff);
  }

  /** A `long` has 64 bits, as on Linux and macOS. */
  toLong(base?: number): bigint | undefined {
    return this.bigInteger('toLong', base, true);
  }

  toULong(base?: number): bigint | undefined {
    return this.bigInteger('toULong', base, false);
  }

  toLongLong(base?: number): bigint | undefined {
    return this.bigInteger('toLongLong', base, true);
  }

  toULongLong(base?: number): bigint | undefined {
    return this.bigInteger('toULongLong', base, false);
  }

  toDouble(): number | undefined {
    const text = this.realText();
    const { value, ok } = parseDouble(text);
    return ok && (Number.isFinite(value) || /^[-+]?(inf|nan)$/.test(text)) ? value : undefined;
  }

  /** Rounded to 32 bits; `undefined` if that overflows or underflows. */
  toFloat(): number | undefined {
    const value = this.toDouble();
    if (value === undefined || value === 0 || !Number.isFinite(value)) return value;
    return Math.abs(value) > MAX_FLOAT ? undefined : Math.fround(value) || undefined;
  }

  /** The string or the bytes, which is what `Buffer.from` looks for. Do not write to the bytes. */
  valueOf(): U {
    return this[UNITS]();
  }

  /** Gives what `at` does, so a surrogate pair comes in two halves, as in Qt. */
  *[Symbol.iterator](): IterableIterator<Item<U>> {
    for (let i = 0; i < this.length(); i++) yield this.itemAt(i);
  }

  /** @internal */
  [INSPECT](): string {
    return `${this[Symbol.toStringTag]}(${this.isNull() ? 'null' : quoted(this[UNITS]())})`;
  }

  /** @internal */
  protected itemAt(index: number): Item<U> {
    return this[UNITS]()[index] as Item<U>;
  }

  /** One character for each unit. @internal */
  protected unitText(): string {
    const units = this[UNITS]();
    return typeof units === 'string' ? units : withinMemory(this[Symbol.toStringTag], () => fromLatin1(units));
  }

  /** What `toDouble` reads, in which `inf` and `nan` must be in lower case and have no space around them. @internal */
  protected realText(): string {
    return this.unitText();
  }

  /** A member's name for messages. @internal */
  protected where(member: string): string {
    return `${this[Symbol.toStringTag]}.${member}()`;
  }

  /** @internal */
  protected argument(member: string, value: unknown): U {
    return this.alphabet.from(this.where(member), 'the argument', value);
  }

  /** @internal */
  protected checkedIndex(member: string, index: unknown): number {
    if (!this.isEmpty()) return integer(this.where(member), 'the index', index, 0, this.length() - 1);
    throw new QMetaError('OUT_OF_RANGE', `${this.where(member)}: it is empty. Check isEmpty() first.`);
  }

  private bigInteger(member: string, base: unknown = 10, isSigned: boolean): bigint | undefined {
    const radix = base === 0 ? 0 : integer(this.where(member), 'a base other than 0', base, 2, 36);
    // Qt reads an integer as far as the first zero byte.
    return parseInteger(this.unitText().split('\0', 1)[0]!, isSigned, radix);
  }

  private smallInteger(member: string, base: unknown, min: number, max: number): number | undefined {
    const value = this.bigInteger(member, base, min < 0);
    return value !== undefined && value >= min && value <= max ? Number(value) : undefined;
  }
}

import { describeValue } from '../support/values.js';
import { NamedType } from './meta-type.js';
import { Refusal } from './refusal.js';
import { PRIMITIVE, traits } from './traits.js';

// Longer than any 64-bit integer or double in full, and short enough for BigInt() to be fast.
const MAX_NUMBER_TEXT = 40;

/** The number that `text` spells in decimal, if none of its digits would be lost. */
function numberFromText(text: string): number | bigint | undefined {
  if (text.length > MAX_NUMBER_TEXT || !/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return undefined;
  const value = Number(text);
  if (/^[-+]?\d+$/.test(text)) return Number.isSafeInteger(value) ? value : BigInt(text);
  const digits = (spelling: string): string => spelling.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  return Number.isFinite(value) && digits(text) === digits(String(value)) ? value : undefined;
}

/** The value as a number or a bigint, or `undefined`. Text is parsed only with `convert`. */
export function asNumeric(value: unknown, convert: boolean): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  return convert && typeof value === 'string' ? numberFromText(value) : undefined;
}

function outOfRange(name: string, min: number | bigint, max: number | bigint, value: unknown): Refusal {
  return new Refusal('OUT_OF_RANGE', `must be from ${min} to ${max} (${name}), not ${describeValue(value)}`);
}

type Signedness = 'signed' | 'unsigned';

abstract class NumericType<T> extends NamedType<T> {
  readonly kind = 'number';

  constructor(name: string, size: number) {
    super(name, traits(size, { flags: PRIMITIVE, isOrdered: true }));
  }

  override defaultValue(): T {
    return this.accept(0, false, 0) as T;
  }
}

/** An integer of up to 32 bits. */
export class IntegerType extends NumericType<number> {
  readonly min: number;
  readonly max: number;

  constructor(name: string, size: 1 | 2 | 4, signedness: Signedness) {
    super(name, size);
    this.min = signedness === 'signed' ? -(2 ** (size * 8 - 1)) : 0;
    this.max = this.min + 2 ** (size * 8) - 1;
  }

  accept(value: unknown, convert: boolean): number | Refusal {
    const number = typeof value === 'number' ? value : Number(asNumeric(value, convert));
    if (!Number.isInteger(number)) return this.acceptContent(`an integer (${this.name()})`, value, convert);
    if (number < this.min || number > this.max) return outOfRange(this.name(), this.min, this.max, value);
    return number === 0 ? 0 : number; // an integer has no -0
  }
}

export class BigIntegerType extends NumericType<bigint> {
  readonly min: bigint;
  readonly max: bigint;

  constructor(name: string, signedness: Signedness) {
    super(name, 8);
    this.min = signedness === 'signed' ? -(2n ** 63n) : 0n;
    this.max = this.min + 2n ** 64n - 1n;
  }

  accept(value: unknown, convert: boolean): bigint | Refusal {
    const numeric = asNumeric(value, convert);
    // Past 2^53 a number may already have lost digits.
    if (numeric === undefined || (typeof numeric === 'number' && !Number.isSafeInteger(numeric))) {
      return this.acceptContent(`a bigint or a safe integer (${this.name()})`, value, convert);
    }
    if (numeric < this.min || numeric > this.max) return outOfRange(this.name(), this.min, this.max, value);
    return BigInt(numeric);
  }
}

export class DoubleType extends NumericType<number> {
  accept(value: unknown, convert: boolean): number | Refusal {
    if (typeof value === 'number') return value;
    const numeric = asNumeric(value, convert);
    const number = Number(numeric);
    const isExact = typeof numeric === 'number' || (Number.isFinite(number) && BigInt(number) === numeric);
    return isExact ? number : this.acceptContent(`a number (${this.name()})`, value, convert);
  }
}

const MAX_FLOAT = 3.4028234663852886e38;

/** Rounds to 32 bits, so that the value is the one that a C++ peer would hold. */
export class FloatType extends DoubleType {
  override accept(value: unknown, convert: boolean): number | Refusal {
    const number = super.accept(value, convert);
    if (typeof number !== 'number') return number;
    const rounded = Math.fround(number);
    const overflows = Number.isFinite(number) && !Number.isFinite(rounded);
    return overflows ? outOfRange('float', -MAX_FLOAT, MAX_FLOAT, value) : rounded;
  }
}

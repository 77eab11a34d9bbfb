import { describeValue } from '../support/values.js';
import { QMetaType } from './meta-type.js';
import { mismatch, Refusal } from './refusal.js';

// Longer than any 64-bit integer or double in full, and short enough for BigInt() to be quick.
const MAX_NUMBER_TEXT = 40;

/** The number that `text` spells in decimal, if none of its digits would be lost. */
function numberFromText(text: string): number | bigint | undefined {
  if (text.length > MAX_NUMBER_TEXT || !/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return undefined;
  const value = Number(text);
  if (/^[-+]?\d+$/.test(text)) return Number.isSafeInteger(value) ? value : BigInt(text);
  const digits = (spelling: string): string => spelling.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  return Number.isFinite(value) && digits(text) === digits(String(value)) ? value : undefined;
}

/** The value as a number or a bigint, if it is one or may become one. */
export function asNumeric(value: unknown, convert: boolean): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  return convert && typeof value === 'string' ? numberFromText(value) : undefined;
}

function outOfRange(name: string, min: number | bigint, max: number | bigint, value: unknown): Refusal {
  return new Refusal('OUT_OF_RANGE', `must be from ${min} to ${max} (${name}), not ${describeValue(value)}`);
}

abstract class NumericType<T> extends QMetaType<T> {
  readonly kind = 'number';

  constructor(private readonly typeName: string) {
    super();
  }

  name(): string {
    return this.typeName;
  }

  override defaultValue(): T {
    return this.accept(0, false, 0) as T;
  }
}

/** An integer of up to 32 bits. */
export class IntegerType extends NumericType<number> {
  constructor(
    name: string,
    private readonly min: number,
    private readonly max: number,
  ) {
    super(name);
  }

  accept(value: unknown, convert: boolean): number | Refusal {
    const number = typeof value === 'number' ? value : Number(asNumeric(value, convert));
    if (!Number.isInteger(number)) return mismatch(`an integer (${this.name()})`, value);
    if (number < this.min || number > this.max) return outOfRange(this.name(), this.min, this.max, value);
    return number === 0 ? 0 : number; // an integer has no -0
  }
}

export class BigIntegerType extends NumericType<bigint> {
  constructor(
    name: string,
    private readonly min: bigint,
    private readonly max: bigint,
  ) {
    super(name);
  }

  accept(value: unknown, convert: boolean): bigint | Refusal {
    const numeric = asNumeric(value, convert);
    // Past 2^53 a number may already have lost digits.
    if (numeric === undefined || (typeof numeric === 'number' && !Number.isSafeInteger(numeric))) {
      return mismatch(`a bigint or a safe integer (${this.name()})`, value);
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
    return isExact ? number : mismatch(`a number (${this.name()})`, value);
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

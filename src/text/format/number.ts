// The arguments of `number`, `setNum` and `arg`.
import { QMetaError } from '../../support/error.js';
import { absent, integer, wrongType } from '../shared/checks.js';
import { checkSize, MAX_TEXT_SIZE } from '../shared/limits.js';
import { formatReal } from './real.js';

/** How a floating-point number is written, as in printf. */
export type RealFormat = 'e' | 'E' | 'f' | 'F' | 'g' | 'G';

/** Leaves room for the 309 digits that may come before the point. */
export const MAX_PRECISION = MAX_TEXT_SIZE - 400;

export interface NumberText {
  readonly isNegative: boolean;
  readonly digits: string;
  /** Only a decimal number has a form for each locale. */
  readonly isDecimal: boolean;
}

const fits64Bits = (value: number | bigint): boolean => value >= -(2 ** 63) && value < 2 ** 64;

/** Of 64 bits, signed or not. */
export function wholeNumber(where: string, name: string, value: unknown): bigint {
  const whole = typeof value === 'bigint' ? value : BigInt(integer(where, name, value));
  if (fits64Bits(whole)) return whole;
  throw new QMetaError('OUT_OF_RANGE', `${where}: ${name} does not fit in 64 bits.`);
}

/** A number in `style` is a base, and a letter a format. With neither, a whole number is an integer. */
export function numberText(where: string, value: unknown, style: unknown, precision: unknown): NumberText {
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw wrongType(where, 'the value', 'a number or a bigint', value);
  const isWhole = typeof value === 'bigint' || (Number.isInteger(value) && fits64Bits(value));
  const chosen = style !== undefined ? style : isWhole && precision === undefined ? 10 : 'g';
  if (typeof chosen === 'number') {
    absent(where, precision);
    const base = integer(where, 'the base', chosen, 2, 36);
    const whole = wholeNumber(where, 'a value with a base', value);
    return { isNegative: whole < 0, digits: (whole < 0 ? -whole : whole).toString(base), isDecimal: base === 10 };
  }
  if (typeof chosen !== 'string' || !/^[efg]$/i.test(chosen))
    throw wrongType(where, 'the format', "a base or one of 'e', 'E', 'f', 'F', 'g' and 'G'", style);
  const count =
    precision === undefined ? 6 : checkSize(where, integer(where, 'the precision', precision), MAX_PRECISION);
  return { isNegative: value < 0, digits: formatReal(Number(value), chosen, count), isDecimal: true };
}

export function formatNumber(where: string, value: unknown, style: unknown, precision: unknown): string {
  const { isNegative, digits } = numberText(where, value, style, precision);
  return isNegative ? `-${digits}` : digits;
}

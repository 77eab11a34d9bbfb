// Doubles in the forms e, f and g, exact to any precision. `toFixed` and the like stop at 100 digits and at 1e21.
import { formatGeneral, shortestDigits, withExponent, withPoint, type Digits } from '../number-text.js';

/** `QLocale::FloatingPointShortest`: as many digits as it takes to read the same number back. */
export const SHORTEST = -128;

export interface RealOptions {
  /** printf's `#`: always a point, and the form g keeps its trailing zeros. */
  readonly isAlternate?: boolean;
  /** As the C library has it, which rounds a tie to even. Qt rounds it away from zero. */
  readonly isC?: boolean;
}

function exactDigits(value: number): Digits {
  if (value === 0) return ['0', 0];
  // Doubling is exact, and n / 2^k is n * 5^k / 10^k.
  let halvings = 0;
  for (; !Number.isInteger(value); halvings++) value *= 2;
  const digits = String(BigInt(value) * 5n ** BigInt(halvings));
  return [digits, digits.length - 1 - halvings];
}

/** To at most `count` digits, which may be none, and without trailing zeros. */
function rounded([digits, exponent]: Digits, count: number, tiesToEven = false): Digits {
  if (count < 0) return ['0', 0];
  const [kept, dropped] = [BigInt(digits.slice(0, count)), digits.slice(count)];
  const staysEven = tiesToEven && /^50*$/.test(dropped) && kept % 2n === 0n;
  const result = String(dropped >= '5' && !staysEven ? kept + 1n : kept);
  if (result === '0') return ['0', 0];
  return [result.replace(/0+$/, ''), exponent + result.length - Math.min(count, digits.length)];
}

function layOut([digits, exponent]: Digits, isScientific: boolean, decimals: number, hasPoint = false): string {
  const text = isScientific
    ? withExponent(digits.padEnd(decimals + 1, '0'), exponent)
    : withPoint(digits.padEnd(exponent + 1 + decimals, '0'), exponent);
  return hasPoint ? text.replace(/^\d+(?=e|$)/, '$&.') : text;
}

function formatFinite(value: number, form: string, precision: number, options: RealOptions): string {
  if (precision === SHORTEST)
    return form === 'g' ? formatGeneral(value) : layOut(shortestDigits(value), form === 'e', 0);
  const { isAlternate, isC } = options;
  const exact = exactDigits(value);
  if (form !== 'g') {
    const count = precision + 1 + (form === 'f' ? exact[1] : 0);
    return layOut(rounded(exact, count, isC), form === 'e', precision, isAlternate);
  }
  const count = precision || 1;
  const digits = rounded(exact, count, isC);
  const isScientific = digits[1] < -4 || digits[1] >= count;
  // In padding, Qt counts the zeros after the point as significant.
  const wholeDigits = isScientific ? 1 : isC ? digits[1] + 1 : Math.max(0, digits[1] + 1);
  const decimals = isAlternate ? count - wholeDigits : 0;
  return layOut(digits, isScientific, decimals, isAlternate);
}

/**
 * The magnitude, without a sign.
 * @param letter - `e`, `f` or `g`; a capital gives capitals.
 * @param precision - Any negative one but `SHORTEST` means 6.
 */
export function formatReal(value: number, letter: string, precision: number, options: RealOptions = {}): string {
  const form = letter.toLowerCase();
  const text = Number.isFinite(value)
    ? formatFinite(Math.abs(value), form, precision < 0 && precision !== SHORTEST ? 6 : precision, options)
    : formatGeneral(Math.abs(value));
  return form === letter ? text : text.toUpperCase();
}

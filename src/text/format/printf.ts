// printf, as `QString::asprintf` has it and as the C library does.
import { QMetaError } from '../../support/error.js';
import { fromLatin1 } from '../latin1.js';
import { integer, invalid, wrongType } from '../shared/checks.js';
import { bytesArgument, charArgument, textArgument } from '../shared/inputs.js';
import { checkSize, withinMemory } from '../shared/limits.js';
import { fromUtf8, toUtf8 } from '../utf8.js';
import { MAX_PRECISION, wholeNumber } from './number.js';
import { formatReal } from './real.js';

/** In the dialect `C`, each unit of the format and of the result stands for a byte. */
export type Dialect = 'Qt' | 'C';

interface Spec {
  readonly where: string;
  readonly isC: boolean;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly size: string;
  readonly letter: string;
}

const ESCAPE = /%(?:%|([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?(hh|ll|[hlLjzZt]|)([diouxXeEfFgGaAcspn]?))/g;
const BASES: Record<string, number> = { o: 8, x: 16, X: 16, p: 16 };

function signOf({ flags }: Spec, isNegative: boolean): string {
  return isNegative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function grouped({ flags, isC }: Spec, number: string): string {
  if (isC || !flags.includes("'")) return number;
  return number.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

function zeroPadded({ flags, width }: Spec, prefix: string, digits: string): string {
  return prefix + (flags.includes('0') && !flags.includes('-') ? digits.padStart(width - prefix.length, '0') : digits);
}

function bitsOf({ size, letter, isC }: Spec): number {
  if (size.startsWith('h')) return !isC ? 32 : size === 'h' ? 16 : 8;
  return size === '' && letter !== 'p' ? 32 : 64;
}

function formatInteger(spec: Spec, value: unknown): string {
  const { where, isC, flags, precision, letter } = spec;
  const isSigned = letter === 'd' || letter === 'i';
  const given = wholeNumber(where, `the value for %${letter}`, value);
  if (bitsOf(spec) < 64)
    integer(where, `the value for %${letter}, without ll,`, Number(given), -(2 ** 31), 2 ** 32 - 1);
  const whole = isSigned ? BigInt.asIntN(bitsOf(spec), given) : BigInt.asUintN(bitsOf(spec), given);
  const base = BASES[letter] ?? 10;
  const bare = isC && whole === 0n && precision === 0 ? '' : (whole < 0 ? -whole : whole).toString(base);
  const digits = (base === 10 ? grouped(spec, bare) : bare).padStart(precision ?? 0, '0');

  let prefix = isSigned || !isC ? signOf(spec, whole < 0) : '';
  if (flags.includes('#') || letter === 'p') {
    if (base === 16 && !(isC && whole === 0n)) prefix += isC && letter === 'X' ? '0X' : '0x';
    if (base === 8 && !(isC ? digits : bare).startsWith('0')) prefix += '0';
  }
  const cased = letter === 'X' ? digits.toUpperCase() : digits;
  return precision === undefined ? zeroPadded(spec, prefix, cased) : prefix + cased;
}

function formatDouble(spec: Spec, value: unknown): string {
  const { where, isC, flags, precision = 6, letter } = spec;
  if (typeof value !== 'number') throw wrongType(where, `the value for %${letter}`, 'a number', value);
  // Qt has no hexadecimal form, and writes %a as %f.
  const form = letter.replace('a', 'f').replace('A', 'F');
  const digits = formatReal(value, form, precision, { isAlternate: flags.includes('#'), isC });
  const sign = signOf(spec, value < 0 || (isC && Object.is(value, -0)));
  return Number.isFinite(value) ? zeroPadded(spec, sign, grouped(spec, digits)) : sign + digits;
}

function formatCharacter({ where, isC, size }: Spec, value: unknown): string {
  const name = 'the value for %c';
  const code = typeof value === 'number' ? integer(where, name, value) : undefined;
  const character =
    code === undefined ? charArgument(where, name, value) : String.fromCharCode(code & (size === 'l' ? 0xffff : 0xff));
  return isC && (code === undefined || size === 'l') ? fromLatin1(toUtf8(character)) : character;
}

function formatString({ where, isC, precision, size }: Spec, value: unknown): string {
  const name = 'the value for %s';
  if (size === 'l' && !isC) return textArgument(where, name, value ?? '').slice(0, precision);
  // The precision counts bytes, and a zero ends the string.
  const bytes = bytesArgument(where, name, value === null ? '' : value).subarray(0, precision);
  return (isC ? fromLatin1(bytes) : fromUtf8(bytes)).split('\0', 1)[0]!;
}

function formatValue(spec: Spec, value: unknown): string {
  const { where, isC, letter } = spec;
  if (letter === 'n' || (isC && /a/i.test(letter)))
    throw new QMetaError('NOT_SUPPORTED', `${where}: %${letter} is not supported.`);
  if (letter === 'c') return formatCharacter(spec, value);
  if (letter === 's') return formatString(spec, value);
  return /[aefg]/i.test(letter) ? formatDouble(spec, value) : formatInteger(spec, value);
}

/** An escape that is not understood stays as it is. Values that are left over are ignored. */
export function printf(where: string, dialect: Dialect, format: string, values: readonly unknown[]): string {
  const isC = dialect === 'C';
  let used = 0;
  const next = (): unknown => {
    if (values[used] === undefined) throw invalid(where, `the format needs a value number ${used + 1}.`);
    return values[used++];
  };
  const amount = (text: string): number => {
    const number = text === '*' ? integer(where, 'the value for *', next()) : Number(text);
    checkSize(where, Math.abs(number), MAX_PRECISION);
    return number;
  };
  const convert = (
    whole: string,
    ...[flags, widthText, precisionText, size, letter]: (string | undefined)[]
  ): string => {
    if (!letter) return whole === '%%' ? '%' : whole;
    const givenWidth = amount(widthText!);
    const givenPrecision = precisionText === undefined ? -1 : amount(precisionText);
    // C aligns to the left for a negative width, which Qt ignores.
    if (isC && givenWidth < 0) flags += '-';
    const width = isC ? Math.abs(givenWidth) : givenWidth;
    const precision = givenPrecision < 0 ? undefined : givenPrecision;
    const text = formatValue({ where, isC, flags: flags!, width, precision, size: size!, letter }, next());
    return flags!.includes('-') ? text.padEnd(width) : text.padStart(width);
  };
  return withinMemory(where, () => format.split('\0', 1)[0]!.replace(ESCAPE, convert));
}

// Qt's `arg`: fills in the place markers %1, %2 and so on.
import { C_STYLE, defaultNumberStyle, type NumberStyle } from '../locale.js';
import { absent, integer, invalid } from '../shared/checks.js';
import { charArgument, textArgument } from '../shared/inputs.js';
import { checkSize, MAX_TEXT_SIZE, withinMemory } from '../shared/limits.js';
import { numberText } from './number.js';

// With one value, a marker has two digits at most. With several, it takes all the digits, and counts if below 1000.
const MARKER = /%(L?)(\d\d?)/g;
const LONG_MARKER = /%(L?)0*(\d{1,3})(?!\d)/g;

type Filler = (isLocalized: boolean) => string;

/** The lowest marker gets the first filler, and so on. Inserted text is not searched for markers again. */
function fillMarkers(where: string, text: string, marker: RegExp, fillers: readonly Filler[]): string {
  const numbers = [...new Set(Array.from(text.matchAll(marker), (match) => Number(match[2])))].sort((a, b) => a - b);
  const fill = (whole: string, flag: string, number: string): string =>
    fillers[numbers.indexOf(Number(number))]?.(flag === 'L') ?? whole;
  return withinMemory(where, () => text.replace(marker, fill));
}

/** A positive width aligns to the right, and a negative one to the left. */
function fieldOf(
  where: string,
  width: unknown = 0,
  fill: unknown = ' ',
): { width: number; fill: string; pad: (text: string) => string } {
  const size = integer(where, 'the field width', width);
  checkSize(where, Math.abs(size), MAX_TEXT_SIZE);
  const unit = charArgument(where, 'the fill', fill);
  return { width: size, fill: unit, pad: (text) => (size < 0 ? text.padEnd(-size, unit) : text.padStart(size, unit)) };
}

function numberFiller(where: string, [value, fieldWidth, style, ...rest]: readonly unknown[]): Filler {
  // Integers have no precision before their fill.
  const hasPrecision = typeof style === 'string' || typeof rest[0] === 'number' || rest.length > 1;
  const [precision, fillChar, ...extra] = hasPrecision ? rest : [undefined, ...rest];
  absent(where, ...extra);
  const { isNegative, digits, isDecimal } = numberText(where, value, style, precision);
  const { width, fill, pad } = fieldOf(where, fieldWidth, fillChar);
  const isFinite = typeof value === 'bigint' || Number.isFinite(value);
  const write = (locale: NumberStyle): string => {
    const sign = isNegative ? locale.minus : '';
    const body = isFinite ? locale.localize(digits) : digits;
    // Zeros go between the sign and the digits.
    return pad(sign + (fill === '0' && isFinite ? body.padStart(width - sign.length, locale.zero) : body));
  };
  return (isLocalized) => write(isLocalized && isDecimal ? defaultNumberStyle() : C_STYLE);
}

/** Several strings in one pass, which is the only form that the views have. */
export function fillStrings(where: string, text: string, values: readonly unknown[]): string {
  if (values.length === 0) throw invalid(where, 'it needs a value to fill in.');
  const strings = values.map((value, i) => textArgument(where, `value ${i + 1}`, value));
  return fillMarkers(
    where,
    text,
    LONG_MARKER,
    strings.map((string) => () => string),
  );
}

/** Every overload of `QString::arg`. */
export function fillArguments(where: string, text: string, args: readonly unknown[]): string {
  const [value, width, fill, ...extra] = args;
  if (typeof value === 'number' || typeof value === 'bigint')
    return fillMarkers(where, text, MARKER, [numberFiller(where, args)]);
  if (width !== undefined && typeof width !== 'number') return fillStrings(where, text, args);
  absent(where, ...extra);
  const padded = fieldOf(where, width, fill).pad(textArgument(where, 'a value that is no number', value));
  return fillMarkers(where, text, MARKER, [() => padded]);
}

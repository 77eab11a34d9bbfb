// Numbers as Qt's C locale writes and reads them.

/** Significant digits, and the power of ten of the first. */
export type Digits = readonly [digits: string, exponent: number];

export function withExponent(digits: string, exponent: number): string {
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : '';
  return `${digits[0]}${fraction}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

export function withPoint(digits: string, exponent: number): string {
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, '0');
  return digits.length > exponent + 1 ? `${whole}.${digits.slice(exponent + 1)}` : whole;
}

/** The fewest digits that read back as the same magnitude, or as the nearest one of that precision. */
export function shortestDigits(value: number, precision?: number): Digits {
  const [mantissa, power] = Math.abs(value)
    .toExponential(precision === undefined ? undefined : precision - 1)
    .split('e') as [string, string];
  return [mantissa.replace('.', '').replace(/(?<=.)0+$/, ''), Number(power)];
}

/** Qt's format `g`. Without a precision, the shortest text that reads back as the same number. */
export function formatGeneral(value: number, precision?: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
  const [digits, exponent] = shortestDigits(value, precision);
  const [plain, scientific] = [withPoint(digits, exponent), withExponent(digits, exponent)];
  const isPlain = precision === undefined ? plain.length <= scientific.length : exponent >= -4 && exponent < precision;
  return (value < 0 ? '-' : '') + (isPlain ? plain : scientific);
}

/** The base that the text is in, and its digits without a prefix. */
function withoutPrefix(text: string, base: number): [base: number, digits: string] {
  const named = /^0x/i.test(text) ? 16 : /^0b/i.test(text) ? 2 : undefined;
  if (named !== undefined && (base === 0 || base === named)) return [named, text.slice(2)];
  return [base || (text.startsWith('0') ? 8 : 10), text];
}

/** An integer of 64 bits, with optional white space around it. A base of 0 goes by the prefix, as in C. */
export function parseInteger(text: string, isSigned: boolean, base = 10): bigint | undefined {
  const [, sign, body = ''] = /^[\t-\r ]*([-+]?)([\da-z]+)[\t-\r ]*$/i.exec(text) ?? [];
  const [radix, digits] = withoutPrefix(body, base);
  const significant = digits.replace(/^0+/, '');
  if (digits === '' || significant.length > 64 || (sign === '-' && !isSigned)) return undefined;
  let value = 0n;
  for (const character of significant) {
    const digit = parseInt(character, radix);
    if (Number.isNaN(digit)) return undefined;
    value = value * BigInt(radix) + BigInt(sign === '-' ? -digit : digit);
  }
  return value === (isSigned ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)) ? value : undefined;
}

/** `ok` is false for text that is not a number (giving 0), and for a number out of range (giving 0 or infinity). */
export function parseDouble(text: string): { value: number; ok: boolean } {
  const [, number] = /^[\t-\r ]*(nan|[-+]?(?:inf|(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?))[\t-\r ]*$/i.exec(text) ?? [];
  if (number === undefined) return { value: 0, ok: false };
  if (/n/i.test(number)) return { value: Number(number.replace(/inf/i, 'Infinity')), ok: true };
  const value = Number(number);
  const underflows = value === 0 && /^[^e]*[1-9]/i.test(number);
  return { value: underflows ? 0 : value, ok: Number.isFinite(value) && !underflows };
}

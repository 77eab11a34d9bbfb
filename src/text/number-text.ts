// Numbers as Qt's C locale writes and reads them.

function withExponent(digits: string, exponent: number): string {
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : '';
  return `${digits[0]}${fraction}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function withPoint(digits: string, exponent: number): string {
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, '0');
  return digits.length > exponent + 1 ? `${whole}.${digits.slice(exponent + 1)}` : whole;
}

/** Qt's format `g`. Without a precision, the shortest text that reads back as the same number. */
export function formatGeneral(value: number, precision?: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
  const [mantissa, power] = Math.abs(value)
    .toExponential(precision === undefined ? undefined : precision - 1)
    .split('e') as [string, string];
  const digits = mantissa.replace('.', '').replace(/(?<=.)0+$/, '');
  const exponent = Number(power);
  const [plain, scientific] = [withPoint(digits, exponent), withExponent(digits, exponent)];
  const isPlain = precision === undefined ? plain.length <= scientific.length : exponent >= -4 && exponent < precision;
  return (value < 0 ? '-' : '') + (isPlain ? plain : scientific);
}

/** A decimal integer of 64 bits, with optional white space around it. */
export function parseInteger(text: string, isSigned: boolean): bigint | undefined {
  const [, sign, digits] = /^[\t-\r ]*([-+]?)0*(\d{1,20})[\t-\r ]*$/.exec(text) ?? [];
  if (digits === undefined || (sign === '-' && !isSigned)) return undefined;
  const value = BigInt(sign + digits);
  return value === (isSigned ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)) ? value : undefined;
}

/** `ok` is false for text that is no number, which gives 0, and for one beyond a double, which gives 0 or infinity. */
export function parseDouble(text: string): { value: number; ok: boolean } {
  const [, number] = /^[\t-\r ]*(nan|[-+]?(?:inf|(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?))[\t-\r ]*$/i.exec(text) ?? [];
  if (number === undefined) return { value: 0, ok: false };
  if (/n/i.test(number)) return { value: Number(number.replace(/inf/i, 'Infinity')), ok: true };
  const value = Number(number);
  const underflows = value === 0 && /^[^e]*[1-9]/i.test(number);
  return { value: underflows ? 0 : value, ok: Number.isFinite(value) && !underflows };
}

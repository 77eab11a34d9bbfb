// Arithmetic as Qt does it on x86-64.

/** Halves round away from zero. A result that overflows `bits` becomes the lowest value, as on the processor. */
export function qRound(value: number, bits: 32 | 64 = 32, precision = (sum: number): number => sum): number {
  const rounded = Math.trunc(precision(value + (value < 0 ? -0.5 : 0.5))) + 0;
  return Math.abs(rounded) < 2 ** (bits - 1) ? rounded : -(2 ** (bits - 1));
}

/** Equal in their first twelve digits. */
export function qFuzzyCompare(a: number, b: number): boolean {
  return Math.abs(a - b) * 1e12 <= Math.min(Math.abs(a), Math.abs(b));
}

/** As Qt compares coordinates: like `qFuzzyCompare`, but also near zero. */
export function areNear(a: readonly number[], b: readonly number[]): boolean {
  return a.every((x, i) => (x === 0 || b[i] === 0 ? Math.abs(x - b[i]!) <= 1e-12 : qFuzzyCompare(x, b[i]!)));
}

const MAX_HALF = 65504;

/** The value of an IEEE 754 half-precision number. */
export function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 0x1f, (bits & 0x3ff) / 1024];
  const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return (bits & 0x8000 ? -1 : 1) * (exponent < 0x1f ? finite : fraction === 0 ? Infinity : NaN);
}

/** The bits of the nearest half-precision number. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size > 2 * MAX_HALF) return sign | 0x7c00;
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  const steps = size * 2 ** (10 - exponent);
  const nearest = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return sign | Math.min(0x7c00, (exponent + 14) * 1024 + nearest);
}

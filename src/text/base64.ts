/** The bits of `QByteArray::Base64Option`. */
export const BASE64_OPTIONS = { url: 1, omitPadding: 2, abortOnErrors: 4 } as const;

const PADDING = 0x3d;

function digitsFor(options: number): string {
  const last = (options & BASE64_OPTIONS.url) === 0 ? '+/' : '-_';
  return `ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789${last}`;
}

export function encodeBase64(bytes: Uint8Array, options = 0): Uint8Array {
  const digits = digitsFor(options);
  const count = Math.ceil((bytes.length * 4) / 3);
  const text = new Uint8Array((options & BASE64_OPTIONS.omitPadding) === 0 ? Math.ceil(count / 4) * 4 : count);
  for (let from = 0, to = 0; to < count; from += 3) {
    const group = (bytes[from]! << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0);
    for (let shift = 18; shift >= 0 && to < count; shift -= 6) text[to++] = digits.charCodeAt((group >> shift) & 63);
  }
  return text.fill(PADDING, count);
}

/** Skips non-digits, or with `abortOnErrors` gives `null` for anything but well-placed padding. */
export function decodeBase64(text: Uint8Array, options: number): Uint8Array | null {
  const values = new Int8Array(256).fill(-1);
  [...digitsFor(options)].forEach((digit, value) => (values[digit.charCodeAt(0)] = value));
  const padding = text.length % 4 !== 0 || text.at(-1) !== PADDING ? 0 : text.at(-2) === PADDING ? 2 : 1;
  const bytes = new Uint8Array(Math.floor(((text.length - padding) * 3) / 4));
  let [size, bits, bitCount] = [0, 0, 0];
  for (let i = 0; i < text.length - padding; i++) {
    const value = values[text[i]!]!;
    if (value < 0 && (options & BASE64_OPTIONS.abortOnErrors) !== 0) return null;
    if (value < 0) continue;
    bits = (bits << 6) | value;
    bitCount += 6;
    if (bitCount >= 8) bytes[size++] = bits >> (bitCount -= 8);
  }
  return bytes.subarray(0, size);
}

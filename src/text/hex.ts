import { fromLatin1, toLatin1 } from './latin1.js';

export const HEX_DIGITS = '0123456789abcdef';

/** The value of an ASCII hex digit, or -1. */
export function hexValue(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const small = code | 0x20;
  return small >= 0x61 && small <= 0x66 ? small - 0x57 : -1;
}

/** @param separator - A byte to put between the pairs of digits, or 0 for none. */
export function encodeHex(bytes: Uint8Array, separator = 0): Uint8Array {
  const stride = separator === 0 ? 2 : 3;
  const digits = new Uint8Array(Math.max(0, (bytes.length - 1) * stride + 2)).fill(separator);
  for (let i = 0; i < bytes.length; i++) {
    digits[i * stride] = HEX_DIGITS.charCodeAt(bytes[i]! >> 4);
    digits[i * stride + 1] = HEX_DIGITS.charCodeAt(bytes[i]! & 15);
  }
  return digits;
}

/** As Qt decodes: non-digits are skipped, and the digits pair up from the end. */
export function decodeHex(text: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(text.length / 2));
  let half = bytes.length * 2;
  for (let i = text.length - 1; i >= 0; i--) {
    const value = hexValue(text[i]!);
    if (value >= 0) bytes[--half >> 1]! |= half % 2 === 0 ? value << 4 : value;
  }
  return bytes.slice(half >> 1);
}

export function toHex(bytes: Uint8Array): string {
  return fromLatin1(encodeHex(bytes));
}

export function fromHex(digits: string): Uint8Array {
  return decodeHex(toLatin1(digits));
}

import { HEX_DIGITS, hexValue } from './hex.js';
import { invalid } from './shared/checks.js';
import { allocate } from './shared/limits.js';

/** Escapes all but RFC 3986's unreserved characters and `exclude`. `include` and `percent` are always escaped. */
export function encodePercent(
  where: string,
  bytes: Uint8Array,
  { exclude, include, percent }: { exclude: Uint8Array; include: Uint8Array; percent: number },
): Uint8Array {
  const isKept = Array.from({ length: 256 }, (_, byte) => /[\w.~-]/.test(String.fromCharCode(byte)));
  for (const byte of exclude) isKept[byte] = true;
  for (const byte of include) isKept[byte] = false;
  isKept[percent] = false;

  const digits = HEX_DIGITS.toUpperCase();
  const size = bytes.reduce((sum, byte) => sum + (isKept[byte] ? 1 : 3), 0);
  const text = allocate(where, size);
  let at = 0;
  for (const byte of bytes) {
    text[at++] = isKept[byte] ? byte : percent;
    if (isKept[byte]) continue;
    text[at++] = digits.charCodeAt(byte >> 4);
    text[at++] = digits.charCodeAt(byte & 15);
  }
  return text;
}

/** A truncated escape at the end stays as it is. An escape that is not hex throws, where Qt would make up a byte. */
export function decodePercent(where: string, text: Uint8Array, percent: number): Uint8Array {
  const bytes = new Uint8Array(text.length);
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    const isEscape = text[at] === percent && at + 2 < text.length;
    const byte = isEscape ? (hexValue(text[++at]!) << 4) | hexValue(text[++at]!) : text[at]!;
    if (byte < 0) throw invalid(where, `the escape at position ${at - 2} needs two hex digits.`);
    bytes[size++] = byte;
  }
  return bytes.subarray(0, size);
}

import { toLatin1 } from './latin1.js';
import { isWellFormed } from './unicode/utf16.js';

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder();

/** Up to this length, a loop over ASCII is faster than the call into TextEncoder. */
const MAX_SHORT_LENGTH = 64;

/** As Qt encodes: a lone surrogate becomes `?`. */
export function toUtf8(text: string): Uint8Array {
  if (text.length <= MAX_SHORT_LENGTH && !/[\x80-\uffff]/.test(text)) return toLatin1(text);
  return encoder.encode(isWellFormed(text) ? text : text.replace(/\p{Surrogate}/gu, '?'));
}

/** The length of the well-formed sequence at `at`, or 0. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0x80) return 1;
  const length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  for (let i = 1; i < length; i++) if (((bytes[at + i] ?? 0) & 0xc0) !== 0x80) return 0;
  const second = bytes[at + 1]!;
  const isOverlong = (lead === 0xe0 && second < 0xa0) || (lead === 0xf0 && second < 0x90);
  const isNoCharacter = (lead === 0xed && second > 0x9f) || (lead === 0xf4 && second > 0x8f);
  return isOverlong || isNoCharacter ? 0 : length;
}

export function isValidUtf8(bytes: Uint8Array): boolean {
  for (let at = 0, length; at < bytes.length; at += length)
    if ((length = sequenceLength(bytes, at)) === 0) return false;
  return true;
}

/** As Qt decodes: a leading byte order mark is dropped, and each byte of a bad sequence becomes U+FFFD. */
export function fromUtf8(bytes: Uint8Array): string {
  const text = decoder.decode(bytes);
  if (!text.includes('\ufffd')) return text;
  // TextDecoder gives one replacement for a truncated sequence, but one for each byte that cannot start a sequence.
  const marked = new Uint8Array(bytes);
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length === 0) marked[at] = 0xff;
    at += length || 1;
  }
  return decoder.decode(marked);
}

/** `undefined` unless all of it is well-formed. */
export function fromValidUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

// Few enough arguments for any engine's stack.
const UNITS_PER_CALL = 4096;

/** Unlike TextDecoder, this keeps lone surrogates, and reads bytes as true Latin-1. */
export function textOfUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + UNITS_PER_CALL)) as string;
  }
  return text;
}

export function isSurrogate(point: number): boolean {
  return point >= 0xd800 && point <= 0xdfff;
}

/** Replaces single code units, never pairs. The string methods grow worse than linearly with millions of matches. */
export function replaceWhere(text: string, isBad: (unit: number) => boolean, replacement: string): string {
  const units = new Uint16Array(text.length);
  for (let i = 0; i < text.length; i++) {
    units[i] = text.charCodeAt(i);
    if (text.codePointAt(i)! > 0xffff) units[++i] = text.charCodeAt(i);
    else if (isBad(units[i]!)) units[i] = replacement.charCodeAt(0);
  }
  return textOfUnits(units);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

export function hasBytesAt(bytes: Uint8Array, at: number, expected: readonly number[]): boolean {
  return expected.every((byte, i) => bytes[at + i] === byte);
}

/** Splits off a final high surrogate, whose partner may come with the next chunk. */
export function splitOpenPair(text: string): [whole: string, open: string] {
  const isOpen = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
  return isOpen ? [text.slice(0, -1), text.slice(-1)] : [text, ''];
}

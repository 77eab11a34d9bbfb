const REPLACEMENT = 0xfffd;
const BYTE_ORDER_MARK = 0xfeff;

/** How many code units can safely be spread into one call's arguments. */
const CHUNK = 8192;

const isSurrogate = (code: number): boolean => code >= 0xd800 && code < 0xe000;

export function isWellFormed(text: string): boolean {
  // The method is far faster, but newer than ES2022.
  return (text as { isWellFormed?: () => boolean }).isWellFormed?.() ?? !/\p{Surrogate}/u.test(text);
}

/** Each number is a code point or a UTF-16 unit. */
export function fromCodes(codes: Uint8Array | readonly number[]): string {
  let text = '';
  for (let at = 0; at < codes.length; at += CHUNK)
    text += String.fromCodePoint.apply(null, codes.slice(at, at + CHUNK) as number[]);
  return text;
}

export function toCodeUnits(text: string): Uint16Array {
  return new Uint16Array(text.length).map((_, i) => text.charCodeAt(i));
}

export function toCodePoints(text: string): number[] {
  return Array.from(text, (character) =>
    isSurrogate(character.codePointAt(0)!) ? REPLACEMENT : character.codePointAt(0)!,
  );
}

/** As Qt decodes: a leading byte order mark is dropped, and if it is reversed, so are the bytes of all that follows. */
function inHostOrder(codes: readonly number[], reverse: (code: number) => number): readonly number[] {
  if (codes[0] === BYTE_ORDER_MARK) return codes.slice(1);
  return codes[0] === reverse(BYTE_ORDER_MARK) ? codes.slice(1).map(reverse) : codes;
}

const reverse16 = (unit: number): number => ((unit & 0xff) << 8) | (unit >> 8);
const reverse32 = (code: number): number => reverse16(code & 0xffff) * 0x10000 + reverse16(code >>> 16);

export function fromUtf16(units: readonly number[]): string {
  return fromCodes(inHostOrder(units, reverse16));
}

export function fromUcs4(codes: readonly number[]): string {
  const isCharacter = (code: number): boolean => code <= 0x10ffff && !isSurrogate(code);
  return fromCodes(inHostOrder(codes, reverse32).map((code) => (isCharacter(code) ? code : REPLACEMENT)));
}

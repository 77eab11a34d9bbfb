// Node's TextDecoder throws when a short chunk shows that the two or three bytes before it were bad, as it has no room
// for the result. So it must never buffer more than one byte: this file says how many bytes we buffer instead.

/** @param previous The last byte that the TextDecoder was given. */
type Unfinished = (bytes: Uint8Array, previous: number) => number;

/** A byte that has yet to arrive may be anything. */
function mayBe(byte: number | undefined, lowest: number, highest: number): boolean {
  return byte === undefined || (byte >= lowest && byte <= highest);
}

/** The length of the sequence at `at`, or 1 for a bad one. */
export function gb18030Length(bytes: Uint8Array, at: number): number {
  if (!mayBe(bytes[at], 0x81, 0xfe)) return 1;
  if (!mayBe(bytes[at + 1], 0x30, 0x39)) return 2;
  return mayBe(bytes[at + 2], 0x81, 0xfe) && mayBe(bytes[at + 3], 0x30, 0x39) ? 4 : 1;
}

/** Its lead bytes are trail bytes too, so only a walk from the start finds the last sequence. */
function gb18030(bytes: Uint8Array): number {
  for (let at = 0; at < bytes.length;) {
    const next = at + gb18030Length(bytes, at);
    if (next > bytes.length) return bytes.length - at;
    at = next;
  }
  return 0;
}

/** For sequences of `lead`, up to `most` bytes in a range, and a final byte. The lead itself is not buffered. */
function after(lead: number, most: number, lowest: number, highest: number): Unfinished {
  return (bytes, previous) => {
    for (let count = 1; count <= most && count <= bytes.length; count++) {
      const at = bytes.length - count;
      if (!mayBe(bytes[at], lowest, highest)) break;
      if ((bytes[at - 1] ?? previous) === lead) return count;
    }
    return 0;
  };
}

/** By TextDecoder's name, the encodings with sequences of more than two bytes. */
export const UNFINISHED: Partial<Record<string, Unfinished>> = {
  gb18030,
  'euc-jp': after(0x8f, 1, 0xa1, 0xfe),
  'iso-2022-jp': after(0x1b, 2, 0x20, 0x2f),
};

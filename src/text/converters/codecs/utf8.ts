import { fromUtf8, fromValidUtf8 } from '../../utf8.js';
import { BOM, REPLACEMENT, substitute, substituteLoneSurrogates, substituteMarked, type State } from '../state.js';
import { hasBytesAt } from '../units.js';
import type { Codec } from './codec.js';

const BOM_BYTES = [0xef, 0xbb, 0xbf];
const REPLACEMENT_BYTES = [0xef, 0xbf, 0xbd];
const encoder = /* @__PURE__ */ new TextEncoder();

/** Like Qt, this waits for the length that a lead byte promises, even if the sequence is already overlong. */
function unfinished(bytes: Uint8Array): number {
  for (let count = 1; count <= 3 && count <= bytes.length; count++) {
    const byte = bytes[bytes.length - count]!;
    if ((byte & 0xc0) === 0x80) continue;
    const promised = byte < 0xc2 || byte > 0xf4 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    return count < promised ? count : 0;
  }
  return 0;
}

let chunkDecoder: InstanceType<typeof TextDecoder> | undefined;

/** Node's streaming mode has a faster decoder for all but ASCII, so later chunks get it, as with a bare TextDecoder. */
function fromValidChunk(bytes: Uint8Array): string | undefined {
  chunkDecoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return chunkDecoder.decode(bytes, { stream: true }) + chunkDecoder.decode();
  } catch {
    // The decoder may still buffer some of the bad bytes.
    chunkDecoder = undefined;
    return undefined;
  }
}

function markErrors(bytes: Uint8Array): string {
  return (hasBytesAt(bytes, 0, BOM_BYTES) ? BOM : '') + fromUtf8(bytes);
}

function decodeDamaged(bytes: Uint8Array, state: State): string {
  if (substitute(state) === REPLACEMENT) return markErrors(bytes);
  // A U+FFFD that the input really encodes is not an error, and must not become a zero.
  let text = '';
  let start = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== REPLACEMENT_BYTES[0] || !hasBytesAt(bytes, at, REPLACEMENT_BYTES)) continue;
    text += substituteMarked(markErrors(bytes.subarray(start, at)), state) + REPLACEMENT;
    start = at + REPLACEMENT_BYTES.length;
  }
  return text + substituteMarked(markErrors(bytes.subarray(start)), state);
}

export function utf8(name: string): Codec {
  return {
    name,
    hasBom: true,
    decoding: {
      // Each of three buffered bytes can turn out to be an error.
      space: (length) => length + 3,
      unfinished,
      decode: (bytes, state) =>
        (state.hasStarted ? fromValidChunk(bytes) : fromValidUtf8(bytes)) ?? decodeDamaged(bytes, state),
    },
    encoding: {
      space: (length) => 3 * (length + 1),
      joinsPairs: true,
      marksEmptyText: false,
      encode: (text, state) => encoder.encode(substituteLoneSurrogates(text, state)),
    },
  };
}

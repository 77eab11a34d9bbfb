// The legacy encodings of the web, decoded by the platform's TextDecoder.
import { REPLACEMENT, substituteMarked, type State } from '../state.js';
import { hasBytesAt } from '../units.js';
import type { Codec } from './codec.js';
import { gb18030Length, UNFINISHED } from './long-sequences.js';

/** TextDecoder cannot list its encodings, and gives their names in lower case only. */
export const PLATFORM_NAMES: readonly string[] = [
  ...[2, 3, 4, 5, 6, 7, 8, '8-I', 10, 13, 14, 15, 16].map((part) => `ISO-8859-${part}`),
  ...[874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((page) => `windows-${page}`),
  ...['IBM866', 'KOI8-R', 'KOI8-U', 'macintosh', 'x-mac-cyrillic', 'x-user-defined'],
  ...['GBK', 'GB18030', 'Big5', 'EUC-JP', 'ISO-2022-JP', 'Shift_JIS', 'EUC-KR'],
];

/** U+FFFD in GB18030, the only one of these encodings that can encode it. */
const GB18030_REPLACEMENT = [0x84, 0x31, 0xa4, 0x37];

/** TextDecoder's name for a label, if this platform has the encoding. */
export function resolveLabel(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function decodeRun(label: string, bytes: Uint8Array, state: State, isLast: boolean): string {
  const decoder = (state.platformDecoder ??= new TextDecoder(label));
  state.lastPlatformByte = bytes.at(-1) ?? state.lastPlatformByte;
  // Always `stream`: without it, Node 20 reads windows-1252 as Latin-1.
  const text = bytes.length === 0 ? '' : decoder.decode(bytes, { stream: true });
  return substituteMarked(isLast ? text + decoder.decode() : text, state);
}

/** Decodes around each U+FFFD that the input really encodes, since that is not an error. */
function decodeGb18030(bytes: Uint8Array, state: State, isLast: boolean): string {
  let text = '';
  let start = 0;
  for (let at = 0; at < bytes.length; at += gb18030Length(bytes, at)) {
    if (bytes[at] !== GB18030_REPLACEMENT[0] || !hasBytesAt(bytes, at, GB18030_REPLACEMENT)) continue;
    text += decodeRun('gb18030', bytes.subarray(start, at), state, false) + REPLACEMENT;
    start = at + GB18030_REPLACEMENT.length;
  }
  return text + decodeRun('gb18030', bytes.subarray(start), state, isLast);
}

export function platformCodec(name: string): Codec {
  // Browsers decode GBK as its superset; Node has to be told.
  const label = name === 'GBK' ? 'gb18030' : name.toLowerCase();
  return {
    name,
    hasBom: false,
    isPlatform: true,
    decoding: {
      // We buffer up to three bytes, and the TextDecoder may buffer one before them.
      space: (length) => length + 4,
      unfinished: (bytes, state) => UNFINISHED[label]?.(bytes, state.lastPlatformByte) ?? 0,
      decode: (bytes, state, isLast) =>
        label === 'gb18030' ? decodeGb18030(bytes, state, isLast) : decodeRun(label, bytes, state, isLast),
    },
  };
}

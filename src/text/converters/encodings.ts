// Which encodings there are, and how a name finds one.
import type { Codec } from './codecs/codec.js';
import { latin1 } from './codecs/latin1.js';
import { PLATFORM_NAMES, platformCodec, resolveLabel } from './codecs/platform.js';
import { utf8 } from './codecs/utf8.js';
import { utf16, utf32 } from './codecs/wide.js';

/** In the order of `QStringConverter::Encoding`. */
export const BUILT_IN: readonly Codec[] = [
  utf8('UTF-8'),
  utf16('UTF-16', 'marked'),
  utf16('UTF-16LE', 'little'),
  utf16('UTF-16BE', 'big'),
  utf32('UTF-32', 'marked'),
  utf32('UTF-32LE', 'little'),
  utf32('UTF-32BE', 'big'),
  latin1,
  utf8('Locale'),
];

// As in Qt, a separator at the very end makes it another name.
const keyOf = (name: string): string => name.replace(/[-_](?!$)/g, '').toLowerCase();

const NUMBERS = new Map(BUILT_IN.map(({ name }, i) => [keyOf(name), i])).set('latin1', BUILT_IN.indexOf(latin1));
const PLATFORM_SPELLINGS = new Map(PLATFORM_NAMES.map((name) => [keyOf(name), name]));

export function encodingNamed(name: string): number | undefined {
  return NUMBERS.get(keyOf(name));
}

function builtInNamed(name: string): Codec | undefined {
  const encoding = encodingNamed(name);
  return encoding === undefined ? undefined : BUILT_IN[encoding];
}

/** Qt's names come first: to TextDecoder, ISO-8859-1 means windows-1252, and UTF-16 is always little-endian. */
export function codecNamed(name: string): Codec | undefined {
  const builtIn = builtInNamed(name);
  if (builtIn) return builtIn;
  const resolved = resolveLabel(PLATFORM_SPELLINGS.get(keyOf(name)) ?? name);
  if (resolved === undefined) return undefined;
  return builtInNamed(resolved) ?? platformCodec(PLATFORM_SPELLINGS.get(keyOf(resolved)) ?? resolved);
}

export function builtInNames(): string[] {
  return BUILT_IN.map(({ name }) => name);
}

export function decodableNames(): string[] {
  return [...builtInNames(), ...PLATFORM_NAMES.filter((name) => resolveLabel(name) !== undefined)];
}

// An INI file is handled as a byte string, one character for each byte, so that a line that is not UTF-8 is kept.
import { fromUtf8, fromValidUtf8, toUtf8 } from '../text/utf8.js';

const NOT_ASCII = /[^\0-\x7f]/;
const TRUNCATED_SEQUENCE = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})$/;

export function toByteString(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('latin1');
}

export function fromByteString(bytes: string): Uint8Array {
  return Buffer.from(bytes, 'latin1');
}

export function encodeText(text: string): string {
  return NOT_ASCII.test(text) ? toByteString(toUtf8(text)) : text;
}

/** As in Qt, a bad byte becomes U+FFFD, and a truncated sequence at the end is dropped. */
export function decodeText(bytes: string): string {
  return NOT_ASCII.test(bytes) ? fromUtf8(fromByteString(bytes.replace(TRUNCATED_SEQUENCE, ''))) : bytes;
}

export function isUtf8(bytes: string): boolean {
  return !NOT_ASCII.test(bytes) || fromValidUtf8(fromByteString(bytes)) !== undefined;
}

/** Without a byte order mark, UTF-16 is detected by the zero bytes in the first two characters. */
function detectUtf16(file: string): string | undefined {
  if (/^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(file)) return 'utf-16le';
  return /^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(file) ? 'utf-16be' : undefined;
}

/** A file's content in UTF-8, without a byte order mark. */
export function normalizeEncoding(file: string): string {
  const utf16 = detectUtf16(file);
  if (utf16 === undefined) return file.replace(/^(?:\xef\xbb\xbf)+/, '');
  const decode = (fatal: boolean): string => new TextDecoder(utf16, { fatal }).decode(fromByteString(file));
  try {
    return encodeText(decode(true));
  } catch {
    // Invalid UTF-16 becomes zero bytes, which make the reader report those lines as damaged.
    return encodeText(decode(false).replaceAll('\ufffd', '\0'));
  }
}

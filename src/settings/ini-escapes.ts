// How keys and values are spelled in an INI file. The escaped side is a byte string.
import { decodeText, encodeText } from './encoding.js';
import type { Items } from './ini-document.js';

const LETTERS = 'abfnrtv"\\?\'';
const MEANINGS = '\x07\b\f\n\r\t\v"\\?\'';

/** A hex digit after a numeric escape would be read as part of it, so it is escaped too. */
const toEscape = (alsoNumeric: string): RegExp =>
  new RegExp(`[\\x07-\\r"\\\\]|(?:[\\0-\\x1f]|${alsoNumeric})[\\da-fA-F]*`, 'gu');
// UTF-8 cannot hold a lone surrogate, and a decoder drops a leading U+FEFF.
const IN_TEXT = toEscape('[\\p{Surrogate}\\ufeff]');
const IN_BINARY = toEscape('[\\x7f-\\xff]');

const TOKEN = /\\(?:x[\da-fA-F]+|[0-7]+|\r\n|\n\r|[^])?|[",]|[^\\",]+/g;

/** A regular expression would take quadratic time on a long run of blanks. */
export function trimBlanksAtEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  return text.slice(0, end);
}

export function escapeKey(key: string): string {
  return key.replace(/[^\w.-]/g, (char) => {
    if (char === '/') return '\\';
    const hex = char.charCodeAt(0).toString(16).toUpperCase();
    return hex.length <= 2 ? `%${hex.padStart(2, '0')}` : `%U${hex.padStart(4, '0')}`;
  });
}

export function unescapeKey(bytes: string): string {
  return decodeText(bytes).replace(/\\|%(?:U[\da-fA-F]{4}|[\da-fA-F]{2})/g, (escape) =>
    escape === '\\' ? '/' : String.fromCharCode(parseInt(escape.replace(/%U?/, ''), 16)),
  );
}

function escapeItem(item: string): string {
  const escaped = item.replace(/^@(?:ByteArray|Variant|DateTime)\(/.test(item) ? IN_BINARY : IN_TEXT, (run) => {
    if (MEANINGS.includes(run)) return `\\${LETTERS[MEANINGS.indexOf(run)]}`;
    return Array.from(run, (char) => (char === '\0' ? '\\0' : `\\x${char.charCodeAt(0).toString(16)}`)).join('');
  });
  return encodeText(/[;,=]|^ | $/.test(item) ? `"${escaped}"` : escaped);
}

export function escapeValue(items: Items): string {
  return items.map(escapeItem).join(', ');
}

/** As in Qt, a number of any length gives its low 16 bits. `undefined` if there is no such escape. */
function decodeEscape(escape: string): string | undefined {
  if (/^x./.test(escape)) return String.fromCharCode(parseInt(escape.slice(1).slice(-4), 16));
  if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape.slice(-6), 8));
  return /^(?:[\r\n]|$)/.test(escape) ? '' : MEANINGS[LETTERS.indexOf(escape)];
}

export function unescapeValue(bytes: string): { items: Items; hasUnknownEscape: boolean } {
  const items: string[] = [];
  // Blanks are buffered until it is known that they are not at the end of an item without quotes.
  let [item, blanks] = ['', ''];
  let [isInQuotes, hasQuotes, skipsBlanks, hasUnknownEscape] = [false, false, true, false];
  for (const token of bytes.match(TOKEN) ?? []) {
    if (token === ',' && !isInQuotes) {
      items.push(hasQuotes ? item + blanks : item);
      [item, blanks, hasQuotes, skipsBlanks] = ['', '', false, true];
    } else if (token === '"') {
      [skipsBlanks, isInQuotes, hasQuotes] = [isInQuotes, !isInQuotes, true];
    } else if (token.startsWith('\\')) {
      const meaning = decodeEscape(token.slice(1));
      hasUnknownEscape ||= meaning === undefined;
      [item, blanks, skipsBlanks] = [item + blanks + (meaning ?? ''), '', false];
    } else {
      const text = decodeText(skipsBlanks ? token.replace(/^[ \t]+/, '') : token);
      const trimmed = trimBlanksAtEnd(text);
      [item, blanks, skipsBlanks] = [item + blanks + trimmed, text.slice(trimmed.length), false];
    }
  }
  items.push(hasQuotes ? item + blanks : item);
  return { items, hasUnknownEscape };
}

import { foldCase } from '../unicode/case.js';
import { joinedSize, type Alphabet } from './alphabet.js';
import { charArgument, textArgument } from './inputs.js';
import { checkSize, MAX_TEXT_SIZE } from './limits.js';

export const TEXT: Alphabet<string> = {
  from: textArgument,
  one: charArgument,
  codeAt: (text, index) => text.charCodeAt(index),
  // Not the set of `trim()`, which lacks U+0085 and has U+FEFF.
  isSpace: (code) => (code <= 0x20 || code >= 0x85) && /\p{White_Space}/u.test(String.fromCharCode(code)),
  slice: (text, start, end) => text.slice(start, end),
  find: (text, needle, from) => text.indexOf(needle, from),
  findBack: (text, needle, from) => text.lastIndexOf(needle, from),
  compare: (a, b) => (a === b ? 0 : a < b ? -1 : 1),
  fold: foldCase,
  join(where, parts, separator = '') {
    checkSize(where, joinedSize(parts, separator), MAX_TEXT_SIZE);
    return parts.join(separator);
  },
  repeat(where, text, times) {
    return checkSize(where, text.length * times, MAX_TEXT_SIZE) === 0 ? '' : text.repeat(times);
  },
};

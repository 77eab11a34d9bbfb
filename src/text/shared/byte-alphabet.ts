import { compareBytes, findBytes } from '../byte-search.js';
import { joinedSize, type Alphabet } from './alphabet.js';
import { byteArgument, bytesArgument } from './inputs.js';
import { allocate } from './limits.js';

/** A copy with the ASCII letters of one case moved to the other. */
function recased(bytes: Uint8Array, firstLetter: number): Uint8Array {
  const result = new Uint8Array(bytes);
  for (let i = 0; i < result.length; i++) if ((result[i]! - firstLetter) >>> 0 < 26) result[i]! ^= 0x20;
  return result;
}

export const asciiLower = (bytes: Uint8Array): Uint8Array => recased(bytes, 0x41);
export const asciiUpper = (bytes: Uint8Array): Uint8Array => recased(bytes, 0x61);

export const BYTES: Alphabet<Uint8Array> = {
  from: (where, name, value) =>
    typeof value === 'number' ? BYTES.one(where, name, value) : bytesArgument(where, name, value),
  one: (where, name, value) => Uint8Array.of(byteArgument(where, name, value)),
  codeAt: (bytes, index) => bytes[index]!,
  isSpace: (code) => code === 0x20 || (code >= 9 && code <= 13),
  slice: (bytes, start, end) => bytes.subarray(start, end),
  find: (bytes, needle, from) => findBytes(bytes, needle, from, 1),
  findBack: (bytes, needle, from) => findBytes(bytes, needle, from, -1),
  compare: compareBytes,
  fold: asciiLower,
  join(where, parts, separator) {
    const result = allocate(where, joinedSize(parts, separator));
    let size = 0;
    const add = (bytes: Uint8Array): void => {
      result.set(bytes, size);
      size += bytes.length;
    };
    parts.forEach((part, i) => {
      if (i > 0 && separator !== undefined) add(separator);
      add(part);
    });
    return result;
  },
  repeat(where, bytes, times) {
    const result = allocate(where, bytes.length * times);
    if (result.length > 0) result.set(bytes);
    for (let done = bytes.length; done < result.length; done *= 2) result.copyWithin(done, 0, done);
    return result;
  },
};

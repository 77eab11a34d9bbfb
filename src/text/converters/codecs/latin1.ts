import { substitute, type State } from '../state.js';
import { textOfUnits } from '../units.js';
import type { Codec } from './codec.js';

/** As in Qt, each half of a surrogate pair gets its own `?`. */
function encode(text: string, state: State): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    bytes[i] = unit <= 0xff ? unit : substitute(state, '?').charCodeAt(0);
  }
  return bytes;
}

const space = (length: number): number => length + 1;

export const latin1: Codec = {
  name: 'ISO-8859-1',
  hasBom: false,
  decoding: { space, unfinished: () => 0, decode: textOfUnits },
  encoding: { space, joinsPairs: false, marksEmptyText: false, encode },
};

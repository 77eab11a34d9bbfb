// UTF-16 and UTF-32, which differ only in what they do with whole code units.
import { substitute, substituteLoneSurrogates, type State } from '../state.js';
import { hasBytesAt, isSurrogate, textOfUnits, viewOf } from '../units.js';
import type { Codec, Decoding } from './codec.js';

/** `marked` reads the order from a byte order mark. Without one, and for writing, it is little-endian. */
type ByteOrder = 'little' | 'big' | 'marked';

type Reader = (view: DataView, isLittle: boolean, state: State) => string;

function wideDecoding(bigEndianBom: readonly number[], order: ByteOrder, read: Reader): Decoding {
  const unfinished = (bytes: Uint8Array): number => bytes.length % bigEndianBom.length;
  return {
    space: (length) => Math.floor(length / 2) + 2,
    unfinished,
    decode(bytes, state) {
      if (!state.hasStarted) {
        state.isBigEndian = order === 'marked' ? hasBytesAt(bytes, 0, bigEndianBom) : order === 'big';
      }
      const text = read(viewOf(bytes), !state.isBigEndian, state);
      return unfinished(bytes) === 0 ? text : text + substitute(state);
    },
  };
}

/** As in Qt, lone surrogates pass. */
function readUtf16(view: DataView, isLittle: boolean): string {
  const units = new Uint16Array(Math.floor(view.byteLength / 2));
  for (let i = 0; i < units.length; i++) units[i] = view.getUint16(2 * i, isLittle);
  return textOfUnits(units);
}

function writeUtf16(text: string, isLittle: boolean): Uint8Array {
  const bytes = new Uint8Array(2 * text.length);
  const view = viewOf(bytes);
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), isLittle);
  return bytes;
}

function readUtf32(view: DataView, isLittle: boolean, state: State): string {
  const count = Math.floor(view.byteLength / 4);
  const units = new Uint16Array(2 * count);
  let end = 0;
  for (let i = 0; i < count; i++) {
    const point = view.getUint32(4 * i, isLittle);
    if (point > 0x10ffff || isSurrogate(point)) units[end++] = substitute(state).charCodeAt(0);
    else if (point <= 0xffff) units[end++] = point;
    else {
      units[end++] = 0xd800 + ((point - 0x10000) >> 10);
      units[end++] = 0xdc00 + (point & 0x3ff);
    }
  }
  return textOfUnits(units.subarray(0, end));
}

function writeUtf32(text: string, isLittle: boolean): Uint8Array {
  const bytes = new Uint8Array(4 * text.length);
  const view = viewOf(bytes);
  let end = 0;
  for (let i = 0; i < text.length; i++, end += 4) {
    const point = text.codePointAt(i)!;
    if (point > 0xffff) i++;
    view.setUint32(end, point, isLittle);
  }
  return end === bytes.length ? bytes : bytes.slice(0, end);
}

export function utf16(name: string, order: ByteOrder): Codec {
  return {
    name,
    hasBom: true,
    decoding: wideDecoding([0xfe, 0xff], order, readUtf16),
    encoding: {
      space: (length) => 2 * (length + 1),
      joinsPairs: false,
      marksEmptyText: true,
      encode: (text) => writeUtf16(text, order !== 'big'),
    },
  };
}

export function utf32(name: string, order: ByteOrder): Codec {
  return {
    name,
    hasBom: true,
    decoding: wideDecoding([0, 0, 0xfe, 0xff], order, readUtf32),
    encoding: {
      space: (length) => 4 * (length + 1),
      joinsPairs: true,
      marksEmptyText: true,
      encode: (text, state) => writeUtf32(substituteLoneSurrogates(text, state), order !== 'big'),
    },
  };
}

import type { State } from '../state.js';

export interface Decoding {
  /** The most code units that `length` bytes can give, whatever came before them. */
  space(length: number): number;
  /** How many bytes at the end must wait for the next chunk. */
  unfinished(bytes: Uint8Array, state: State): number;
  /** Gets unfinished bytes only when `isLast`. It leaves a byte order mark in. */
  decode(bytes: Uint8Array, state: State, isLast: boolean): string;
}

export interface Encoding {
  /** The most bytes that `length` code units can give, whatever came before them. */
  space(length: number): number;
  /** A surrogate pair is one character here, so its halves must arrive together. */
  readonly joinsPairs: boolean;
  /** Qt writes a byte order mark for an empty text in UTF-16 and UTF-32, but not in UTF-8. */
  readonly marksEmptyText: boolean;
  encode(text: string, state: State): Uint8Array;
}

/** One character encoding. The converters handle chunks and byte order marks. */
export interface Codec {
  readonly name: string;
  readonly hasBom: boolean;
  /** Part of its state is inside a TextDecoder, so a call cannot be undone. */
  readonly isPlatform?: true;
  readonly decoding: Decoding;
  readonly encoding?: Encoding;
}

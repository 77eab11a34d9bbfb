import { isSurrogate, NO_BYTES, replaceWhere } from './units.js';

export const Flag = /* @__PURE__ */ Object.freeze({
  Default: 0,
  /** Each call converts a whole text, so an unfinished character at its end is an error. */
  Stateless: 1,
  /** What cannot be converted becomes a zero in place of U+FFFD or `?`. */
  ConvertInvalidToNull: 2,
  /** An encoder starts with a byte order mark. */
  WriteBom: 4,
  /** A decoder keeps a leading byte order mark, as U+FEFF. */
  ConvertInitialBom: 8,
});

export const BOM = '\ufeff';
export const REPLACEMENT = '\ufffd';

/** All that a converter remembers between chunks. Without a `platformDecoder`, a shallow copy can undo a call. */
export interface State {
  readonly flags: number;
  hasError: boolean;
  /** The start of the text, where a byte order mark may be, has been processed. */
  hasStarted: boolean;
  /** What the byte order mark said, for an encoding whose name does not. */
  isBigEndian: boolean;
  /** The start of a character that the next chunk must finish. */
  pendingBytes: Uint8Array;
  heldText: string;
  platformDecoder: InstanceType<typeof TextDecoder> | undefined;
  lastPlatformByte: number;
}

export function freshState(flags: number, hasError = false): State {
  return {
    flags,
    hasError,
    hasStarted: false,
    isBigEndian: false,
    pendingBytes: NO_BYTES,
    heldText: '',
    platformDecoder: undefined,
    lastPlatformByte: 0,
  };
}

/** Records an error, and returns the replacement for the bad input. */
export function substitute(state: State, usual = REPLACEMENT): string {
  state.hasError = true;
  return state.flags & Flag.ConvertInvalidToNull ? '\0' : usual;
}

/** For text from a TextDecoder in which each U+FFFD marks an error. */
export function substituteMarked(text: string, state: State): string {
  if (!text.includes(REPLACEMENT)) return text;
  const replacement = substitute(state);
  return replacement === REPLACEMENT ? text : replaceWhere(text, (point) => point === 0xfffd, replacement);
}

export function substituteLoneSurrogates(text: string, state: State): string {
  // isWellFormed() is several times faster than the pattern, but older browsers lack it.
  const isWellFormed = (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !/\p{Surrogate}/u.test(text);
  return isWellFormed ? text : replaceWhere(text, isSurrogate, substitute(state));
}

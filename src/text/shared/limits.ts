import { QMetaError } from '../../support/error.js';

/** The longest string of V8, whose limit is the lowest among the engines. */
export const MAX_TEXT_SIZE = 2 ** 29 - 24;
export const MAX_BYTE_SIZE = 2 ** 31 - 1;

/** Throws if a result would be too large, before anything is allocated. */
export function checkSize(where: string, size: number, max: number): number {
  if (size <= max) return size;
  throw new QMetaError('LIMIT_EXCEEDED', `${where}: a size of ${size} is more than the limit of ${max}.`);
}

/** Runs `make`, for a result whose size is not known in advance, and reports the engine's refusal as a limit. */
export function withinMemory<T>(where: string, make: () => T): T {
  try {
    return make();
  } catch (cause) {
    const isTooLarge = cause instanceof RangeError || (cause as { code?: unknown }).code === 'ERR_STRING_TOO_LONG';
    throw isTooLarge ? new QMetaError('LIMIT_EXCEEDED', `${where}: the result is too large.`, { cause }) : cause;
  }
}

export function allocate(where: string, size: number): Uint8Array {
  checkSize(where, size, MAX_BYTE_SIZE);
  return withinMemory(where, () => new Uint8Array(size));
}

// What may be passed as text, as bytes, or as one unit of either.
import { isTextValue, UNITS } from '../protocol.js';
import { fromUtf8, toUtf8 } from '../utf8.js';
import { hasBrand } from './brand.js';
import { integer, wrongType } from './checks.js';
import { withinMemory } from './limits.js';

/** A QString, QStringView or QLatin1String. */
export interface StringClass {
  isNull(): boolean;
  toLatin1(): ByteClass;
}

/** A QByteArray, QByteArrayView or QCString. */
export interface ByteClass {
  isNull(): boolean;
  constData(): Uint8Array;
}

/** A string that is one UTF-16 unit long, or a QChar. */
export type CharLike = string | { unicode(): number };

/** Bytes are read as UTF-8, as Qt reads a `const char *`. */
export type TextLike = CharLike | StringClass | ByteClass | Uint8Array;

/** Text stands for its UTF-8. */
export type BytesLike = ByteClass | Uint8Array | Int8Array | DataView | ArrayBufferLike | string | StringClass;

/** A number from -128 to 255, or one ASCII character. */
export type ByteLike = number | string;

/** A buffer, or any view of one, as a plain Uint8Array on the same memory. */
export function memoryIn(value: unknown): Uint8Array | undefined {
  if (!ArrayBuffer.isView(value)) {
    const isBuffer = /^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value));
    return isBuffer ? viewOf(value as ArrayBuffer, 0, (value as ArrayBuffer).byteLength) : undefined;
  }
  if (value.constructor === Uint8Array) return value;
  return viewOf(value.buffer, value.byteOffset, value.byteLength);
}

/** Wider typed arrays are not accepted as bytes, since their byte order would depend on the CPU. */
function binaryIn(value: unknown): Uint8Array | undefined {
  const isWide = ArrayBuffer.isView(value) && ((value as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1) > 1;
  return isWide ? undefined : memoryIn(value);
}

function viewOf(buffer: ArrayBufferLike, offset: number, size: number): Uint8Array {
  // A buffer that has been transferred is empty, and allows no view.
  return buffer.byteLength === 0 ? new Uint8Array() : new Uint8Array(buffer, offset, size);
}

/** The content of text or bytes in any form, not copied; `undefined` for all else. */
export function unitsIn(value: unknown, isKept = false): string | Uint8Array | undefined {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object') return undefined;
  if (isTextValue(value)) return value[UNITS](isKept);
  return binaryIn(value) ?? (hasBrand(value, 'QChar') ? (value as { toString(): string }).toString() : undefined);
}

export function textArgument(where: string, name: string, value: unknown): string {
  const units = unitsIn(value);
  if (units === undefined) throw wrongType(where, name, 'a string, a text class or bytes', value);
  return typeof units === 'string' ? units : withinMemory(where, () => fromUtf8(units));
}

export function charArgument(where: string, name: string, value: unknown): string {
  const units = unitsIn(value);
  if (typeof units === 'string' && units.length === 1) return units;
  throw wrongType(where, name, 'a string of one UTF-16 unit, or a QChar', value);
}

export function bytesArgument(where: string, name: string, value: unknown, isKept = false): Uint8Array {
  const units = unitsIn(value, isKept);
  if (units === undefined) throw wrongType(where, name, 'a Uint8Array, a byte class or a string', value);
  return typeof units === 'string' ? toUtf8(units) : units;
}

export function byteArgument(where: string, name: string, value: unknown): number {
  if (typeof value === 'number') return integer(where, name, value, -128, 255) & 0xff;
  if (typeof value === 'string' && value.length === 1 && value < '\x80') return value.charCodeAt(0);
  throw wrongType(where, name, 'a byte, as a number or as one ASCII character', value);
}

/** The first `size` bytes, or all if it is negative or left out. */
export function leadingBytes(where: string, data: unknown, size: unknown = -1, isKept = false): Uint8Array {
  const bytes = data === null ? new Uint8Array() : bytesArgument(where, 'the data', data, isKept);
  const count = integer(where, 'the size', size);
  return count < 0 ? bytes : bytes.subarray(0, integer(where, 'the size', count, 0, bytes.length));
}

/** An array or typed array of whole numbers. */
export function numbersArgument(where: string, value: unknown, min: number, max: number): number[] {
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && 'length' in value))
    throw wrongType(where, 'the data', 'an array of numbers', value);
  return Array.from(value as ArrayLike<unknown>, (item) => integer(where, 'each item', item, min, max));
}

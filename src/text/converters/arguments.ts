// Checks on what callers pass. `where` names the class and member for the message.
import { QMetaError } from '../../support/error.js';
import { memoryIn } from '../shared/inputs.js';
import { NO_BYTES } from './units.js';

/** A buffer, any view of one, or a class such as QByteArray and QByteArrayView. */
export type BytesLike = ArrayBufferLike | ArrayBufferView | { constData(): Uint8Array };

/** A string, or a class such as QString, QStringView and QLatin1String. */
export type TextLike = string | { size(): number; toString(): string };

/** Unlike `instanceof`, this also knows values from another realm. */
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function describe(value: unknown): string {
  if (typeof value === 'object' && value !== null) return `an object (${tagOf(value)})`;
  return value === null || value === undefined || typeof value === 'number' ? String(value) : `a ${typeof value}`;
}

export function wrongArgument(where: string, wanted: string, given: unknown): QMetaError {
  return new QMetaError('INVALID_ARGUMENT', `${where} takes ${wanted}, not ${describe(given)}.`);
}

function hasMethod<Name extends string>(value: unknown, name: Name): value is Record<Name, () => unknown> {
  return typeof (value as Partial<Record<Name, unknown>> | null | undefined)?.[name] === 'function';
}

export function toBytes(value: unknown, where: string): Uint8Array {
  const bytes = memoryIn(hasMethod(value, 'constData') ? value.constData() : value);
  if (!bytes) throw wrongArgument(where, 'bytes (a Uint8Array or other view, an ArrayBuffer or a QByteArray)', value);
  if (bytes.length === 0) return NO_BYTES;
  // A browser's TextDecoder refuses shared and resizable memory.
  const { buffer } = bytes;
  const isPlain = buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable;
  return isPlain ? bytes : new Uint8Array(bytes);
}

export function toText(value: unknown, where: string, wanted = 'text (a string or a QString)'): string {
  if (typeof value === 'string') return value;
  const isText =
    hasMethod(value, 'size') && hasMethod(value, 'toString') && value.toString !== Object.prototype.toString;
  const text: unknown = isText ? (value as TextLike).toString() : undefined;
  if (typeof text !== 'string') throw wrongArgument(where, wanted, value);
  return text;
}

export function toInteger(value: unknown, where: string, wanted: string, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw wrongArgument(where, wanted, value);
}

export function toLength(value: unknown, where: string): number {
  return toInteger(value, where, 'a whole length of 0 or more');
}

export function toCodeUnit(value: unknown, where: string): number {
  const unit = typeof value === 'string' && value.length === 1 ? value.charCodeAt(0) : value;
  return toInteger(unit, where, 'one UTF-16 code unit as the expected character', 0xffff);
}

/** How many elements of `out` lie from `offset` on. */
export function roomIn(out: unknown, kind: 'Uint8Array' | 'Uint16Array', offset: unknown, where: string): number {
  if (tagOf(out) !== kind) throw wrongArgument(where, `a ${kind} to write to`, out);
  const { length } = out as ArrayLike<number>;
  return length - toInteger(offset, where, `an offset from 0 to ${length}`, length);
}

export function noRoom(where: string, needed: number, room: number): QMetaError {
  const problem = `needs room for ${needed}, but the buffer has ${room} left`;
  return new QMetaError('OUT_OF_RANGE', `${where} ${problem}. Size it with requiredSpace().`);
}

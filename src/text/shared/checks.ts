// Checks of the arguments that are not text. `where` names the class and member, as in `QString.mid()`.
import { describeValue, QMetaError } from '../../support/error.js';
import { Qt } from '../qt.js';

export function wrongType(where: string, name: string, expected: string, value: unknown): QMetaError {
  return new QMetaError('TYPE_MISMATCH', `${where}: ${name} must be ${expected}, not ${describeValue(value)}.`);
}

export function invalid(where: string, problem: string): QMetaError {
  return new QMetaError('INVALID_ARGUMENT', `${where}: ${problem}`);
}

export function integer(where: string, name: string, value: unknown, min = -Infinity, max = Infinity): number {
  if (typeof value !== 'number' || !Number.isInteger(value)) throw wrongType(where, name, 'a whole number', value);
  // Adding 0 turns -0 into 0.
  if (value >= min && value <= max) return value + 0;
  const range = max === Infinity ? `at least ${min}` : `from ${min} to ${max}`;
  throw new QMetaError('OUT_OF_RANGE', `${where}: ${name} must be ${range}, not ${value}.`);
}

export function boolean(where: string, name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType(where, name, 'true or false', value);
  return value;
}

export function ignoresCase(where: string, cs: unknown): boolean {
  if (cs === Qt.CaseSensitive || cs === Qt.CaseInsensitive) return cs === Qt.CaseInsensitive;
  throw wrongType(where, 'cs', 'Qt.CaseSensitive or Qt.CaseInsensitive', cs);
}

export function skipsEmptyParts(where: string, behavior: unknown = Qt.KeepEmptyParts): boolean {
  if (behavior === Qt.KeepEmptyParts || behavior === Qt.SkipEmptyParts) return behavior === Qt.SkipEmptyParts;
  throw wrongType(where, 'behavior', 'Qt.KeepEmptyParts or Qt.SkipEmptyParts', behavior);
}

/** Rejects arguments that only other overloads take, which would otherwise be silently ignored. */
export function absent(where: string, ...values: unknown[]): void {
  const extra = values.find((value) => value !== undefined);
  if (extra !== undefined) throw invalid(where, `this overload has no place for the argument ${describeValue(extra)}.`);
}

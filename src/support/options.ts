import { QMetaError, type QMetaErrorCode } from './error.js';
import { suggest } from './suggest.js';
import { describeValue, isObject, isPlainObject } from './values.js';

/** A test of an option's value, and the words for what passes it. */
export type OptionRule = readonly [expected: string, passes: (value: unknown) => boolean];

export const TEXT: OptionRule = ['a string', (value) => typeof value === 'string'];
export const NAME: OptionRule = ['a name', (value) => typeof value === 'string' && value !== ''];
export const FLAG: OptionRule = ['true or false', (value) => typeof value === 'boolean'];
export const NUMBER: OptionRule = [
  'a number',
  (value) => typeof value === 'bigint' || (typeof value === 'number' && value === value),
];
export const REVISION: OptionRule = ['a whole number', (value) => value === Math.abs((value as number) | 0)];
export const FUNCTION: OptionRule = ['a function', (value) => typeof value === 'function'];
export const TEXTS: OptionRule = ['an array of strings', (value) => Array.isArray(value) && value.every(TEXT[1])];
export const TABLE: OptionRule = ['an object of names and values', isPlainObject];

export const DURATION: OptionRule = [
  'milliseconds above 0, or Infinity',
  (value) => typeof value === 'number' && value > 0,
];

export const ABORT_SIGNAL: OptionRule = [
  'an AbortSignal',
  (value) => isObject(value) && 'aborted' in value && 'addEventListener' in value,
];

export function wholeNumber(min: number, max = 2 ** 31 - 1): OptionRule {
  const passes = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
  return [`a whole number from ${min} to ${max}`, passes];
}

/** A URL that is put in the wrong place may hold a password. */
function describeOption(value: unknown): string {
  return describeValue(typeof value === 'string' ? value.replace(/^(\s*\w+:\/\/).*@/s, '$1…@') : value);
}

/** A copy of the options, without those set to `undefined`. Throws on an unknown option or a wrong value. */
export function checkOptions<Options>(
  subject: string,
  given: unknown,
  rules: Record<keyof Options, OptionRule>,
  code: QMetaErrorCode = 'INVALID_DECLARATION',
): Options {
  const fault = (what: string): QMetaError => new QMetaError(code, `${subject} is given ${what}`);
  if (given === undefined) return {} as Options;
  if (!isPlainObject(given)) throw fault(`${describeOption(given)} as options. Use an object.`);
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(rules, name)) {
      throw fault(`an unknown option '${name}'.${suggest(name, Object.keys(rules))}`);
    }
    const [expected, passes] = rules[name as keyof Options];
    if (!passes(value)) throw fault(`${describeOption(value)} as '${name}'. Use ${expected}.`);
  }
  return Object.fromEntries(entries) as Options;
}

/** `checkOptions`, for the options of a call rather than of a declaration. */
export function checkArgument<Options>(
  subject: string,
  given: unknown,
  rules: Record<keyof Options, OptionRule>,
): Options {
  return checkOptions<Options>(subject, given, rules, 'INVALID_ARGUMENT');
}

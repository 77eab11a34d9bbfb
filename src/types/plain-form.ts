// Values as people read and type them: JSON data with enums by name, and one line of text for a command or a file.
import { messageOf, QMetaError } from '../support/error.js';
import { jsonValue } from '../support/json.js';
import { isObject, isPlainObject, MAX_NESTING, member } from '../support/values.js';
import { isTextValue, UNITS } from '../text/protocol.js';
import { fromValidUtf8 } from '../text/utf8.js';
import type { EnumType } from './enum-type.js';
import type { QMetaType } from './meta-type.js';
import type { RecordType } from './record-type.js';
import { acceptedOrThrow, tooDeep } from './refusal.js';
import { inferType } from './system/lookup.js';
import { unwrapped, type Literal, type OneOfType } from './wrappers.js';

const BOOLEAN_WORDS = new Map(Object.entries({ true: true, on: true, yes: true, false: false, off: false, no: false }));

const NON_FINITE = new Map([NaN, Infinity, -Infinity].map((number) => [String(number), number]));

/** The type without `t.lazy`, `t.nullable` and `t.optional` around it. */
export function presentType(type: QMetaType): QMetaType {
  const outer = type.resolved();
  return outer.kind === 'nullable' || outer.kind === 'optional' ? presentType(outer.parts()[0]!) : outer;
}

/** The shortest number that is the same in 32 bits: 0.1, not 0.10000000149011612. */
function shortestFloat(value: number): number {
  for (let digits = 1; ; digits++)
    if (Math.fround(+value.toPrecision(digits)) === value) return +value.toPrecision(digits);
}

/** Data that `JSON.stringify` writes as it is. A QObject becomes its class's name in angle brackets. */
export function toPlain(declared: QMetaType, value: unknown, depth = 0): unknown {
  if (value == null) return null;
  if (isTextValue(value)) return toPlain(declared, value[UNITS](), depth);
  if (depth > MAX_NESTING) throw tooDeep().toError('The value');
  const given = unwrapped(declared);
  const type = given.kind === 'variant' || given.kind === 'object' ? (inferType(value) ?? given) : given;
  const part = (index: number, item: unknown): unknown => toPlain(type.parts()[index]!, item, depth + 1);
  switch (type.kind) {
    case 'enum': {
      const meta = (type as EnumType<number>).enumerator();
      return (meta.isFlag() ? meta.valueToKeys(value as number) : meta.valueToKey(value as number)) ?? jsonValue(value);
    }
    case 'number':
      if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
      if (!Number.isFinite(value)) return String(Number(value));
      return type.name() === 'float' ? shortestFloat(Math.fround(value as number)) : value;
    case 'bytes':
      return fromValidUtf8(value as Uint8Array) ?? [...(value as Uint8Array)];
    case 'list':
    case 'set':
      return Array.from(value as Iterable<unknown>, (item) => part(0, item));
    case 'map': {
      const source = value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
      const entries = source.map(([key, item]) => [part(0, key), part(1, item)]);
      return entries.some(([key]) => isObject(key)) ? entries : Object.fromEntries(entries);
    }
    case 'record':
      return Object.fromEntries(
        (type as RecordType).fields.map(({ name, constraint }) => [
          name,
          toPlain(constraint.type, member(value, name), depth + 1),
        ]),
      );
    case 'object':
      return `<${type.name().slice(0, -'*'.length)}>`;
    default:
      return isObject(value)
        ? JSON.parse(JSON.stringify(value, (_, item) => jsonValue(item)) ?? 'null')
        : jsonValue(value);
  }
}

/** Reverses the changes of `toPlain` that `accept` would not convert by itself. */
function revive(declared: QMetaType, plain: unknown, depth: number): unknown {
  const type = presentType(declared);
  if (plain === null) return declared.resolved().kind === 'optional' ? undefined : null;
  if (depth > MAX_NESTING) return plain;
  const part = (index: number, item: unknown): unknown => revive(type.parts()[index]!, item, depth + 1);
  if (typeof plain === 'string') return reviveWord(type, plain);
  if (Array.isArray(plain)) {
    const items = plain as unknown[];
    if (type.kind === 'bytes' && items.every((byte) => byte === (Number(byte) & 255)))
      return Uint8Array.from(items as number[]);
    if (type.kind === 'list' || type.kind === 'set') return items.map((item) => part(0, item));
    const isPairs = type.kind === 'map' && items.every((pair) => Array.isArray(pair) && pair.length === 2);
    return isPairs ? new Map((items as unknown[][]).map(([key, item]) => [part(0, key), part(1, item)])) : plain;
  }
  if (!isPlainObject(plain) || (type.kind !== 'map' && type.kind !== 'record')) return plain;
  const typeOf = (key: string): QMetaType | undefined =>
    type.kind === 'map'
      ? type.parts()[1]
      : (type as RecordType).fields.find(({ name }) => name === key)?.constraint.type;
  return Object.fromEntries(
    Object.entries(plain).map(([key, item]) => [key, typeOf(key) ? revive(typeOf(key)!, item, depth + 1) : item]),
  );
}

/** Parses typed-in text leniently: names in any case, and times with parts left out. */
function reviveWord(type: QMetaType, text: string): unknown {
  const spelt = (word: string, names: readonly string[]): string =>
    names.includes(word) ? word : (names.find((name) => name.toLowerCase() === word.trim().toLowerCase()) ?? word);
  switch (type.kind) {
    case 'bool':
      return BOOLEAN_WORDS.get(text.trim().toLowerCase()) ?? (/^[01]$/.test(text.trim()) ? Number(text) : text);
    case 'number':
      return NON_FINITE.get(text.trim()) ?? text.trim();
    case 'enum': {
      const meta = (type as EnumType<number>).enumerator();
      const keys = meta.entries.map(([key]) => key);
      return meta.isFlag()
        ? text
            .split(/[|,]/)
            .map((word) => spelt(word, keys))
            .join('|')
        : spelt(text, keys);
    }
    case 'oneOf': {
      const { choices } = type as OneOfType<Literal>;
      return choices[choices.map(String).indexOf(spelt(text, choices.map(String)))] ?? text;
    }
    case 'dateTime': {
      const [, day] =
        /^(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d(:\d\d(\.\d{1,3})?)?(Z|[+-]\d\d:\d\d)?)?$/.exec(text.trim()) ?? [];
      // Date would roll the 30th of February over into March.
      return day !== undefined && new Date(day).toJSON()?.startsWith(day)
        ? new Date(text.trim().replace(' ', 'T'))
        : text;
    }
    default:
      return text;
  }
}

/** The value that plain data stands for. Throws, naming `subject`, if the data does not fit the type. */
export function fromPlain(type: QMetaType, plain: unknown, subject: string): unknown {
  return acceptedOrThrow(type.accept(revive(type, plain, 0), true, 0), subject);
}

/** A string, name or date as it is, and all else as JSON. */
export function formatText(type: QMetaType, value: unknown): string {
  const plain = toPlain(type, value);
  return typeof plain === 'string' ? plain : JSON.stringify(plain);
}

/** Reads text by the declared type. Where that is a variant, text that is not JSON is a string. */
export function parseText(type: QMetaType, text: string, subject: string): unknown {
  const present = presentType(type);
  if (present !== type.resolved() && text === 'null') return fromPlain(type, null, subject);
  const isStructure = ['list', 'set', 'map', 'record'].includes(present.kind);
  const mayBeJson =
    present.kind === 'variant' || (['value', 'bytes'].includes(present.kind) && /^\s*(\[|\{"|null$)/.test(text));
  let plain: unknown = text;
  try {
    if (isStructure || mayBeJson) plain = JSON.parse(text);
  } catch (error) {
    if (isStructure)
      throw new QMetaError('TYPE_MISMATCH', `${subject} takes a ${present.name()} as JSON. ${messageOf(error)}.`);
  }
  return fromPlain(type, plain, subject);
}

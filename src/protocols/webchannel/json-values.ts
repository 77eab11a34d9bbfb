// Values as WebChannel carries them, with a marker in the place of each QObject.
import { QMetaError } from '../../support/error.js';
import { describeValue, isObject, isPlainObject, MAX_NESTING, member } from '../../support/values.js';
import { fromUtf8 } from '../../text/utf8.js';
import { typeOfInstance } from '../../types/class-type.js';
import { isCollection } from '../../types/containers.js';
import { contentOf } from '../../types/content.js';
import type { RecordType } from '../../types/record-type.js';
import { tooDeep } from '../../types/refusal.js';
import { t } from '../../types/t.js';
import { toNative } from '../../types/variant/to-native.js';
import { typedValueIn } from '../../types/variant/typed-value.js';
import type { ObjectInfo } from './messages.js';

const MARK = '__QObject*__';

export interface Marker {
  readonly id: string;
  /** Absent for a registered object, and for an object that an enclosing value is describing. */
  readonly data?: unknown;
}

export function marker(id: string, data?: ObjectInfo): Marker {
  return { [MARK]: true, id, data } as Marker;
}

function isMarker(json: unknown): json is Marker {
  return isPlainObject(json) && json[MARK] === true && typeof json.id === 'string';
}

/** Converts in the order in which the peer reads the entries. For numeric keys, that order differs from a Map's. */
function mapEntries(entries: Iterable<readonly [string, unknown]>, convert: (item: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(Object.fromEntries(entries)).map(([key, item]) => [key, convert(item)]));
}

function checkDepth(depth: number): void {
  if (depth > MAX_NESTING) throw tooDeep().toError('The value');
}

type Wrap = (object: object, depth: number) => unknown;

/** As Qt does it: a date and bytes become text, a 64-bit integer a double, and what JSON lacks `null`. */
export function toJson(value: unknown, wrap: Wrap, depth = 0): unknown {
  checkDepth(depth);
  if (typeof value === 'bigint') return Number(value);
  if (value == null || ['string', 'number', 'boolean'].includes(typeof value)) return value ?? null;
  const inner = (item: unknown): unknown => toJson(item, wrap, depth + 1);
  if (value instanceof Uint8Array) return fromUtf8(value);
  if (Array.isArray(value) || isCollection(value)) return Array.from(value as Iterable<unknown>, inner);
  if (value instanceof Map)
    return mapEntries(
      [...(value as Map<unknown, unknown>)].map(([key, item]) => [String(inner(key)), item]),
      inner,
    );
  if (isPlainObject(value)) return mapEntries(Object.entries(value), inner);
  const [type, held] = [typeOfInstance(value), typedValueIn(value)];
  if (held !== undefined) return inner(toNative(held.type, held.data));
  if (type?.kind === 'object') return wrap(value, depth);
  if (type?.kind === 'record')
    return mapEntries(
      (type as RecordType).fields.map(({ name }) => [name, member(value, name)]),
      inner,
    );
  const content = contentOf(value, t.variant, false);
  if (content !== value) return inner(content);
  if (isObject(value) && typeof member(value, 'toJSON') === 'function') return inner((value as Date).toJSON());
  throw new QMetaError(
    'NOT_SERIALIZABLE',
    `WebChannel cannot carry ${describeValue(value)}. Send plain data, or give it a toJSON().`,
  );
}

export function fromJson(json: unknown, unwrap: (marker: Marker, depth: number) => unknown, depth = 0): unknown {
  checkDepth(depth);
  if (isMarker(json)) return unwrap(json, depth);
  const inner = (item: unknown): unknown => fromJson(item, unwrap, depth + 1);
  if (Array.isArray(json)) return json.map(inner);
  return isPlainObject(json) ? mapEntries(Object.entries(json), inner) : json;
}

// Resolves a path such as `location.position.latitude` to an object, a member and fields.
import { metaObjectOf } from '../object/class-record.js';
import { isReplica } from '../rpc/index.js';
import { QMetaError } from '../support/error.js';
import { suggest } from '../support/suggest.js';
import { describeValue, isObject, isPlainObject, member } from '../support/values.js';
import type { QMetaType } from '../types/meta-type.js';
import { presentType } from '../types/plain-form.js';
import type { RecordType } from '../types/record-type.js';
import { t } from '../types/t.js';
import type { Target } from './target.js';

export interface ResolvedPath {
  /** The last replica on the path. */
  readonly object: object;
  /** A member of `object`; `undefined` if the path ends at the object. */
  readonly member: string | undefined;
  /** The rest of the path, inside the member's value. */
  readonly fields: readonly string[];
}

function hasMember({ object, member }: ResolvedPath): boolean {
  const metaObject = metaObjectOf(object);
  return (
    member === undefined || metaObject.findProperty(member) !== undefined || metaObject.findMethods(member).length > 0
  );
}

function descend(object: object, [name, ...fields]: readonly string[]): ResolvedPath {
  const isProperty = name !== undefined && metaObjectOf(object).findProperty(name) !== undefined;
  const next = isProperty && fields.length > 0 ? member(object, name) : undefined;
  return isReplica(next) ? descend(next as object, fields) : { object, member: name, fields };
}

/** A member of a published object, or failing that a property in an emulator's store. */
export async function locate(target: Target, path: string): Promise<ResolvedPath> {
  let place: ResolvedPath | undefined;
  let failure: unknown;
  try {
    const { service, steps } = await target.split(path);
    place = descend(await target.acquire(service.name), steps);
    if (hasMember(place)) return place;
  } catch (error) {
    if ((error as QMetaError).code !== 'NO_SUCH_SERVICE') throw error;
    failure = error;
  }
  try {
    const host = await target.emulator();
    if (host !== undefined) return { ...(await host.find(path)), fields: [] };
  } catch (error) {
    if ((error as QMetaError).message.includes('Did you mean')) failure = error;
  }
  if (place === undefined) throw failure;
  return place;
}

function keysOf(value: unknown): unknown[] {
  if (value instanceof Map) return [...(value as Map<unknown, unknown>).keys()];
  return isPlainObject(value) ? Object.keys(value) : [];
}

/** The type of a structure's field, or of an entry that a map now has. Throws if there is none. */
export function typeOfField(declared: QMetaType, value: unknown, [name, ...rest]: readonly string[]): QMetaType {
  if (name === undefined) return declared;
  const type = presentType(declared);
  const known = new Map(
    type.kind === 'record'
      ? (type as RecordType).fields.map((field) => [field.name, field.constraint.type])
      : keysOf(value).map((key) => [key, type.kind === 'map' ? type.parts()[1]! : t.variant]),
  );
  if (known.has(name)) return typeOfField(known.get(name)!, fieldOf(value, [name]), rest);
  const names = [...known.keys()].filter((key) => typeof key === 'string');
  const hint = suggest(name, names);
  throw new QMetaError('NO_SUCH_PROPERTY', `This ${type.name()} has no field ${describeValue(name)}.${hint}`);
}

export function fieldOf(value: unknown, fields: readonly string[]): unknown {
  return fields.reduce(
    (outer, name): unknown =>
      outer instanceof Map ? outer.get(name) : isObject(outer) ? member(outer, name) : undefined,
    value,
  );
}

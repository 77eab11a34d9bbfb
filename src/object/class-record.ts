import { QMetaError } from '../support/error.js';
import { shared } from '../support/shared.js';
import { describeValue, isObject, member, prototypeOf } from '../support/values.js';
import type { QMetaMethod } from './meta/meta-method.js';
import type { QMetaObject } from './meta/meta-object.js';
import type { Binding } from './properties/binding.js';
import { assertNoStrayMembers } from './declare/pending.js';

export const RECORD = Symbol.for('qmeta.v2.record');

/** The implementation of one class's meta-object: its accessors and signals. Stored on the class's prototype. */
export interface ClassRecord {
  readonly prototype: object;
  readonly metaObject: QMetaObject;
  /** A `@metatype` class. Its instances have no state, bindings or signals. */
  readonly isGadget: boolean;
  /** A subclass without a decorator, which shares its parent's meta-object. */
  readonly isUndecorated: boolean;
  /** The most derived binding of each property, by slot. */
  readonly bindings: readonly Binding[];
  /** The bindings of the plain fields, by name. */
  readonly ownFields: ReadonlyMap<string, Binding>;
  /** The most derived `@signal` of each name. */
  readonly signals: readonly QMetaMethod[];
  /** Creates the record of an undecorated subclass. */
  derive(prototype: object): ClassRecord;
  /** Turns the fields that constructors have defined so far into properties and bound signals. */
  adopt(object: object): void;
}

/** The class of the innermost object under construction through a class's proxy, which will finish the object. */
export const construction = shared('construction', () => ({ record: undefined as ClassRecord | undefined }));

export function isUnderConstruction(object: object): boolean {
  return construction.record?.prototype === prototypeOf(object);
}

export function nearestRecord(objectOrPrototype: object): ClassRecord | undefined {
  return member(objectOrPrototype, RECORD) as ClassRecord | undefined;
}

/** The record of the class with this prototype, if it is, or extends, a declared class. */
export function recordOfPrototype(prototype: object | null): ClassRecord | undefined {
  if (prototype === null) return undefined;
  const nearest = nearestRecord(prototype);
  if (nearest?.prototype === prototype) return nearest;
  assertNoStrayMembers(prototype);
  return recordOfPrototype(prototypeOf(prototype))?.derive(prototype);
}

/** The record of an instance or a class. */
export function findRecord(value: unknown): ClassRecord | undefined {
  if (isObject(value)) return recordOfPrototype(prototypeOf(value));
  return typeof value === 'function' && isObject(value.prototype) ? recordOfPrototype(value.prototype) : undefined;
}

export function notAQObjectError(caller: string, value: unknown): QMetaError {
  const record = findRecord(value);
  let fix = 'Add @QObject to its class.';
  if (record?.isGadget === true) fix = 'A @metatype is a plain value: hold it in a property of a @QObject.';
  else if (record !== undefined) fix = 'Pass an instance of it.';
  else if (value instanceof Promise) fix = 'Await it first.';
  else if (isObject(value) && Symbol.for('qmeta.v1.record') in value)
    fix = 'Its class uses an older qmeta. Install just one version.';
  return new QMetaError('NOT_A_QOBJECT', `${caller} needs a QObject, not ${describeValue(value)}. ${fix}`);
}

/** The meta-object of a `@QObject` or `@metatype` class, or of an instance or replica of one. */
export function metaObjectOf(objectOrClass: object): QMetaObject {
  const record = findRecord(objectOrClass);
  if (record === undefined) throw notAQObjectError('metaObjectOf()', objectOrClass);
  return record.metaObject;
}

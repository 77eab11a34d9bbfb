import { argumentError } from '../support/error.js';
import { isObject } from '../support/values.js';
import type { AnyClass, Class } from '../types/meta-type.js';
import { findRecord } from './class-record.js';

/** An interface at run time. Interfaces with the same id are the same. */
export interface QInterface<T = unknown> {
  readonly iid: string;
  /** Carries `T` for the compiler; there is no such field at run time. */
  readonly '~interface'?: T;
}

/** Gives a TypeScript interface an id, for `@QObject({ interfaces })` and `qobject_cast`. */
export function declareInterface<T extends object>(iid: string): QInterface<T> {
  if (typeof iid === 'string' && iid !== '') return Object.freeze({ iid });
  throw argumentError("An interface's id is a name such as 'org.acme.Printer'", iid);
}

/** The id of an interface, given either the interface or the id itself. */
export function interfaceId(value: unknown): string | undefined {
  const iid = isObject(value) ? (value as Partial<QInterface>).iid : value;
  return typeof iid === 'string' && iid !== '' ? iid : undefined;
}

/** The object, if it is a QObject of that class or its class lists that interface; else `undefined`. */
export function qobject_cast<T>(object: unknown, target: AnyClass<T> | QInterface<T>): T | undefined {
  const iid = interfaceId(target);
  if (iid === undefined && typeof target !== 'function')
    throw argumentError('qobject_cast() takes a class or the result of declareInterface()', target);
  const record = isObject(object) ? findRecord(object) : undefined;
  if (record === undefined || record.isGadget) return undefined;
  const fits = iid === undefined ? object instanceof (target as Class) : record.metaObject.interfaces().includes(iid);
  return fits ? (object as T) : undefined;
}

import type { ClassRecord } from '../../object/class-record.js';
import { checkNames } from '../../object/declare/class-data.js';
import { installObjectClass, rootMetaObject } from '../../object/declare/declare-class.js';
import { QMetaObject, type ClassData } from '../../object/meta/meta-object.js';
import { Signal } from '../../object/signals/signal.js';
import { defineHidden, setEntry } from '../../support/values.js';
import { ObjectType, setClassType } from '../../types/class-type.js';
import { protocolError } from '../protocol/messages.js';

const MAX_CLASS_DEPTH = 64;

/** What a replica's members do. It knows nothing of a wire protocol, so that any protocol can have replicas. */
export interface ReplicaBackend {
  get(property: string): unknown;
  set(property: string, value: unknown): void;
  call(slot: string, args: unknown[]): Promise<unknown>;
}

function createPrototype(data: ClassData, parent: object | undefined, backend: ReplicaBackend): object {
  const { prototype } = Object.defineProperty(class {}, 'name', { value: data.name });
  if (parent !== undefined) Object.setPrototypeOf(prototype, parent);
  for (const name of [
    ...(parent === undefined ? ['objectName'] : []),
    ...data.properties.map((property) => property.name),
  ]) {
    Object.defineProperty(prototype, name, {
      get: () => backend.get(name),
      set: (value: unknown) => backend.set(name, value),
      configurable: true,
    });
  }
  for (const name of data.slots.flatMap((slot) => [slot.name, slot.key])) {
    defineHidden(prototype, name, (...args: unknown[]) => backend.call(name, args));
  }
  setClassType(prototype, new ObjectType(data.name, prototype));
  return prototype;
}

/** A QObject like any other, of classes that are made for it from a peer's description, base class first. */
export function createReplica(classes: readonly ClassData[], backend: ReplicaBackend): object {
  if (classes.length === 0 || classes.length > MAX_CLASS_DEPTH) {
    throw protocolError(`A replica needs 1 to ${MAX_CLASS_DEPTH} classes, not ${classes.length}.`);
  }
  let record: ClassRecord | undefined;
  for (const data of classes) {
    const parent = record?.metaObject ?? rootMetaObject;
    checkNames(data, parent);
    const prototype = createPrototype(data, record?.prototype, backend);
    record = installObjectClass(prototype, new QMetaObject(data, parent, undefined), record);
  }
  const replica = Object.create(record!.prototype) as Record<string, unknown>;
  for (const { key } of record!.signals) setEntry(replica, key, new Signal());
  return replica;
}

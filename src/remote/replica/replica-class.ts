import type { ClassRecord } from '../../object/class-record.js';
import { checkNames } from '../../object/declare/class-data.js';
import { installObjectClass, rootMetaObject } from '../../object/declare/declare-class.js';
import { QMetaObject, type ClassData } from '../../object/meta/meta-object.js';
import { DISPOSE } from '../../object/signals/connection.js';
import { Signal } from '../../object/signals/signal.js';
import { QMetaError } from '../../support/error.js';
import { defineHidden, isObject, member, setEntry } from '../../support/values.js';
import { ObjectType, setClassType } from '../../types/class-type.js';

const MAX_CLASS_DEPTH = 64;
const MAX_MEMBERS = 2048;

const BACKEND = Symbol.for('qmeta.v2.replica');

/** What a replica's members do. */
export interface ReplicaBackend {
  get(property: string): unknown;
  set(property: string, value: unknown): void;
  call(slot: string, args: readonly unknown[]): Promise<unknown>;
  release(): Promise<void>;
  /** A signal has got its first connection, or lost its last. */
  listen(signal: string, isHeard: boolean): void;
}

class ReplicaSignal extends Signal<unknown[]> {
  constructor(private readonly onDemand: (isHeard: boolean) => void) {
    super();
  }

  protected override onFirstConnection(): void {
    this.onDemand(true);
  }

  protected override onLastDisconnection(): void {
    this.onDemand(false);
  }
}

export function backendOf(object: unknown): ReplicaBackend | undefined {
  return isObject(object) ? (member(object, BACKEND) as ReplicaBackend | undefined) : undefined;
}

function requireBackend(self: unknown, name: string): ReplicaBackend {
  const backend = backendOf(self);
  if (backend !== undefined) return backend;
  throw new QMetaError('INVALID_ARGUMENT', `${name} was used without its replica as \`this\`. Write replica.${name}.`);
}

function createPrototype(data: ClassData, parent: object | undefined): object {
  const { prototype } = Object.defineProperty(class {}, 'name', { value: data.name });
  const names = data.properties.map(({ name }) => name);
  if (parent !== undefined) {
    Object.setPrototypeOf(prototype, parent);
  } else {
    names.push('objectName');
    defineHidden(prototype, DISPOSE, function (this: object) {
      void backendOf(this)!.release();
    });
  }
  for (const name of names) {
    Object.defineProperty(prototype, name, {
      get(this: object) {
        return requireBackend(this, name).get(name);
      },
      set(this: object, value: unknown) {
        requireBackend(this, name).set(name, value);
      },
      configurable: true,
    });
  }
  for (const name of data.slots.flatMap((slot) => [slot.name, slot.key])) {
    defineHidden(prototype, name, function (this: object, ...args: unknown[]) {
      return requireBackend(this, name).call(name, args);
    });
  }
  return prototype;
}

/** Makes a QObject class like any other from a peer's description, base class first. */
export function createReplicaClass(classes: readonly ClassData[]): ClassRecord {
  const members = classes.reduce((sum, one) => sum + one.properties.length + one.signals.length + one.slots.length, 0);
  if (classes.length === 0 || classes.length > MAX_CLASS_DEPTH || members > MAX_MEMBERS) {
    const limits = `1 to ${MAX_CLASS_DEPTH} classes and up to ${MAX_MEMBERS} members`;
    throw new QMetaError('LIMIT_EXCEEDED', `A replica has ${limits}, not ${classes.length} and ${members}.`);
  }
  let record: ClassRecord | undefined;
  for (const data of classes) {
    const parent = record?.metaObject ?? rootMetaObject;
    checkNames(data, parent);
    const prototype = createPrototype(data, record?.prototype);
    const type = new ObjectType(data.name, prototype, true);
    setClassType(prototype, type);
    type.owner = new QMetaObject(data, parent, undefined);
    record = installObjectClass(prototype, type.owner, record);
  }
  return record!;
}

export function instantiate(record: ClassRecord, backend: ReplicaBackend): object {
  const replica = Object.create(record.prototype) as Record<string, unknown>;
  defineHidden(replica, BACKEND, backend);
  for (const { key } of record.signals)
    setEntry(replica, key, new ReplicaSignal((isHeard) => backend.listen(key, isHeard)));
  return replica;
}

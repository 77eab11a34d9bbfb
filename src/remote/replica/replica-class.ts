import type { ClassRecord } from '../../object/class-record.js';
import { checkNames } from '../../object/declare/class-data.js';
import { installObjectClass, rootMetaObject } from '../../object/declare/declare-class.js';
import { QMetaObject, type ClassData } from '../../object/meta/meta-object.js';
import { DISPOSE } from '../../object/signals/connection.js';
import { QMetaError } from '../../support/error.js';
import { defineHidden } from '../../support/values.js';
import { ObjectType, setClassType } from '../../types/class-type.js';
import { disposeReplica, propertyAccessor, slotMethod } from './replica.js';

const MAX_CLASS_DEPTH = 64;
const MAX_MEMBERS = 2048;

function createPrototype(data: ClassData, parent: object | undefined): object {
  const { prototype } = Object.defineProperty(class {}, 'name', { value: data.name });
  const names = data.properties.map(({ name }) => name);
  if (parent !== undefined) {
    Object.setPrototypeOf(prototype, parent);
  } else {
    names.push('objectName');
    defineHidden(prototype, DISPOSE, disposeReplica);
  }
  for (const name of names) Object.defineProperty(prototype, name, propertyAccessor(name));
  for (const name of data.slots.flatMap((slot) => [slot.name, slot.key]))
    defineHidden(prototype, name, slotMethod(name));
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

import { shared } from '../../support/shared.js';
import { defineHidden, describeValue, isObject, prototypeOf } from '../../support/values.js';
import { ObjectType, setClassType } from '../../types/class-type.js';
import { RecordType } from '../../types/record-type.js';
import { registerType } from '../../types/registry.js';
import { t } from '../../types/t.js';
import { nearestRecord, recordOfPrototype, type ClassRecord } from '../class-record.js';
import { methodData, QMetaMethod } from '../meta/meta-method.js';
import { QMetaObject, type ClassData } from '../meta/meta-object.js';
import { checkClassOptions, classData, type ClassSite } from './class-data.js';
import { finishingProxy, type Constructor } from './construction.js';
import type { MemberDeclaration, QObjectOptions } from './declarations.js';
import { GadgetClass } from './gadget-class.js';
import { ObjectClass } from './object-class.js';
import { declarationError } from './options.js';
import { installPresentation } from './presentation.js';

/** The root of every `@QObject`'s meta-objects. Its signals have the indices that they have in Qt. */
export const rootMetaObject = shared('QObject', () => {
  const destroyed = { methodType: QMetaMethod.Signal, returns: t.void };
  const data: ClassData = {
    name: 'QObject',
    isGadget: false,
    signals: [methodData('destroyed', { ...destroyed, parameters: [t.object] }), methodData('destroyed', destroyed)],
    slots: [],
    properties: [{ name: 'objectName', type: t.string, options: {}, isComputed: false, isUntyped: false }],
    enumerators: [],
    classInfo: [],
    interfaces: [],
  };
  return new QMetaObject(data, undefined, undefined);
});

interface Declaration extends ClassSite {
  readonly options: QObjectOptions;
  readonly parentRecord: ClassRecord | undefined;
}

function beginDeclaration(Class: unknown, given: unknown, isGadget: boolean, sourceName?: string): Declaration {
  const decorator = isGadget ? '@metatype' : '@QObject';
  if (typeof Class !== 'function' || !isObject(Class.prototype)) {
    throw declarationError(decorator, `needs a class, not ${describeValue(Class)}.`);
  }
  const prototype = Class.prototype;
  const ownName = sourceName || Class.name || 'Anonymous';
  const options = checkClassOptions(ownName, given);
  const name = options.name ?? ownName;
  const parentRecord = recordOfPrototype(prototypeOf(prototype));
  if (nearestRecord(prototype)?.metaObject !== parentRecord?.metaObject) {
    throw declarationError(name, 'is declared twice. Give it one @QObject or one @metatype.');
  }
  if (parentRecord !== undefined && parentRecord.isGadget !== isGadget) {
    const parentName = parentRecord.metaObject.className();
    throw declarationError(name, `extends ${parentName}, which is no ${decorator}. Use the same decorator on both.`);
  }
  const parent = parentRecord?.metaObject ?? (isGadget ? undefined : rootMetaObject);
  return { name, prototype, isGadget, parent, options, parentRecord };
}

/** Makes `prototype` that of a QObject class with this meta-object. */
export function installObjectClass(
  prototype: object,
  metaObject: QMetaObject,
  parent: ClassRecord | undefined,
): ClassRecord {
  installPresentation(prototype);
  return new ObjectClass(prototype, metaObject, parent);
}

/**
 * @param sourceName - The class's name in the source, where the compiler passes it on.
 * @returns What the program should use in place of the class.
 */
export function declareQObject(
  Class: unknown,
  options: unknown,
  members: readonly MemberDeclaration[],
  sourceName?: string,
): Constructor {
  const declaration = beginDeclaration(Class, options, false, sourceName);
  const { name, prototype, parent, parentRecord } = declaration;
  setClassType(prototype, new ObjectType(name, prototype));
  const data = classData(declaration, declaration.options, members);
  const proxy = finishingProxy(Class as Constructor, data);
  installObjectClass(prototype, new QMetaObject(data, parent, proxy), parentRecord);
  defineHidden(prototype, 'constructor', proxy);
  return proxy;
}

export function declareMetatype(
  Class: unknown,
  options: unknown,
  members: readonly MemberDeclaration[],
  sourceName?: string,
): void {
  const declaration = beginDeclaration(Class, options, true, sourceName);
  const { name, prototype, parent } = declaration;
  if (declaration.options.interfaces !== undefined) {
    throw declarationError(name, 'lists interfaces, but a @metatype is a plain value. Use @QObject on the class.');
  }
  const type = new RecordType(name, Class as Constructor);
  setClassType(prototype, type);
  const metaObject = new QMetaObject(
    classData(declaration, declaration.options, members),
    parent,
    Class as Constructor,
  );
  const properties = metaObject.effectiveProperties();
  type.fields = properties
    .filter(({ data }) => !data.isComputed)
    .map(({ data, constraint }) => ({ name: data.name, constraint }));
  type.derivedNames = properties.filter(({ data }) => data.isComputed).map(({ data }) => data.name);
  registerType(type);
  installPresentation(prototype);
  new GadgetClass(prototype, metaObject).checkWrites();
}

import { declarationError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import { defineHidden, describeValue, isObject, prototypeOf } from '../../support/values.js';
import { ObjectType, setClassType } from '../../types/class-type.js';
import { RecordType } from '../../types/record-type.js';
import { claimName, mentionType } from '../../types/registry.js';
import { t } from '../../types/t.js';
import { nearestRecord, recordOfPrototype, type ClassRecord } from '../class-record.js';
import { methodData, QMetaMethod } from '../meta/meta-method.js';
import { QMetaObject, type ClassData } from '../meta/meta-object.js';
import { checkClassOptions, classData, type ClassSite } from './class-data.js';
import { finishingProxy, type Constructor } from './construction.js';
import type { MemberDeclaration, QObjectOptions } from './declarations.js';
import { GadgetClass } from './gadget-class.js';
import { ObjectClass } from './object-class.js';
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
t.object.owner = rootMetaObject;

interface Declaration extends ClassSite {
  readonly options: QObjectOptions;
  readonly parentRecord: ClassRecord | undefined;
}

function beginDeclaration(Class: unknown, given: unknown, isGadget: boolean, standard?: StandardContext): Declaration {
  const decorator = isGadget ? '@metatype' : '@QObject';
  if (typeof Class !== 'function' || !isObject(Class.prototype)) {
    throw declarationError(decorator, `needs a class, not ${describeValue(Class)}.`);
  }
  const prototype = Class.prototype;
  const ownName = standard?.name || Class.name || 'Anonymous';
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

/** What a standard class decorator is told. Its members' decorators then have hooks of their own. */
export interface StandardContext {
  readonly name: string | undefined;
}

/**
 * Whether a class looks like esbuild's output. esbuild splits a replaced class's static `#private` members between the
 * original and the replacement, so there the class is better kept. swc, whose hooks run before the member exists and
 * which therefore needs the proxy, keeps the class's name or decorates it from a static block.
 */
function isDecoratedFromOutside(Class: Constructor, { name }: StandardContext): boolean {
  const source = Function.prototype.toString.call(Class);
  return !source.startsWith(`class ${name} `) && !/\bstatic\s*\{/.test(source);
}

/** @returns What the program should use in place of the class. */
export function declareQObject(
  Class: unknown,
  options: unknown,
  members: readonly MemberDeclaration[],
  standard?: StandardContext,
): Constructor {
  const declaration = beginDeclaration(Class, options, false, standard);
  const { name, prototype, parent, parentRecord } = declaration;
  const type = new ObjectType(name, prototype);
  setClassType(prototype, type);
  const data = classData(declaration, declaration.options, members);
  // Members' hooks cannot see an undecorated field hide an inherited property, nor the end of the constructor.
  const hasConstants = data.properties.some((property) => property.options.constant === true);
  const hooksSuffice = standard !== undefined && parentRecord === undefined && !hasConstants;
  const keepsClass = hooksSuffice && isDecoratedFromOutside(Class as Constructor, standard);
  const Declared = keepsClass ? (Class as Constructor) : finishingProxy(Class as Constructor, data);
  type.owner = new QMetaObject(data, parent, Declared);
  installObjectClass(prototype, type.owner, parentRecord);
  mentionType(type);
  defineHidden(prototype, 'constructor', Declared);
  return Declared;
}

export function declareMetatype(
  Class: unknown,
  options: unknown,
  members: readonly MemberDeclaration[],
  standard?: StandardContext,
): void {
  const declaration = beginDeclaration(Class, options, true, standard);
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
  type.owner = metaObject;
  claimName(type);
  installPresentation(prototype);
  new GadgetClass(prototype, metaObject).checkWrites();
}

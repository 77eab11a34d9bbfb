// Turns a class and its recorded members into a meta-object and a class record.
import { declarationError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import { defineField, defineHidden, describeValue, isObject, prototypeOf } from '../../support/values.js';
import { ObjectType, setClassType } from '../../types/class-type.js';
import { RecordType } from '../../types/record-type.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { claimName, mentionType } from '../../types/registry.js';
import { t } from '../../types/t.js';
import { nearestRecord, RECORD, recordOfPrototype, type ClassRecord } from '../class-record.js';
import { methodData, QMetaMethod } from '../meta/meta-method.js';
import { QMetaObject, type ClassData } from '../meta/meta-object.js';
import type { QMetaProperty } from '../meta/meta-property.js';
import { existingStateOf, newStateFinder, objectStateOf, type ObjectState, type StateFinder } from '../object-state.js';
import { Binding, fieldStorage, type Storage } from '../properties/binding.js';
import { adoptFields } from './adoption.js';
import { checkClassOptions, classData, type ClassSite } from './class-data.js';
import { finishingProxy, type Constructor } from './construction.js';
import { findDescriptor } from './members.js';
import type { MemberDeclaration } from './pending.js';
import { installPresentation } from './presentation.js';

/** The meta-object of QObject itself, which every `@QObject` extends. Its signals have the same indices as in Qt. */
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

function beginDeclaration(Class: unknown, given: unknown, isGadget: boolean, standard?: StandardContext): ClassSite {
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

/** Defines a signal that is created on first use, unless the class has a member of that name. */
function defineLazySignal(prototype: object, name: string, get: (state: ObjectState) => unknown): void {
  if (name in prototype) return;
  Object.defineProperty(prototype, name, {
    get(this: object) {
      // Tools that walk a prototype's getters must not give the prototype a state, which all instances would inherit.
      return Object.hasOwn(this, RECORD) ? undefined : get(objectStateOf(this));
    },
    set(this: object, value: unknown) {
      // The assignment defines a field, as a declaration would under define semantics.
      defineField(this, name, value);
    },
    configurable: true,
  });
}

function storageOf(prototype: object, property: QMetaProperty, findState: StateFinder): Storage {
  const accessor: Partial<Storage> | undefined = findDescriptor(prototype, property.name());
  if (accessor === undefined) return fieldStorage(property.slot, findState);
  if (accessor.get !== undefined) return { get: accessor.get, set: accessor.set, isField: false };
  const subject = `${prototype.constructor.name}.${property.name()}`;
  throw declarationError(subject, `overrides the property ${property.subject} without a getter. Add one.`);
}

/** Puts the accessors on the prototype. Even an undecorated override is bound, so it is checked and notifies. */
function bindProperties(prototype: object, metaObject: QMetaObject, parent: ClassRecord | undefined): Binding[] {
  const isReplica = metaObject.Class === undefined;
  const findState = isReplica ? existingStateOf : newStateFinder();
  return metaObject.effectiveProperties().map((property) => {
    const inherited = Object.hasOwn(prototype, property.name()) ? undefined : parent?.bindings[property.slot];
    if (inherited?.property === property) return inherited;
    const storage = inherited?.storage ?? storageOf(prototype, property, findState);
    const binding = new Binding(property, storage, findState, isReplica);
    Object.defineProperty(prototype, binding.name, binding.descriptor);
    return binding;
  });
}

/** Gives a prototype its class record, and unless the class is a `@metatype`, its accessors and signals. */
export function installObjectClass(prototype: object, metaObject: QMetaObject, parent?: ClassRecord): ClassRecord {
  installPresentation(prototype);
  const { isGadget } = metaObject.data;
  const bindings = isGadget ? [] : bindProperties(prototype, metaObject, parent);
  for (const { changedName, slot } of bindings.slice(parent?.bindings.length)) {
    defineLazySignal(prototype, changedName, (state) => state.changedSignal(state.cell(slot)));
  }
  if (parent === undefined && !isGadget) defineLazySignal(prototype, 'destroyed', (state) => state.destroyedSignal());
  const record: ClassRecord = {
    prototype,
    metaObject,
    isGadget,
    isUndecorated: parent?.metaObject === metaObject,
    bindings,
    ownFields: new Map(bindings.filter((one) => one.ownDescriptor !== undefined).map((one) => [one.name, one])),
    signals: metaObject.declaredSignals(),
    derive: (subclass) => installObjectClass(subclass, metaObject, record),
    adopt(object) {
      if (!isGadget) adoptFields(object, record);
    },
  };
  defineHidden(prototype, RECORD, record);
  return record;
}

/** The context of a standard class decorator. Where there is one, member decorators have initializer hooks. */
export interface StandardContext {
  readonly name: string | undefined;
}

/**
 * Whether a class looks like esbuild's output. esbuild splits a replaced class's static `#private` members between the
 * original and the replacement, so there the class gets no proxy. swc, whose hooks run before the member exists and
 * which therefore needs the proxy, keeps the class's name or decorates it from a static block.
 */
function isDecoratedFromOutside(Class: Constructor, { name }: StandardContext): boolean {
  const source = Function.prototype.toString.call(Class);
  return !source.startsWith(`class ${name} `) && !/\bstatic\s*\{/.test(source);
}

/** @returns The class or its proxy, which the program should use from here on. */
export function declareQObject(
  Class: unknown,
  options: unknown,
  members: readonly MemberDeclaration[],
  standard?: StandardContext,
): Constructor {
  const site = beginDeclaration(Class, options, false, standard);
  const { name, prototype, parent, parentRecord } = site;
  const type = new ObjectType(name, prototype);
  setClassType(prototype, type);
  const data = classData(site, members);
  // Initializer hooks cannot see an undecorated field hide an inherited property, nor the end of the constructor.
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

/** A `@metatype`'s accessors check each write. Its plain fields are left as they are. */
function checkGadgetWrites(prototype: object, property: QMetaProperty): void {
  const accessor: Partial<Storage> | undefined = findDescriptor(prototype, property.name());
  const store = accessor?.set;
  if (store === undefined) return;
  function set(this: object, value: unknown): void {
    store!.call(this, acceptedOrThrow(property.constraint.accept(value, false, 0), property.subject));
  }
  Object.defineProperty(prototype, property.name(), { ...accessor, set });
}

export function declareMetatype(
  Class: unknown,
  options: unknown,
  members: readonly MemberDeclaration[],
  standard?: StandardContext,
): void {
  const site = beginDeclaration(Class, options, true, standard);
  const { name, prototype, parent } = site;
  if (site.options.interfaces !== undefined) {
    throw declarationError(name, 'lists interfaces, but a @metatype is a plain value. Use @QObject on the class.');
  }
  const type = new RecordType(name, Class as Constructor);
  setClassType(prototype, type);
  const metaObject = new QMetaObject(classData(site, members), parent, Class as Constructor);
  const properties = metaObject.effectiveProperties();
  type.fields = properties
    .filter(({ data }) => !data.isComputed)
    .map(({ data, constraint }) => ({ name: data.name, constraint }));
  type.derivedNames = properties.filter(({ data }) => data.isComputed).map(({ data }) => data.name);
  type.owner = metaObject;
  claimName(type);
  installObjectClass(prototype, metaObject);
  for (const { name } of metaObject.data.properties) checkGadgetWrites(prototype, metaObject.requireProperty(name));
}

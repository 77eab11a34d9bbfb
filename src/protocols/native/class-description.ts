// A class as plain data: what the owner sends, and what a replica's meta-object is made from.
import { methodData, QMetaMethod, type MethodData } from '../../object/meta/meta-method.js';
import type { ClassData, QMetaObject } from '../../object/meta/meta-object.js';
import type { PropertyData, PropertyOptions } from '../../object/meta/meta-property.js';
import { sharedMembers, warnOfUntypedMembers } from '../../remote/members.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { RecordType } from '../../types/record-type.js';
import { writeVariant } from '../../types/stream/codec.js';
import {
  describeEnum,
  description,
  fieldOf,
  listOf,
  readEnum,
  readLimits,
  TypeBuilder,
  TypeDescriber,
} from '../../types/stream/type-description.js';
import type { Description } from '../../types/stream/type-description.js';
import { t } from '../../types/t.js';
import { MAX_DEFINITION_BYTES } from './definitions.js';
import { detach, encodeWithId, Kind, type Frame } from './frame.js';

const FLAG = t.optional(t.bool);
const STRINGS = t.list(t.string);

function describeProperty({ name, type, options, isComputed }: PropertyData, types: TypeDescriber): Description {
  // A schema and a reset method are code, and stay with the owner.
  return description({
    ...options,
    validate: undefined,
    reset: undefined,
    name,
    type: types.describe(type),
    computed: isComputed,
  });
}

function readProperty(source: unknown, types: TypeBuilder): PropertyData {
  const options: PropertyOptions = description({
    ...readLimits(source),
    readonly: fieldOf(source, 'readonly', FLAG),
    constant: fieldOf(source, 'constant', FLAG),
    persist: fieldOf(source, 'persist', FLAG),
    revision: fieldOf(source, 'revision', t.optional(t.int)),
  });
  const name = fieldOf(source, 'name', t.string);
  return {
    name,
    type: types.typeIn(source, 'type'),
    options,
    isComputed: fieldOf(source, 'computed', t.bool),
    isUntyped: false,
  };
}

function describeMethod(data: MethodData, types: TypeDescriber): Description {
  const { name, key, required, tag, revision } = data;
  const parameters = data.parameters.map((type) => types.describe(type));
  const returns = types.describe(data.returns);
  return {
    name,
    key,
    parameters,
    names: data.parameterNames,
    required,
    returns,
    tag,
    revision,
    untyped: data.isUntyped,
    stream: data.isStream === true,
  };
}

function readMethod(source: unknown, methodType: number, types: TypeBuilder): MethodData {
  return methodData(fieldOf(source, 'name', t.string), {
    methodType,
    key: fieldOf(source, 'key', t.string),
    parameters: listOf(source, 'parameters').map((type) => types.build(type)),
    parameterNames: fieldOf(source, 'names', STRINGS),
    required: fieldOf(source, 'required', t.uint),
    returns: fieldOf(source, 'returns', t.variant) === 'void' ? t.void : types.typeIn(source, 'returns'),
    tag: fieldOf(source, 'tag', t.string),
    revision: fieldOf(source, 'revision', t.int),
    isUntyped: fieldOf(source, 'untyped', t.bool),
    isStream: fieldOf(source, 'stream', FLAG),
  });
}

/** The classes from QObject's direct subclass down to this class, each with the shared members that it declares. */
function describeClass(metaObject: QMetaObject): Description {
  const { properties, methods } = sharedMembers(metaObject);
  const types = new TypeDescriber();
  const classes: Description[] = [];
  for (let level = metaObject; level.superClass() !== undefined; level = level.superClass()!) {
    const isOwn = (member: { enclosingMetaObject(): unknown }): boolean => member.enclosingMetaObject() === level;
    const own = (isSignal: boolean): Description[] =>
      methods
        .filter((method) => isOwn(method) && method.isSignal() === isSignal)
        .map(({ data }) => describeMethod(data, types));
    classes.unshift({
      name: level.className(),
      properties: properties.filter(isOwn).map(({ data }) => describeProperty(data, types)),
      signals: own(true),
      slots: own(false),
      enums: level.data.enumerators.map(describeEnum),
      classInfo: level.data.classInfo.map(([name, value]) => ({ name, value })),
      interfaces: level.data.interfaces,
    });
  }
  return { classes, structs: types.structs };
}

/** The classes that a class's members name, directly or through other classes. For tools. */
export function describeRelatedClasses(root: QMetaObject): Description[] {
  const classes = new Set([root]);
  const types = new Set<QMetaType>();
  const visit = (given: QMetaType): void => {
    const type = given.resolved();
    if (types.has(type)) return;
    types.add(type);
    if (type.kind === 'object' && type.owner?.superClass() !== undefined) classes.add(type.owner);
    const parts =
      type.kind === 'record' ? (type as RecordType).fields.map(({ constraint }) => constraint.type) : type.parts();
    parts.forEach(visit);
  };
  for (const metaObject of classes) {
    const { properties, methods } = sharedMembers(metaObject);
    for (const { data } of properties) visit(data.type);
    for (const { data } of methods) [...data.parameters, data.returns].forEach(visit);
  }
  return [...classes].map(describeClass);
}

const frames = new WeakMap<QMetaObject, Frame>();

/** The DefineClass frame, which is the same for every peer but for its id. */
export function classFrame(metaObject: QMetaObject): Frame {
  if (!frames.has(metaObject)) {
    warnOfUntypedMembers(metaObject);
    const described = describeClass(metaObject);
    frames.set(metaObject, detach(encodeWithId(Kind.DefineClass, 0, writeVariant, MAX_DEFINITION_BYTES, described)));
  }
  return frames.get(metaObject)!;
}

export function readClasses(source: unknown): ClassData[] {
  const types = new TypeBuilder(listOf(source, 'structs'));
  return listOf(source, 'classes').map((level) => ({
    name: fieldOf(level, 'name', t.string),
    isGadget: false,
    properties: listOf(level, 'properties').map((property) => readProperty(property, types)),
    signals: listOf(level, 'signals').map((signal) => readMethod(signal, QMetaMethod.Signal, types)),
    slots: listOf(level, 'slots').map((slot) => readMethod(slot, QMetaMethod.Slot, types)),
    enumerators: listOf(level, 'enums').map((one) => readEnum(one).enumerator()),
    classInfo: listOf(level, 'classInfo').map((info) => [
      fieldOf(info, 'name', t.string),
      fieldOf(info, 'value', t.string),
    ]),
    interfaces: fieldOf(level, 'interfaces', STRINGS),
  }));
}

import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { RecordType } from '../../types/record-type.js';
import { readValue, writeValue } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { t } from '../../types/t.js';
import { isPublicSlot } from '../exposure.js';
import { protocolError } from '../protocol/messages.js';

/** The id of the published object itself. Every message about an object starts with one. */
export const ROOT_OBJECT = 0;

/** The members that a replica has. After the first message, both sides name them by their index here. */
export interface SharedMembers {
  readonly properties: readonly QMetaProperty[];
  /** Declared signals and public slots. */
  readonly methods: readonly QMetaMethod[];
  /** Those left out because they hold a QObject. */
  readonly omitted: readonly (QMetaProperty | QMetaMethod)[];
}

function isValueType(given: QMetaType, seen = new Set<QMetaType>()): boolean {
  const type = given.resolved();
  if (seen.has(type)) return true;
  seen.add(type);
  const parts =
    type.kind === 'record' ? (type as RecordType).fields.map(({ constraint }) => constraint.type) : type.parts();
  return type.kind !== 'object' && parts.every((part) => isValueType(part, seen));
}

/** A replica's own meta-object gives the same lists as its owner's. */
export function sharedMembers(metaObject: QMetaObject): SharedMembers {
  const properties = metaObject.effectiveProperties().sort((a, b) => a.propertyIndex() - b.propertyIndex());
  const methods = [...metaObject.declaredSignals(), ...metaObject.effectiveMethods().filter(isPublicSlot)];
  methods.sort((a, b) => a.methodIndex() - b.methodIndex());
  const omitted = [
    ...properties.filter(({ data }) => !isValueType(data.type)),
    ...methods.filter(({ data }) => ![...data.parameters, data.returns].every((type) => isValueType(type))),
  ];
  return {
    properties: properties.filter((property) => !omitted.includes(property)),
    methods: methods.filter((method) => !omitted.includes(method)),
    omitted,
  };
}

/** Peers cannot rename an object: `objectName` is not among the members that its class declares. */
export function isWritableByPeers(property: QMetaProperty): boolean {
  return property.isWritable() && property.propertyIndex() > 0;
}

export function readObjectId(reader: StreamReader): void {
  const id = reader.uint32();
  if (id !== ROOT_OBJECT) throw protocolError(`There is no object ${id}.`);
}

export function readIndex(reader: StreamReader, members: readonly unknown[]): number {
  const index = reader.uint32();
  if (index >= members.length) throw protocolError(`There is no member ${index}.`);
  return index;
}

/** A count, then each argument in its declared type. Those that an untyped method has beyond these are variants. */
export function writeArguments(writer: StreamWriter, method: QMetaMethod, args: readonly unknown[]): void {
  writer.uint32(args.length);
  args.forEach((arg, i) =>
    writeValue(writer, method.data.parameters[i] ?? t.variant, arg, `Argument ${i + 1} of ${method.subject}`),
  );
}

export function readArguments(reader: StreamReader, method: QMetaMethod): unknown[] {
  return Array.from({ length: reader.count(true) }, (_, i) =>
    readValue(reader, method.data.parameters[i] ?? t.variant),
  );
}

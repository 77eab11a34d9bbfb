import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { readValue, writeAccepted, writeValue } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { t } from '../../types/t.js';
import { isPublicSlot } from '../exposure.js';
import { protocolError } from '../protocol/messages.js';

/** The members that a replica has. Once their class is described, both sides name them by their index here. */
export interface SharedMembers {
  readonly properties: readonly QMetaProperty[];
  /** Declared signals and public slots. */
  readonly methods: readonly QMetaMethod[];
  readonly indices: ReadonlyMap<QMetaProperty | QMetaMethod, number>;
}

const known = new WeakMap<QMetaObject, SharedMembers>();

function findMembers(metaObject: QMetaObject): SharedMembers {
  const properties = metaObject.effectiveProperties().sort((a, b) => a.propertyIndex() - b.propertyIndex());
  const methods = [...metaObject.declaredSignals(), ...metaObject.effectiveMethods().filter(isPublicSlot)];
  methods.sort((a, b) => a.methodIndex() - b.methodIndex());
  const indices = new Map([...properties.entries(), ...methods.entries()].map(([index, member]) => [member, index]));
  return { properties, methods, indices };
}

/** A replica's own meta-object gives the same lists as its owner's. */
export function sharedMembers(metaObject: QMetaObject): SharedMembers {
  if (!known.has(metaObject)) known.set(metaObject, findMembers(metaObject));
  return known.get(metaObject)!;
}

/** Peers cannot rename an object: `objectName` is not among the members that its class declares. */
export function isWritableByPeers(property: QMetaProperty): boolean {
  return property.isWritable() && property.propertyIndex() > 0;
}

export function readIndex(reader: StreamReader, members: readonly unknown[]): number {
  const index = reader.uint32();
  if (index >= members.length) throw protocolError(`There is no member ${index}.`);
  return index;
}

/** A count, then each argument in its declared type. Those that an untyped method has beyond these are variants. */
/** @param areAccepted - They are what `acceptArguments` has just made. */
export function writeArguments(
  writer: StreamWriter,
  method: QMetaMethod,
  args: readonly unknown[],
  areAccepted = false,
): void {
  writer.uint32(args.length);
  for (let i = 0; i < args.length; i++) {
    const type = method.data.parameters[i];
    const write = areAccepted && type !== undefined ? writeAccepted : writeValue;
    write(writer, type ?? t.variant, args[i], `Argument ${i + 1} of ${method.subject}`);
  }
}

export function readArguments(reader: StreamReader, { data: { parameters } }: QMetaMethod): unknown[] {
  const args: unknown[] = [];
  for (let left = reader.uint32(); left > 0; left--) args.push(readValue(reader, parameters[args.length] ?? t.variant));
  return args;
}

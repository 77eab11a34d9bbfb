import type { QMetaMethod } from '../object/meta/meta-method.js';
import type { QMetaObject } from '../object/meta/meta-object.js';
import type { QMetaProperty } from '../object/meta/meta-property.js';
import type { StreamReader } from '../types/stream/reader.js';
import { CheckedCodec } from '../types/stream/checked-codec.js';
import { isPublicSlot } from './exposure.js';
import { protocolError } from '../protocols/native/messages.js';
import { MethodCodec } from '../protocols/native/member-codecs.js';

/** The members that a replica has. Once their class is described, both sides name them by their index here. */
export interface SharedMembers {
  readonly properties: readonly QMetaProperty[];
  /** Declared signals and public slots. */
  readonly methods: readonly QMetaMethod[];
  readonly indices: ReadonlyMap<QMetaProperty | QMetaMethod, number>;
  /** How each property's value travels. */
  readonly places: readonly CheckedCodec[];
  readonly codecs: readonly MethodCodec[];
}

const known = new WeakMap<QMetaObject, SharedMembers>();

function findMembers(metaObject: QMetaObject): SharedMembers {
  const properties = metaObject.effectiveProperties().sort((a, b) => a.propertyIndex() - b.propertyIndex());
  const methods = [...metaObject.declaredSignals(), ...metaObject.effectiveMethods().filter(isPublicSlot)];
  methods.sort((a, b) => a.methodIndex() - b.methodIndex());
  const indices = new Map([...properties.entries(), ...methods.entries()].map(([index, member]) => [member, index]));
  const places = properties.map(({ data, subject }) => new CheckedCodec(data.type, subject));
  return { properties, methods, indices, places, codecs: methods.map((method) => new MethodCodec(method)) };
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

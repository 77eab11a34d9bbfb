// The members of a class that peers can reach.
import { QMetaMethod } from '../object/meta/meta-method.js';
import type { QMetaObject } from '../object/meta/meta-object.js';
import type { QMetaProperty } from '../object/meta/meta-property.js';
import { warn } from '../support/report.js';
import { shared } from '../support/shared.js';
import type { QMetaType } from '../types/meta-type.js';
import { t } from '../types/t.js';

/** The members that a replica has. A member's index is its position in one of the two lists. */
export interface SharedMembers {
  readonly properties: readonly QMetaProperty[];
  /** Declared signals and public slots. */
  readonly methods: readonly QMetaMethod[];
  readonly indices: ReadonlyMap<QMetaProperty | QMetaMethod, number>;
}

const cache = new WeakMap<QMetaObject, SharedMembers>();

/** A replica's meta-object gives the same lists as its owner's. */
export function sharedMembers(metaObject: QMetaObject): SharedMembers {
  if (!cache.has(metaObject)) {
    const properties = metaObject.effectiveProperties().sort((a, b) => a.propertyIndex() - b.propertyIndex());
    const methods = [...metaObject.declaredSignals(), ...metaObject.effectiveMethods().filter(isPublicSlot)];
    methods.sort((a, b) => a.methodIndex() - b.methodIndex());
    const indices = new Map([...properties.entries(), ...methods.entries()].map(([index, member]) => [member, index]));
    cache.set(metaObject, { properties, methods, indices });
  }
  return cache.get(metaObject)!;
}

export function isPublicSlot(method: QMetaMethod): boolean {
  return !method.isSignal() && method.access() === QMetaMethod.Public;
}

/** Peers cannot rename an object: `objectName` is not among the members that its class declares. */
export function isWritableByPeers(property: QMetaProperty): boolean {
  return property.isWritable() && property.propertyIndex() > 0;
}

/** A slot that declares no result may still return a value, which is then sent as a QVariant. */
export function resultType(method: QMetaMethod): QMetaType {
  return method.returnMetaType().kind === 'void' ? t.variant : method.returnMetaType();
}

export function resultSubject(method: QMetaMethod): string {
  return `The result of ${method.subject}`;
}

const warned = shared('warnedMembers', () => new WeakSet<object>());

export function warnOnce(member: object, message: string): void {
  if (!warned.has(member)) warn(message);
  warned.add(member);
}

function warnUntyped(member: { subject: string }, example: string): void {
  const fix = `Declare its types, as in ${example}, or use t.variant if anything is meant to pass.`;
  warnOnce(member, `${member.subject} is open to peers without a known type, so its values are not checked. ${fix}`);
}

export function warnOfUntypedSlots(metaObject: QMetaObject): void {
  for (const method of metaObject.effectiveMethods()) {
    if (isPublicSlot(method) && method.isUntyped) warnUntyped(method, '@slot(t.int, { returns: t.int })');
  }
}

export function warnOfUntypedMembers(metaObject: QMetaObject): void {
  warnOfUntypedSlots(metaObject);
  for (const one of metaObject.effectiveProperties()) if (one.data.isUntyped) warnUntyped(one, '@property(t.int)');
  for (const one of metaObject.declaredSignals()) if (one.isUntyped) warnUntyped(one, '@signal(t.string)');
}

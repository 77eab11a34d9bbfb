// What a peer may reach of an object.
import { QMetaMethod } from '../object/meta/meta-method.js';
import type { QMetaObject } from '../object/meta/meta-object.js';
import { warn } from '../support/report.js';
import { shared } from '../support/shared.js';
import type { QMetaType } from '../types/meta-type.js';
import { CheckedCodec } from '../types/stream/checked-codec.js';
import { t } from '../types/t.js';

export function isPublicSlot(method: QMetaMethod): boolean {
  return !method.isSignal() && method.access() === QMetaMethod.Public;
}

/** A slot that declares no result may still have one, which then travels as a QVariant. */
export function resultType(method: QMetaMethod): QMetaType {
  return method.returnMetaType().kind === 'void' ? t.variant : method.returnMetaType();
}

export function resultSubject(method: QMetaMethod): string {
  return `The result of ${method.subject}`;
}

export function resultPlace(method: QMetaMethod): CheckedCodec {
  return new CheckedCodec(resultType(method), resultSubject(method));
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

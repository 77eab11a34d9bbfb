import { metaObjectOf } from '../object/class-record.js';
import { isPublicSlot } from '../remote/members.js';
import { RESERVED_WORDS } from '../support/reserved-words.js';

const TAKEN_GLOBALS = new Set([...RESERVED_WORDS, 'console', 'observe', 'sleep']);

/** A member's name as a label: `currentFlow` becomes `Current flow`. */
export function labelOf(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .split(/[\s_-]+/)
    .filter((word) => word !== '');
  const text = words.map((word) => (/^[A-Z][a-z]/.test(word) ? word.toLowerCase() : word)).join(' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The name of the global through which scripts reach a script interface: `smart-lamp` becomes `smartLamp`. */
export function globalNameOf(name: string): string {
  const global = name
    .replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string) => next.toUpperCase())
    .replace(/^\d/, '_$&');
  return TAKEN_GLOBALS.has(global) ? `${global}_` : global;
}

/** One row for each property and public slot. A `member` is a property's name, or a slot's signature. */
export function rowsOf(object: object): { label: string; member: string; tags: string[] }[] {
  const metaObject = metaObjectOf(object);
  const properties = metaObject.declaredProperties();
  const slots = metaObject.effectiveMethods().filter(isPublicSlot);
  return [
    ...properties.map((one) => ({ label: one.label() ?? labelOf(one.name()), member: one.name(), tags: [] })),
    ...slots.map((one) => ({
      label: labelOf(one.name()),
      member: one.methodSignature(),
      tags: one.tag().split(' ').filter(Boolean),
    })),
  ];
}

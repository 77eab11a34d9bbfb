// V8 turns an object into a hash table when one of its fields becomes an accessor, which makes every member slow to
// reach and the object several times as large. Adding an accessor does not do that, nor in Node 20 does deleting the
// newest field. In Node 22 it does, so there this gains nothing.
import { nearestRecord, type ClassRecord } from '../class-record.js';
import { attachState, existingStateOf } from '../object-state.js';

/**
 * Takes over the plain fields of a new object by taking its members off, newest first, and putting them back in order.
 * It only saves time and memory: whatever it leaves is adopted in place.
 */
export function layOutFields(object: object, record: ClassRecord): void {
  const { ownFields } = record;
  // An undecorated subclass has yet to define its fields. Over an accessor, unless the object is a hash table, V8 does
  // that by calling the setter.
  if (ownFields.size === 0 || record.isUndecorated || nearestRecord(object) !== record) return;
  if (existingStateOf(object) !== undefined || !Object.isExtensible(object)) return;
  const keys: string[] = [];
  const descriptors: PropertyDescriptor[] = [];
  const values = new Array<unknown>(record.bindings.length);
  for (const key of Object.getOwnPropertyNames(object)) {
    if (keys.length === 0 && !ownFields.has(key)) continue;
    const own = Object.getOwnPropertyDescriptor(object, key)!;
    if (own.configurable !== true) return;
    const binding = 'value' in own ? ownFields.get(key) : undefined;
    if (binding !== undefined) values[binding.slot] = own.value;
    keys.push(key);
    descriptors.push(binding?.ownDescriptor ?? own);
  }
  for (const { slot, property } of ownFields.values()) {
    if (values[slot] !== undefined) values[slot] = property.check(values[slot]);
  }
  for (let i = keys.length - 1; i >= 0; i--) delete (object as Record<string, unknown>)[keys[i]!];
  keys.forEach((key, i) => Object.defineProperty(object, key, descriptors[i]!));
  attachState(object, record).fields = values;
}

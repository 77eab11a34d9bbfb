// Adopts the fields that constructors define: a property's field gives way to its accessor, and a signal is bound to
// its object. Adoption can be repeated at any time, and touches only new fields.
import { beginBatch, endBatch } from '../../reactive/scheduler.js';
import { declarationError } from '../../support/error.js';
import { defineField, member } from '../../support/values.js';
import { findRecord, nearestRecord, type ClassRecord } from '../class-record.js';
import type { QMetaMethod } from '../meta/meta-method.js';
import { assertExtensible, attachState, existingStateOf, type ObjectState } from '../object-state.js';
import type { Binding } from '../properties/binding.js';
import { Signal } from '../signals/signal.js';

/** Saves V8 one call over `Object.hasOwn`. Each new object is tested for two names per property. */
export function hasOwn(object: object, name: string): boolean {
  return Object.prototype.hasOwnProperty.call(object, name);
}

/** Whether an own field of the object shadows the property's accessor. */
export function isShadowed(object: object, { name }: Binding): boolean {
  const own = Object.getOwnPropertyDescriptor(object, name);
  return own !== undefined && 'value' in own;
}

export function adoptProperty(object: object, binding: Binding): void {
  const { name, ownDescriptor } = binding;
  const isOwn = hasOwn(object, name);
  if (isOwn ? !isShadowed(object, binding) : ownDescriptor === undefined) return;
  assertExtensible(object);
  const value = isOwn ? member(object, name) : undefined;
  // See `layOutFields`: an accessor that replaces a field makes the object a hash table.
  if (!isOwn && findRecord(object)!.isUndecorated) defineField(object, name, undefined);
  if (ownDescriptor !== undefined) Object.defineProperty(object, name, ownDescriptor);
  else Reflect.deleteProperty(object, name);
  if (value !== undefined) binding.write(object, value);
}

/**
 * @param signal - The value of the field that `method` declares.
 * @returns Whether the value is a signal that belongs to this object.
 */
export function adoptSignal(
  object: object,
  method: QMetaMethod,
  signal: unknown,
  state: ObjectState | undefined,
): boolean {
  if (!(signal instanceof Signal)) return false;
  if (signal.method === undefined) signal.bindTo(object, method, state?.signalStatus ?? 'open');
  if (state !== undefined) rememberSignal(state, method, signal as Signal);
  return signal.owner === object;
}

function rememberSignal(state: ObjectState, method: QMetaMethod, signal: Signal): void {
  const index = state.record.signals.indexOf(method);
  const earlier = (state.declaredSignals ??= new Array<Signal | undefined>(state.record.signals.length))[index];
  if (earlier !== signal && earlier?.first !== undefined) {
    const problem = 'was given a new Signal after something had connected to the old one. Initialise it only once.';
    throw declarationError(method.subject, problem);
  }
  state.declaredSignals[index] = signal;
}

/** Refuses a user's Signal that is named `destroyed` or `<property>Changed`, because qmeta would never emit it. */
function checkProvidedSignal(object: object, record: ClassRecord, name: string): void {
  if (!hasOwn(object, name) || !(member(object, name) instanceof Signal)) return;
  const fix = `Rename it, or to give the signal a type write \`declare readonly ${name}: ReadonlySignal<[...]>\`.`;
  throw declarationError(`${record.metaObject.className()}.${name}`, `hides the signal that qmeta provides. ${fix}`);
}

/** @returns The first declared signal whose field does not yet hold a `Signal` that belongs to this object. */
export function adoptFields(object: object, record: ClassRecord): QMetaMethod | undefined {
  const state = existingStateOf(object);
  let missing: QMetaMethod | undefined;
  for (const method of record.signals)
    if (!adoptSignal(object, method, member(object, method.key), state)) missing ??= method;
  checkProvidedSignal(object, record, 'destroyed');
  beginBatch();
  try {
    for (const binding of record.bindings) {
      checkProvidedSignal(object, record, binding.changedName);
      adoptProperty(object, binding);
    }
  } finally {
    endBatch();
  }
  return missing;
}

/**
 * Adopts the plain fields of a new object by deleting its members, newest first, and defining them again in order.
 * This only saves time and memory: `adoptFields` adopts in place whatever is left. V8 turns an object into a hash table
 * when a field becomes an accessor, which makes every member slow to reach and the object several times as large.
 * Adding an accessor does not, nor in Node 20 does deleting the newest field. In Node 22 deleting does, so there this
 * function gains nothing.
 */
export function layOutFields(object: object, record: ClassRecord): void {
  const { ownFields } = record;
  // An undecorated subclass has yet to define its fields. V8 defines a field over an accessor by calling the setter,
  // unless the object is a hash table.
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
  for (const binding of ownFields.values()) {
    if (values[binding.slot] !== undefined) values[binding.slot] = binding.check(values[binding.slot]);
  }
  for (let i = keys.length - 1; i >= 0; i--) delete (object as Record<string, unknown>)[keys[i]!];
  keys.forEach((key, i) => Object.defineProperty(object, key, descriptors[i]!));
  attachState(object, record).fields = values;
}

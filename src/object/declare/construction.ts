// With define semantics a field is an own property that hides the accessor on the prototype, and an accessor's initial
// value passes no setter. Both are put right by a proxy of the class, after `new`. For an instance that is made without
// the proxy, standard decorators' hooks do it member by member.
import { reportError } from '../../support/report.js';
import { member } from '../../support/values.js';
import { isRefusal } from '../../types/refusal.js';
import { findRecord, nearestRecord, recordOfPrototype, type ClassRecord } from '../class-record.js';
import type { ClassData } from '../meta/meta-object.js';
import { existingStateOf, stateOf } from '../object-state.js';
import { construction, type Binding } from '../reactive/binding.js';
import { beginBatch, endBatch, scheduler } from '../reactive/scheduler.js';
import { Signal } from '../signals/signal.js';
import { adoptProperty, adoptSignal, isHidden } from './adoption.js';

export type Constructor = new (...args: unknown[]) => object;

/** @param isFinal - Whether the constructor has had its chance to assign a value. */
function checkInitialValue(object: object, binding: Binding, isFinal: boolean): void {
  const { storage, property } = binding;
  if (storage.set === undefined) return;
  let value: unknown;
  try {
    value = storage.get.call(object);
  } catch {
    return; // a hand-written getter may need more than the constructor gives it
  }
  if (value === undefined) {
    const initial = property.constraint.defaultValue();
    if (initial === undefined || (!isFinal && isRefusal(property.constraint.accept(initial, false, 0)))) return;
    binding.write(object, initial);
  } else if (!storage.isField) {
    const accepted = property.check(value);
    if (!Object.is(accepted, value)) storage.set.call(object, accepted);
  }
}

function finishing(object: object, finish: () => void): void {
  // An object that is made inside a computed getter is not among that getter's sources.
  const { reader } = scheduler;
  scheduler.reader = undefined;
  beginBatch();
  try {
    finish();
    // What the object observes of itself may have been initialised since, past every setter.
    existingStateOf(object)?.cells?.forEach((cell) => cell?.invalidate());
  } finally {
    scheduler.reader = reader;
    endBatch();
  }
}

/** Undecorated subclasses whose fields have been seen to leave the properties alone. */
const harmless = new WeakSet<ClassRecord>();
const awaitingAdoption = new Set<object>();

/** An undecorated subclass defines its fields after the last of our code has run. */
function adoptLater(object: object, record: ClassRecord): void {
  if (!record.isUndecorated || harmless.has(record) || awaitingAdoption.has(object)) return;
  awaitingAdoption.add(object);
  queueMicrotask(() => {
    awaitingAdoption.delete(object);
    try {
      if (record.bindings.some((binding) => isHidden(object, binding))) record.adopt(object);
      else if (existingStateOf(object) === undefined) harmless.add(record);
    } catch (error) {
      reportError(error);
    }
  });
}

/** Called by a standard decorator right after its field or accessor has been initialised. */
export function finishMember(object: object, key: string): void {
  const record = nearestRecord(object)?.isGadget === false ? findRecord(object) : undefined;
  if (record === undefined || record === construction.record) return;
  const property = record.metaObject.findProperty(key);
  finishing(object, () => {
    if (property === undefined) return adoptSignal(object, record.metaObject.findMethods(key)[0]!);
    const binding = record.bindings[property.slot]!;
    adoptProperty(object, binding);
    checkInitialValue(object, binding, false);
    if (property.isConstant()) stateOf(object).openConstants();
  });
  adoptLater(object, record);
}

function finishObject(object: object, record: ClassRecord): void {
  finishing(object, () => {
    record.adopt(object);
    for (const method of record.signals) {
      const signal = member(object, method.key);
      if (!(signal instanceof Signal) || signal.owner !== object) throw method.missingSignalError();
    }
    for (const binding of record.bindings) {
      checkInitialValue(object, binding, true);
      if (binding.property.isConstant()) stateOf(object).constants = 'sealed';
    }
  });
  adoptLater(object, record);
}

function hasConnectedSignal(object: object, { signals }: ClassRecord): boolean {
  return signals.some(({ key }) => (member(object, key) as Signal | undefined)?.first !== undefined);
}

export function finishingProxy(Class: Constructor, data: ClassData): Constructor {
  const proxy: Constructor = new Proxy(Class, {
    construct(target, args: unknown[], newTarget): object {
      const record = recordOfPrototype(newTarget.prototype as object);
      const outer = construction.record;
      let object: object;
      construction.record = record;
      try {
        // With a proxy as new.target, V8 would give every instance a hidden class of its own.
        object = Reflect.construct(target, args, newTarget === proxy ? target : newTarget) as object;
      } finally {
        construction.record = outer;
      }
      if (record?.metaObject.data === data) finishObject(object, record);
      // A subclass will finish it. The state remembers these signals, in case that subclass replaces one.
      else if (record !== undefined && hasConnectedSignal(object, record)) stateOf(object);
      return object;
    },
  });
  return proxy;
}

// With define semantics a field is an own property that hides the accessor on the prototype, and an accessor's initial
// value passes no setter. Both are put right by a proxy of the class, after `new`. For an instance that is made without
// the proxy, standard decorators' hooks do it member by member.
import { reportError } from '../../support/report.js';
import { member } from '../../support/values.js';
import { construction, findRecord, nearestRecord, recordOfPrototype, type ClassRecord } from '../class-record.js';
import type { ClassData } from '../meta/meta-object.js';
import { existingStateOf, objectStateOf } from '../object-state.js';
import { beginBatch, endBatch, scheduler } from '../../reactive/scheduler.js';
import type { Signal } from '../signals/signal.js';
import { adoptFields, adoptProperty, adoptSignal, isHidden } from './adoption.js';
import { layOutFields } from './field-layout.js';
import { initialValueOf, settleInitialValue } from './initial-values.js';
import { quickFinish, type QuickFinish } from './quick-finish.js';

export type Constructor = new (...args: unknown[]) => object;

/** Compiling a class's own way to finish objects does not pay for one that has only a few. */
const QUICK_AFTER = 16;

/** @param finish - No closure: allocating one for each object would have the garbage collector run far more often. */
function finishing<T>(
  object: object,
  record: ClassRecord,
  finish: (object: object, record: ClassRecord, detail: T) => void,
  detail: T,
): void {
  // An object that is made inside a computed getter is not among that getter's sources.
  const { reader } = scheduler;
  scheduler.reader = undefined;
  beginBatch();
  try {
    finish(object, record, detail);
    // What the object observes of itself may have been initialised since, past every setter.
    existingStateOf(object)?.cells?.forEach((cell) => cell?.invalidate());
  } finally {
    scheduler.reader = reader;
    endBatch();
  }
  adoptLater(object, record);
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

function finishOneMember(object: object, record: ClassRecord, key: string): void {
  const property = record.metaObject.findProperty(key);
  if (property === undefined) {
    adoptSignal(object, record.metaObject.findMethods(key)[0]!, member(object, key), existingStateOf(object));
    return;
  }
  const binding = record.bindings[property.slot]!;
  adoptProperty(object, binding);
  settleInitialValue(object, binding, initialValueOf(object, binding), false);
  if (property.isConstant()) objectStateOf(object).openConstants();
}

/** Called by a standard decorator right after its field or accessor has been initialised. */
export function finishMember(object: object, key: string): void {
  const nearest = nearestRecord(object);
  if (nearest === construction.record || nearest?.isGadget !== false) return;
  const record = findRecord(object);
  if (record !== undefined) finishing(object, record, finishOneMember, key);
}

function finishAllMembers(object: object, record: ClassRecord, quick: QuickFinish | undefined): void {
  if (quick?.(object) === true) return;
  layOutFields(object, record);
  const missing = adoptFields(object, record);
  if (missing !== undefined) throw missing.missingSignalError();
  for (const binding of record.bindings) {
    settleInitialValue(object, binding, initialValueOf(object, binding), true);
    if (binding.property.isConstant()) objectStateOf(object).constants = 'sealed';
  }
}

function hasConnectedSignal(object: object, { signals }: ClassRecord): boolean {
  return signals.some(({ key }) => (member(object, key) as Signal | undefined)?.first !== undefined);
}

export function finishingProxy(Class: Constructor, data: ClassData): Constructor {
  let constructed = 0;
  let quick: QuickFinish | undefined;
  const proxy: Constructor = new Proxy(Class, {
    construct(target, args: unknown[], newTarget): object {
      // With a proxy as new.target, V8 would give every instance a hidden class of its own.
      const Target = newTarget === proxy ? target : newTarget;
      const record = recordOfPrototype(Target.prototype as object);
      const outer = construction.record;
      let object: object;
      construction.record = record;
      try {
        object = Reflect.construct(target, args, Target) as object;
      } finally {
        construction.record = outer;
      }
      if (Target === target && ++constructed === QUICK_AFTER) quick = quickFinish(record!);
      if (record?.metaObject.data === data)
        finishing(object, record, finishAllMembers, Target === target ? quick : undefined);
      // A subclass will finish it. The state remembers these signals, in case that subclass replaces one.
      else if (record !== undefined && hasConnectedSignal(object, record)) objectStateOf(object);
      return object;
    },
  });
  return proxy;
}

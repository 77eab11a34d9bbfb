// With define semantics a field is an own property that shadows the accessor on the prototype, and an accessor's
// initial value passes no setter. So after `new`, a proxy of the class finishes the object: it adopts fields and checks
// initial values. For an instance made without the proxy, standard decorators' hooks finish one member at a time.
import { beginBatch, endBatch, scheduler } from '../../reactive/scheduler.js';
import { generate } from '../../support/generate.js';
import { reportError } from '../../support/report.js';
import { member } from '../../support/values.js';
import { isRefusal } from '../../types/refusal.js';
import { construction, findRecord, nearestRecord, recordOfPrototype, type ClassRecord } from '../class-record.js';
import type { ClassData } from '../meta/meta-object.js';
import { existingStateOf, objectStateOf } from '../object-state.js';
import type { Binding } from '../properties/binding.js';
import type { Signal } from '../signals/signal.js';
import { adoptFields, adoptProperty, adoptSignal, hasOwn, isShadowed, layOutFields } from './adoption.js';

export type Constructor = new (...args: unknown[]) => object;

/** Generating a fast path does not pay for a class with fewer instances than this. */
const GENERATE_AFTER = 16;
/** Each member takes a few parameters of the generated function, and a function's parameters are limited. */
const MAX_MEMBERS = 256;

/** @param finish - Must not be a closure: one for each object would make the garbage collector run far more often. */
function runFinish<T>(
  object: object,
  record: ClassRecord,
  finish: (object: object, record: ClassRecord, detail: T) => void,
  detail: T,
): void {
  // A computed getter that creates an object must not come to depend on the properties that are read here.
  const { reader } = scheduler;
  scheduler.reader = undefined;
  beginBatch();
  try {
    finish(object, record, detail);
    // A property that the constructor began to observe may have been initialised since, without a setter running.
    existingStateOf(object)?.cells?.forEach((cell) => cell?.invalidate());
  } finally {
    scheduler.reader = reader;
    endBatch();
  }
  adoptLater(object, record);
}

/** Undecorated subclasses whose fields are known to shadow no property. */
const withoutShadowing = new WeakSet<ClassRecord>();
const awaitingAdoption = new Set<object>();

/** An undecorated subclass defines its fields after qmeta's code has run, so they are adopted in a microtask. */
function adoptLater(object: object, record: ClassRecord): void {
  if (!record.isUndecorated || withoutShadowing.has(record) || awaitingAdoption.has(object)) return;
  awaitingAdoption.add(object);
  queueMicrotask(() => {
    awaitingAdoption.delete(object);
    try {
      if (record.bindings.some((binding) => isShadowed(object, binding))) record.adopt(object);
      else if (existingStateOf(object) === undefined) withoutShadowing.add(record);
    } catch (error) {
      reportError(error);
    }
  });
}

const UNCHECKED = Symbol('unchecked');

/** The value for `checkInitialValue`. One more nested call would push the user's line out of a stack's ten frames. */
function initialValueOf(object: object, { storage }: Binding): unknown {
  try {
    return storage.set === undefined ? UNCHECKED : storage.get.call(object);
  } catch {
    return UNCHECKED; // a hand-written getter may need more than the constructor gives it
  }
}

/**
 * Checks the initial value of a stored property, and replaces `undefined` with the type's default.
 * @param isFinal - Whether the constructor has had its chance to assign a value.
 */
function checkInitialValue(object: object, binding: Binding, value: unknown, isFinal: boolean): void {
  const { storage, property } = binding;
  if (value === undefined) {
    const initial = property.constraint.defaultValue();
    if (initial === undefined || (!isFinal && isRefusal(property.constraint.accept(initial, false, 0)))) return;
    binding.write(object, initial);
  } else if (value !== UNCHECKED && !storage.isField) {
    const accepted = binding.check(value);
    if (!Object.is(accepted, value)) storage.set!.call(object, accepted);
  }
}

function finishOneMember(object: object, record: ClassRecord, key: string): void {
  const property = record.metaObject.findProperty(key);
  if (property === undefined) {
    adoptSignal(object, record.metaObject.findMethods(key)[0]!, member(object, key), existingStateOf(object));
    return;
  }
  const binding = record.bindings[property.slot]!;
  adoptProperty(object, binding);
  checkInitialValue(object, binding, initialValueOf(object, binding), false);
  if (property.isConstant()) objectStateOf(object).openConstants();
}

/** Called by a standard decorator right after its field or accessor has been initialised. */
export function finishMember(object: object, key: string): void {
  const nearest = nearestRecord(object);
  if (nearest === construction.record || nearest?.isGadget !== false) return;
  const record = findRecord(object);
  if (record !== undefined) runFinish(object, record, finishOneMember, key);
}

/** Finishes a new object, or returns false to leave the object to the slow path. */
type FastFinish = (object: object) => boolean;

/**
 * Fast path: the steps that finish an object, unrolled member by member for one class. They apply to an object that has
 * no state, no field to adopt, and all of its signals.
 */
function generateFastFinish({ bindings, signals, ownFields }: ClassRecord): FastFinish | undefined {
  if (ownFields.size > 0 || bindings.length + signals.length > MAX_MEMBERS) return undefined;
  if (bindings.some(({ property }) => property.isConstant())) return undefined;
  const constants: Record<string, unknown> = { existingStateOf, hasOwn, adoptSignal, checkInitialValue };
  let count = 0;
  const refer = (value: unknown): string => {
    constants[`c${++count}`] = value;
    return `c${count}`;
  };
  const names = ['destroyed', ...bindings.flatMap(({ name, changedName }) => [name, changedName])];
  const conditions = [
    'existingStateOf(object) === undefined',
    ...names.map((name) => `!hasOwn(object, ${refer(name)})`),
    ...signals.map((method) => `adoptSignal(object, ${refer(method)}, object[${refer(method.key)}], undefined)`),
  ];
  const checkOf = (binding: Binding): string => {
    const [own, get, isPlain] = [binding, binding.storage.get, binding.property.constraint.isPlain].map(refer);
    return `check: {
      let value;
      try { value = ${get}.call(object); } catch { break check; }
      if (!${isPlain}(value)) checkInitialValue(object, ${own}, value, true);
    }`;
  };
  const checks = bindings.filter(({ storage }) => storage.set !== undefined).map(checkOf);
  const body = `if (!(${conditions.join(' && ')})) return false; ${checks.join('')} return true;`;
  return generate<FastFinish>(`return (object) => { ${body} };`, constants);
}

function finishAllMembers(object: object, record: ClassRecord, fast: FastFinish | undefined): void {
  if (fast?.(object) === true) return;
  layOutFields(object, record);
  const missing = adoptFields(object, record);
  if (missing !== undefined) throw missing.missingSignalError();
  for (const binding of record.bindings) {
    checkInitialValue(object, binding, initialValueOf(object, binding), true);
    if (binding.property.isConstant()) objectStateOf(object).constants = 'sealed';
  }
}

function hasConnectedSignal(object: object, { signals }: ClassRecord): boolean {
  return signals.some(({ key }) => (member(object, key) as Signal | undefined)?.first !== undefined);
}

export function finishingProxy(Class: Constructor, data: ClassData): Constructor {
  let constructed = 0;
  let fast: FastFinish | undefined;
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
      if (Target === target && ++constructed === GENERATE_AFTER) fast = generateFastFinish(record!);
      if (record?.metaObject.data === data)
        runFinish(object, record, finishAllMembers, Target === target ? fast : undefined);
      // A subclass will finish the object. Its state records the connected signals, in case the subclass replaces one.
      else if (record !== undefined && hasConnectedSignal(object, record)) objectStateOf(object);
      return object;
    },
  });
  return proxy;
}

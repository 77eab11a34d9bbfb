// No decorator is told when an instance is complete, and with define semantics a field is an own property that hides
// the accessor on the prototype. So the class is put behind a proxy that finishes each instance after `new`.
import { reportError } from '../../support/report.js';
import { member } from '../../support/values.js';
import { recordOfPrototype, type ClassRecord } from '../class-record.js';
import type { ClassData } from '../meta/meta-object.js';
import { existingStateOf, stateOf } from '../object-state.js';
import { construction, OBJECT_NAME_SLOT, type Binding } from '../reactive/binding.js';
import { beginBatch, endBatch, scheduler } from '../reactive/scheduler.js';
import { Signal } from '../signals/signal.js';
import { declarationError } from './options.js';

function adoptProperty(object: object, binding: Binding): void {
  const name = binding.property.name();
  const own = Object.getOwnPropertyDescriptor(object, name);
  if (own !== undefined && !('value' in own)) return;
  // A plain field stays an own, enumerable property, so that Object.keys and spreading still see it.
  if (binding.storage.isField && binding.slot !== OBJECT_NAME_SLOT) {
    Object.defineProperty(object, name, { ...binding.descriptor, enumerable: true });
  } else if (own !== undefined) {
    Reflect.deleteProperty(object, name);
  }
  if (own?.value !== undefined) binding.write(object, own.value);
}

export function adoptFields(object: object, record: ClassRecord): void {
  for (const method of record.signals) {
    const signal = member(object, method.key);
    if (!(signal instanceof Signal) || signal.method !== undefined) continue;
    signal.owner = object;
    signal.method = method;
    signal.status = existingStateOf(object)?.signalStatus ?? 'open';
  }
  beginBatch();
  try {
    for (const binding of record.bindings) adoptProperty(object, binding);
  } finally {
    endBatch();
  }
}

/** An accessor's initial value goes straight into its storage, so it is checked here. */
function checkInitialValue(object: object, binding: Binding): void {
  const { storage, property } = binding;
  let value: unknown;
  try {
    value = storage.get.call(object);
  } catch {
    return; // a hand-written getter may need more than the constructor gives it
  }
  if (value === undefined) {
    const initial = property.constraint.defaultValue();
    if (initial !== undefined) binding.write(object, initial);
  } else if (!storage.isField) {
    const accepted = binding.check(value);
    if (!Object.is(accepted, value)) storage.set!.call(object, accepted);
  }
}

function checkSignals(object: object, { metaObject, signals, bindings }: ClassRecord): void {
  for (const method of signals) {
    const signal = member(object, method.key);
    if (!(signal instanceof Signal) || signal.owner !== object) throw method.missingSignalError();
  }
  for (let slot = -1; slot < bindings.length; slot++) {
    const name = bindings[slot]?.property.notifySignal().key ?? 'destroyed';
    if (!Object.hasOwn(object, name)) continue;
    const fix = `Rename it, or to give the signal a type write \`declare readonly ${name}: ReadonlySignal<[...]>\`.`;
    throw declarationError(`${metaObject.className()}.${name}`, `hides the signal that qmeta provides. ${fix}`);
  }
}

function finish(object: object, record: ClassRecord): void {
  // An object that is made inside a computed getter is not among that getter's sources.
  const { reader } = scheduler;
  scheduler.reader = undefined;
  beginBatch();
  try {
    record.adopt(object);
    checkSignals(object, record);
    for (const binding of record.bindings) {
      if (binding.storage.set !== undefined) checkInitialValue(object, binding);
      if (binding.property.isConstant()) stateOf(object).isConstructed = true;
    }
    // What a constructor observed may have been initialised since, past every setter.
    existingStateOf(object)?.cells?.forEach((cell) => cell?.invalidate());
  } finally {
    scheduler.reader = reader;
    endBatch();
  }
}

/** Undecorated subclasses whose fields have been seen to leave the properties alone. */
const harmless = new WeakSet<ClassRecord>();

/** An undecorated subclass defines its fields after the last of our code has run. */
function adoptLater(object: object, record: ClassRecord): void {
  if (harmless.has(record)) return;
  const isHidden = ({ property }: Binding): boolean =>
    'value' in (Object.getOwnPropertyDescriptor(object, property.name()) ?? {});
  queueMicrotask(() => {
    try {
      if (record.bindings.some(isHidden)) record.adopt(object);
      else if (existingStateOf(object) === undefined) harmless.add(record);
    } catch (error) {
      reportError(error);
    }
  });
}

export type Constructor = new (...args: unknown[]) => object;

export function finishingProxy(Class: Constructor, data: ClassData): Constructor {
  const proxy: Constructor = new Proxy(Class, {
    construct(target, args: unknown[], newTarget): object {
      const record = recordOfPrototype(newTarget.prototype as object);
      let object: object;
      construction.depth++;
      try {
        // With a proxy as new.target, V8 would give every instance a hidden class of its own.
        object = Reflect.construct(target, args, newTarget === proxy ? target : newTarget) as object;
      } finally {
        construction.depth--;
      }
      if (record === undefined || record.metaObject.data !== data) return object; // a subclass will finish it
      finish(object, record);
      if (record.prototype !== target.prototype) adoptLater(object, record);
      return object;
    },
  });
  return proxy;
}

// Takes over the fields that constructors define. It can be repeated at any time, and only touches what is new.
import { declarationError } from '../../support/error.js';
import { member } from '../../support/values.js';
import type { ClassRecord } from '../class-record.js';
import type { QMetaMethod } from '../meta/meta-method.js';
import { assertExtensible, existingStateOf } from '../object-state.js';
import { OBJECT_NAME_SLOT, type Binding } from '../reactive/binding.js';
import { beginBatch, endBatch } from '../reactive/scheduler.js';
import { Signal } from '../signals/signal.js';

/** Whether an own field stands in front of the property's accessor. */
export function isHidden(object: object, { property }: Binding): boolean {
  const own = Object.getOwnPropertyDescriptor(object, property.name());
  return own !== undefined && 'value' in own;
}

export function adoptProperty(object: object, binding: Binding): void {
  const name = binding.property.name();
  // A plain field stays an own, enumerable property, so that Object.keys and spreading still see it.
  const staysOwn = binding.storage.isField && binding.slot !== OBJECT_NAME_SLOT;
  const isOwn = Object.hasOwn(object, name);
  if (isOwn ? !isHidden(object, binding) : !staysOwn) return;
  assertExtensible(object);
  const value = isOwn ? member(object, name) : undefined;
  if (staysOwn) Object.defineProperty(object, name, { ...binding.descriptor, enumerable: true });
  else Reflect.deleteProperty(object, name);
  if (value !== undefined) binding.write(object, value);
}

export function adoptSignal(object: object, method: QMetaMethod): void {
  const signal = member(object, method.key);
  if (!(signal instanceof Signal)) return;
  const state = existingStateOf(object);
  if (signal.method === undefined) signal.bindTo(object, method, state?.signalStatus ?? 'open');
  if (state === undefined) return;
  const index = state.record.signals.indexOf(method);
  const earlier = (state.declaredSignals ??= [])[index] as Signal | undefined;
  if (earlier !== signal && earlier?.first !== undefined) {
    const problem = 'was given a new Signal after something had connected to the old one. Initialise it only once.';
    throw declarationError(method.subject, problem);
  }
  state.declaredSignals[index] = signal;
}

/** A Signal of the user's own under one of these names would never be emitted by qmeta. */
function checkProvidedSignal(object: object, record: ClassRecord, name: string): void {
  if (!Object.hasOwn(object, name) || !(member(object, name) instanceof Signal)) return;
  const fix = `Rename it, or to give the signal a type write \`declare readonly ${name}: ReadonlySignal<[...]>\`.`;
  throw declarationError(`${record.metaObject.className()}.${name}`, `hides the signal that qmeta provides. ${fix}`);
}

export function adoptFields(object: object, record: ClassRecord): void {
  for (const method of record.signals) adoptSignal(object, method);
  checkProvidedSignal(object, record, 'destroyed');
  beginBatch();
  try {
    for (const binding of record.bindings) {
      checkProvidedSignal(object, record, binding.property.notifySignal().key);
      adoptProperty(object, binding);
    }
  } finally {
    endBatch();
  }
}

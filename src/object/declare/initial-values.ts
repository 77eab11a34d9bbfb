import { isRefusal } from '../../types/refusal.js';
import type { Binding } from '../reactive/binding.js';

/** @param isFinal - Whether the constructor has had its chance to assign a value. */
export function checkInitialValue(object: object, binding: Binding, isFinal: boolean): void {
  const { storage } = binding;
  if (storage.set === undefined) return;
  let value: unknown;
  try {
    value = storage.get.call(object);
  } catch {
    return; // a hand-written getter may need more than the constructor gives it
  }
  settleInitialValue(object, binding, value, isFinal);
}

/** Checks what a stored property was found to hold, and gives it its default if that is nothing. */
export function settleInitialValue(object: object, binding: Binding, value: unknown, isFinal: boolean): void {
  const { storage, property } = binding;
  if (value === undefined) {
    const initial = property.constraint.defaultValue();
    if (initial === undefined || (!isFinal && isRefusal(property.constraint.accept(initial, false, 0)))) return;
    binding.write(object, initial);
  } else if (!storage.isField) {
    const accepted = property.check(value);
    if (!Object.is(accepted, value)) storage.set!.call(object, accepted);
  }
}

import { isRefusal } from '../../types/refusal.js';
import type { Binding } from '../properties/binding.js';

const UNCHECKED = Symbol('unchecked');

/** What to give `settleInitialValue`. Calling that from here would push the user's line out of an error's ten frames. */
export function initialValueOf(object: object, { storage }: Binding): unknown {
  try {
    return storage.set === undefined ? UNCHECKED : storage.get.call(object);
  } catch {
    return UNCHECKED; // a hand-written getter may need more than the constructor gives it
  }
}

/**
 * Checks what a stored property was found to hold, and gives it its default if that is nothing.
 * @param isFinal - Whether the constructor has had its chance to assign a value.
 */
export function settleInitialValue(object: object, binding: Binding, value: unknown, isFinal: boolean): void {
  const { storage, property } = binding;
  if (value === undefined) {
    const initial = property.constraint.defaultValue();
    if (initial === undefined || (!isFinal && isRefusal(property.constraint.accept(initial, false, 0)))) return;
    binding.write(object, initial);
  } else if (value !== UNCHECKED && !storage.isField) {
    const accepted = property.check(value);
    if (!Object.is(accepted, value)) storage.set!.call(object, accepted);
  }
}

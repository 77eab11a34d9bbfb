import { batch } from '../reactive/scheduler.js';
import type { Members, PropertyName } from './member-names.js';
import { checkedStateOf } from './object-state.js';

/**
 * Announces a change that no assignment made: an array pushed to, or the private field behind a getter.
 * Throws if the property's type or range now refuses its value.
 */
export function notify<T>(object: Members<T> | object, name: PropertyName<T>): void {
  const state = checkedStateOf(object, 'notify()');
  const { slot } = state.record.metaObject.requireProperty(name);
  const binding = state.record.bindings[slot]!;
  if (binding.storage.set !== undefined) binding.check(binding.evaluate(object));
  batch(() => state.cells?.[slot]?.invalidate(true));
}

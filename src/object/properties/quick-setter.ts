import { generate } from '../../support/generate.js';
import type { StateFinder } from '../object-state.js';
import type { Binding } from './binding.js';
import { scheduler } from '../../reactive/scheduler.js';
import type { Setter } from './setters.js';

type Parts = {
  readonly binding: Binding;
  readonly slot: number;
  readonly isPlain: (value: unknown) => boolean;
  readonly findState: StateFinder;
  readonly get: (this: object) => unknown;
  readonly set: Setter;
  readonly general: Setter;
  /** For an object that has no state. */
  readonly unobserved: Setter;
  readonly scheduler: typeof scheduler;
};

/**
 * Nothing says whether the class's accessor was written by hand, so the value is read back. If the getter gives
 * another, reads a property or throws, the cell goes on by the general path, which runs the getter again.
 */
function sharedSetter({ binding, slot, isPlain, findState, get, set, general, unobserved, scheduler }: Parts): Setter {
  return function (value) {
    if (!isPlain(value)) return general.call(this, value);
    const state = findState(this);
    if (state === undefined) return unobserved.call(this, value);
    const cell = state.cells?.[slot];
    if (cell === undefined || !cell.beginWrite(binding)) return binding.store(this, state, value);
    let isSet = false;
    let isHeld = false;
    try {
      set.call(this, value);
      isSet = true;
      scheduler.reader = null;
      isHeld = Object.is(get.call(this), value);
    } catch (error) {
      if (!isSet) return cell.failWrite(error);
    }
    if (cell.endWrite(isHeld) && value !== cell.value) cell.take(value);
  };
}

/** The body of `sharedSetter`. Its `toString()` would hold whatever helpers a bundler or a coverage tool has put in. */
const OWN_SETTER = `
  return function (value) {
    if (!isPlain(value)) return general.call(this, value);
    const state = findState(this);
    if (state === undefined) return unobserved.call(this, value);
    const cell = state.cells?.[slot];
    if (cell === undefined || !cell.beginWrite(binding)) return binding.store(this, state, value);
    let isSet = false;
    let isHeld = false;
    try {
      set.call(this, value);
      isSet = true;
      scheduler.reader = null;
      isHeld = Object.is(get.call(this), value);
    } catch (error) {
      if (!isSet) return cell.failWrite(error);
    }
    if (cell.endWrite(isHeld) && value !== cell.value) cell.take(value);
  };`;

/** Puts the cell's short path in front of the `general` setter of a stored property that is not constant. */
export function quickSetter(binding: Binding, general: Setter, findState: StateFinder): Setter {
  const { slot, storage } = binding;
  const { isPlain } = binding.property.constraint;
  const { get, set } = storage as Pick<Parts, 'get' | 'set'>;
  const unobserved = storage.isField ? general : set;
  const parts: Parts = { binding, slot, isPlain, findState, get, set, general, unobserved, scheduler };
  return generate<Setter>(OWN_SETTER, parts) ?? sharedSetter(parts);
}

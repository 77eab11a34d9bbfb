import { objectStateOf, type StateFinder } from '../object-state.js';
import type { Binding } from './binding.js';
import { enterGetter, leaveGetter } from './cycles.js';
import { scheduler } from '../../reactive/scheduler.js';

function readForGetter(object: object, binding: Binding): unknown {
  if (scheduler.reader === null) {
    scheduler.reader = undefined;
    return binding.descriptor.get!.call(object);
  }
  const cell = objectStateOf(object).cell(binding.slot);
  return cell.binding === binding ? cell.read() : binding.storage.get.call(object);
}

export function storedGetter(binding: Binding): (this: object) => unknown {
  const { get } = binding.storage;
  // A bundler turns the module's constant into a variable, which V8 would load and check on each read.
  const tracking = scheduler;
  return function () {
    return tracking.reader === undefined ? get.call(this) : readForGetter(this, binding);
  };
}

export function computedGetter(binding: Binding, findState: StateFinder): (this: object) => unknown {
  return function () {
    if (scheduler.reader !== undefined) return readForGetter(this, binding);
    const cell = findState(this)?.cells?.[binding.slot];
    if (cell?.binding === binding && cell.isCached) return cell.read();
    enterGetter(this, binding);
    try {
      return binding.evaluate(this);
    } finally {
      leaveGetter(binding);
    }
  };
}

import { shared } from '../../support/shared.js';
import { defineField, prototypeOf } from '../../support/values.js';
import type { ClassRecord } from '../class-record.js';
import { existingStateOf, objectStateOf } from '../object-state.js';
import type { Binding } from './binding.js';

export type Setter = (this: object, value: unknown) => void;

/** The class of the innermost object that is being constructed behind a proxy, which will finish it. */
export const construction = shared('construction', () => ({ record: undefined as ClassRecord | undefined }));

function isUnderConstruction(object: object): boolean {
  return construction.record?.prototype === prototypeOf(object);
}

function isBeingInitialised(object: object, binding: Binding): boolean {
  const constants = existingStateOf(object)?.constants;
  if (constants !== undefined) return constants === 'open';
  if (isUnderConstruction(object)) return true;
  if (binding.storage.get.call(object) !== undefined) return false;
  objectStateOf(object).openConstants();
  return true;
}

export function generalSetter(binding: Binding): Setter {
  const isConstant = binding.property.isConstant();
  return function (value) {
    if (isConstant && !isBeingInitialised(this, binding)) throw binding.property.readOnlyError();
    // Without define semantics this is a field's declaration, which is judged like any other once all are done.
    if (binding.storage.isField && binding.storage.get.call(this) === undefined) {
      if (isUnderConstruction(this) && existingStateOf(this) === undefined)
        return defineField(this, binding.property.name(), value);
      if (value === undefined) return;
    }
    binding.write(this, value);
  };
}

import { shared } from '../../support/shared.js';
import { defineField, prototypeOf } from '../../support/values.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import type { ClassRecord } from '../class-record.js';
import type { QMetaProperty } from '../meta/meta-property.js';
import { existingStateOf, stateOf } from '../object-state.js';
import { enterGetter, leaveGetter } from './cycles.js';
import { beginBatch, endBatch, scheduler } from './scheduler.js';

/** The class of the innermost object that is being constructed behind a proxy, which will finish it. */
export const construction = shared('construction', () => ({ record: undefined as ClassRecord | undefined }));

/** Where a property's value lives: the class's own accessor, or for a plain field the object's state. */
export interface Storage {
  readonly get: (this: object) => unknown;
  readonly set: ((this: object, value: unknown) => void) | undefined;
  readonly isField: boolean;
}

/** The slot of `objectName`, which every QObject has. */
export const OBJECT_NAME_SLOT = 0;

export function fieldStorage(slot: number): Storage {
  // An object that is never named needs no state to hold an empty name.
  const unset = slot === OBJECT_NAME_SLOT ? '' : undefined;
  return {
    get() {
      const value = existingStateOf(this)?.fields?.[slot];
      return value === undefined ? unset : value;
    },
    set(value) {
      (stateOf(this).fields ??= [])[slot] = value;
    },
    isField: true,
  };
}

/**
 * A property as one class implements it. An override has a binding of its own but the same `slot`,
 * so an object has one cell per name, and `super.name` is a plain call of the parent's getter.
 */
export class Binding {
  readonly slot: number;
  /** The accessor that stands in front of the storage. */
  readonly descriptor: PropertyDescriptor;
  /** How many calls of the getter are running, on any object. */
  runs = 0;

  constructor(
    readonly property: QMetaProperty,
    readonly storage: Storage,
  ) {
    this.slot = property.slot;
    this.descriptor = {
      get: storage.set === undefined ? computedGetter(this) : storedGetter(this),
      set: setter(this),
      enumerable: false,
      configurable: true,
    };
  }

  /** Runs the getter. A computed value is checked here, as it never passes a setter. */
  evaluate(object: object): unknown {
    const value = this.storage.get.call(object);
    return this.storage.set === undefined ? this.property.check(value) : value;
  }

  /** A hand-written setter, or an undecorated override, may have stored what no write would be allowed to. */
  checkStored(value: unknown): void {
    if (value === undefined || this.storage.set === undefined) return;
    acceptedOrThrow(this.property.constraint.acceptTypeAndRange(value, false, 0), this.property.subject);
  }

  /** Checks, stores and notifies. */
  write(object: object, given: unknown): void {
    const { set } = this.storage;
    if (set === undefined) throw this.property.readOnlyError(true);
    const value = this.property.check(given);
    const state = existingStateOf(object);
    if (state === undefined) return set.call(object, value);
    // A hand-written setter may write several other properties, which then change as one.
    beginBatch();
    try {
      set.call(object, value);
    } finally {
      state.cells?.[this.slot]?.invalidate();
      endBatch();
    }
  }
}

function readForGetter(object: object, binding: Binding): unknown {
  const cell = stateOf(object).cell(binding.slot);
  return cell.binding === binding ? cell.read() : binding.storage.get.call(object);
}

function storedGetter(binding: Binding): (this: object) => unknown {
  const { get } = binding.storage;
  return function () {
    return scheduler.reader === undefined ? get.call(this) : readForGetter(this, binding);
  };
}

function computedGetter(binding: Binding): (this: object) => unknown {
  return function () {
    if (scheduler.reader !== undefined) return readForGetter(this, binding);
    const cell = existingStateOf(this)?.cells?.[binding.slot];
    if (cell?.binding === binding && cell.isCached) return cell.read();
    enterGetter(this, binding);
    try {
      return binding.evaluate(this);
    } finally {
      leaveGetter(binding);
    }
  };
}

function setter(binding: Binding): (this: object, value: unknown) => void {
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

function isUnderConstruction(object: object): boolean {
  return construction.record?.prototype === prototypeOf(object);
}

function isBeingInitialised(object: object, binding: Binding): boolean {
  const constants = existingStateOf(object)?.constants;
  if (constants !== undefined) return constants === 'open';
  if (isUnderConstruction(object)) return true;
  if (binding.storage.get.call(object) !== undefined) return false;
  stateOf(object).openConstants();
  return true;
}

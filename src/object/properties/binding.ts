// The getter and setter that qmeta puts in front of a property. Every read and write starts in this file.
import { enterFormula, leaveFormula, type Formula } from '../../reactive/graph.js';
import { beginBatch, endBatch, scheduler } from '../../reactive/scheduler.js';
import { generate } from '../../support/generate.js';
import { defineField } from '../../support/values.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { isUnderConstruction } from '../class-record.js';
import type { QMetaProperty } from '../meta/meta-property.js';
import { existingStateOf, objectStateOf, type ObjectState, type StateFinder } from '../object-state.js';

type Getter = (this: object) => unknown;
type Setter = (this: object, value: unknown) => void;

/** The slot of `objectName`, which every QObject has. */
const OBJECT_NAME_SLOT = 0;

/** Where a property's value lives: in the class's own accessor, or for a plain field in the object's state. */
export interface Storage {
  readonly get: Getter;
  readonly set: Setter | undefined;
  readonly isField: boolean;
}

export function fieldStorage(slot: number, findState: StateFinder): Storage {
  // An object that is never named needs no state to hold an empty name.
  const unset = slot === OBJECT_NAME_SLOT ? '' : undefined;
  return {
    get() {
      const value = findState(this)?.fields?.[slot];
      return value === undefined ? unset : value;
    },
    set(value) {
      const state = findState(this) ?? objectStateOf(this);
      (state.fields ??= state.newSlots())[slot] = value;
    },
    isField: true,
  };
}

/**
 * A property as one class implements it, and the formula of its cells. An override has a binding of its own but the
 * same `slot`, so an object has one cell per name, and `super.name` is a plain call of the parent's getter.
 */
export class Binding implements Formula {
  readonly slot: number;
  readonly name: string;
  readonly subject: string;
  readonly changedName: string;
  /** The accessor on the prototype, in front of the storage. */
  readonly descriptor: PropertyDescriptor;
  /** For a plain field, the accessor on each instance: `Object.keys` and spreading must still see the field. */
  readonly ownDescriptor: PropertyDescriptor | undefined;
  activeRuns = 0;

  /** @param isReplica - Rules out the fast path: peers decide how many such classes exist, and their constraints. */
  constructor(
    readonly property: QMetaProperty,
    readonly storage: Storage,
    findState: StateFinder,
    isReplica: boolean,
  ) {
    this.slot = property.slot;
    this.name = property.name();
    this.subject = property.subject;
    this.changedName = property.notifySignal().key;
    const slow = slowSetter(this);
    const hasFastPath = storage.set !== undefined && !property.isConstant() && !isReplica;
    this.descriptor = {
      get: storage.set === undefined ? computedGetter(this, findState) : storedGetter(this),
      set: hasFastPath ? fastSetter(this, slow, findState) : slow,
      enumerable: false,
      configurable: true,
    };
    const staysOwn = storage.isField && this.slot !== OBJECT_NAME_SLOT;
    this.ownDescriptor = staysOwn ? { ...this.descriptor, enumerable: true } : undefined;
  }

  /** The value that an assignment of `given` stores. Throws if the property refuses it. */
  check(given: unknown): unknown {
    return acceptedOrThrow(this.property.constraint.accept(given, false, 0), this.subject);
  }

  /** Checks a value, stores it and notifies. */
  write(object: object, given: unknown): void {
    const { set } = this.storage;
    if (set === undefined) throw this.property.readOnlyError(true);
    const value = this.check(given);
    const state = existingStateOf(object);
    if (state === undefined) set.call(object, value);
    else this.store(object, state, value);
  }

  /** `write`, for a value that has been checked. */
  store(object: object, state: ObjectState, value: unknown): void {
    // A hand-written setter may write several other properties, which the batch announces together.
    beginBatch();
    try {
      this.storage.set!.call(object, value);
    } finally {
      state.cells?.[this.slot]?.invalidate();
      endBatch();
    }
  }

  /** Runs the class's getter. A computed value is checked here, as it never passes a setter. */
  evaluate(object: object): unknown {
    const value = this.storage.get.call(object);
    return this.storage.set === undefined ? this.check(value) : value;
  }

  isPlain(value: unknown): boolean {
    return this.property.constraint.isPlain(value);
  }

  equals(a: unknown, b: unknown): boolean {
    return this.property.constraint.type.equals(a, b);
  }

  snapshot(value: unknown): unknown {
    const { constraint } = this.property;
    // A hand-written setter, or an undecorated override, may have stored a value that a write would refuse.
    const isStored = value !== undefined && this.storage.set !== undefined;
    if (isStored) acceptedOrThrow(constraint.acceptTypeAndRange(value, false, 0), this.subject);
    return constraint.type.copy(value);
  }
}

/** A read while `scheduler.reader` is set, which goes through the cell to record the dependency. */
function trackedRead(object: object, binding: Binding): unknown {
  if (scheduler.reader === null) {
    scheduler.reader = undefined;
    return binding.descriptor.get!.call(object);
  }
  const cell = objectStateOf(object).cell(binding.slot);
  return cell.formula === binding ? cell.read() : binding.storage.get.call(object);
}

function storedGetter(binding: Binding): Getter {
  const { get } = binding.storage;
  // A bundler turns the module's constant into a variable, which V8 would load and check on each read.
  const tracking = scheduler;
  return function () {
    return tracking.reader === undefined ? get.call(this) : trackedRead(this, binding);
  };
}

function computedGetter(binding: Binding, findState: StateFinder): Getter {
  return function () {
    if (scheduler.reader !== undefined) return trackedRead(this, binding);
    const cell = findState(this)?.cells?.[binding.slot];
    // The cached value of a getter that read no property could be out of date unnoticed.
    if (cell?.formula === binding && cell.hasSources) return cell.read();
    enterFormula(this, binding);
    try {
      return binding.evaluate(this);
    } finally {
      leaveFormula(binding);
    }
  };
}

function canAssignConstant(object: object, binding: Binding): boolean {
  const constants = existingStateOf(object)?.constants;
  if (constants !== undefined) return constants === 'open';
  if (isUnderConstruction(object)) return true;
  if (binding.storage.get.call(object) !== undefined) return false;
  objectStateOf(object).openConstants();
  return true;
}

/** Slow path: handles any write. */
function slowSetter(binding: Binding): Setter {
  const isConstant = binding.property.isConstant();
  return function (value) {
    if (isConstant && !canAssignConstant(this, binding)) throw binding.property.readOnlyError();
    // Without define semantics this write declares the field, which is checked with the others after construction.
    if (binding.storage.isField && binding.storage.get.call(this) === undefined) {
      if (isUnderConstruction(this) && existingStateOf(this) === undefined)
        return defineField(this, binding.name, value);
      if (value === undefined) return;
    }
    binding.write(this, value);
  };
}

/**
 * Fast path, for a stored property that is not constant: a plain value skips the queue and is announced at once.
 * Nothing says whether the class's accessor was written by hand, so the value is read back. If the getter returns
 * another value, reads a property or throws, the cell falls back on the slow path, which runs the getter again.
 */
function fastSetter(binding: Binding, slow: Setter, findState: StateFinder): Setter {
  const { slot, storage } = binding;
  const { isPlain } = binding.property.constraint;
  const [get, set, tracking] = [storage.get, storage.set!, scheduler];
  const setStateless = storage.isField ? slow : set;
  const constants = { binding, slot, isPlain, findState, get, set, slow, setStateless, tracking };
  const fallback: Setter = function (value) {
    if (!isPlain(value)) return slow.call(this, value);
    const state = findState(this);
    if (state === undefined) return setStateless.call(this, value);
    const cell = state.cells?.[slot];
    if (cell === undefined || !cell.beginFastWrite(binding)) return binding.store(this, state, value);
    let isSet = false;
    let isReadBack = false;
    try {
      set.call(this, value);
      isSet = true;
      tracking.reader = null;
      isReadBack = Object.is(get.call(this), value);
    } catch (error) {
      if (!isSet) return cell.abortFastWrite(error);
    }
    if (cell.endFastWrite(isReadBack) && value !== cell.value) cell.announceFastWrite(value);
  };
  return generate<Setter>(FAST_SETTER, constants) ?? fallback;
}

/** The text of `fallback`, whose `toString()` would hold any helpers that a bundler or coverage tool has put in. */
const FAST_SETTER = `
  return function (value) {
    if (!isPlain(value)) return slow.call(this, value);
    const state = findState(this);
    if (state === undefined) return setStateless.call(this, value);
    const cell = state.cells?.[slot];
    if (cell === undefined || !cell.beginFastWrite(binding)) return binding.store(this, state, value);
    let isSet = false;
    let isReadBack = false;
    try {
      set.call(this, value);
      isSet = true;
      tracking.reader = null;
      isReadBack = Object.is(get.call(this), value);
    } catch (error) {
      if (!isSet) return cell.abortFastWrite(error);
    }
    if (cell.endFastWrite(isReadBack) && value !== cell.value) cell.announceFastWrite(value);
  };`;

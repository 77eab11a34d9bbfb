import { acceptedOrThrow } from '../../types/refusal.js';
import type { QMetaProperty } from '../meta/meta-property.js';
import { existingStateOf, type ObjectState, type StateFinder } from '../object-state.js';
import { computedGetter, storedGetter } from './getters.js';
import { quickSetter } from './quick-setter.js';
import { beginBatch, endBatch } from '../../reactive/scheduler.js';
import { generalSetter } from './setters.js';
import { OBJECT_NAME_SLOT, type Storage } from './storage.js';

/** What a binding needs to know of its class. */
interface Host {
  readonly findState: StateFinder;
  /** Peers decide how many such classes there are, and may change their constraints, so none gets code of its own. */
  readonly isReplica: boolean;
}

/**
 * A property as one class implements it. An override has a binding of its own but the same `slot`,
 * so an object has one cell per name, and `super.name` is a plain call of the parent's getter.
 */
export class Binding {
  readonly slot: number;
  readonly name: string;
  readonly changedName: string;
  /** The accessor that stands in front of the storage. */
  readonly descriptor: PropertyDescriptor;
  /** The same for each instance, if it is a plain field: `Object.keys` and spreading must still see that. */
  readonly ownDescriptor: PropertyDescriptor | undefined;
  /** How many calls of the getter are running, on any object. */
  runs = 0;

  constructor(
    readonly property: QMetaProperty,
    readonly storage: Storage,
    { findState, isReplica }: Host,
  ) {
    this.slot = property.slot;
    this.name = property.name();
    this.changedName = property.notifySignal().key;
    const general = generalSetter(this);
    const isQuick = storage.set !== undefined && !property.isConstant() && !isReplica;
    this.descriptor = {
      get: storage.set === undefined ? computedGetter(this, findState) : storedGetter(this),
      set: isQuick ? quickSetter(this, general, findState) : general,
      enumerable: false,
      configurable: true,
    };
    const staysOwn = storage.isField && this.slot !== OBJECT_NAME_SLOT;
    this.ownDescriptor = staysOwn ? { ...this.descriptor, enumerable: true } : undefined;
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
    if (state === undefined) set.call(object, value);
    else this.store(object, state, value);
  }

  /** `write`, for a value that has been checked. */
  store(object: object, state: ObjectState, value: unknown): void {
    // A hand-written setter may write several other properties, which then change as one.
    beginBatch();
    try {
      this.storage.set!.call(object, value);
    } finally {
      state.cells?.[this.slot]?.invalidate();
      endBatch();
    }
  }
}

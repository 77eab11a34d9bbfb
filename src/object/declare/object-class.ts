import { declarationError } from '../../support/error.js';
import { defineField, defineHidden } from '../../support/values.js';
import { RECORD, type ClassRecord } from '../class-record.js';
import type { QMetaMethod } from '../meta/meta-method.js';
import type { QMetaObject } from '../meta/meta-object.js';
import type { QMetaProperty } from '../meta/meta-property.js';
import { existingStateOf, newStateFinder, objectStateOf, type StateFinder } from '../object-state.js';
import { Binding, fieldStorage, type Storage } from '../properties/binding.js';
import { adoptFields } from './adoption.js';
import { findDescriptor } from './members.js';

/** A signal that is made when it is first asked for. A member of the user's own keeps the name. */
function defineLazySignal(prototype: object, name: string, get: (this: object) => unknown): void {
  if (name in prototype) return;
  Object.defineProperty(prototype, name, {
    get(this: object) {
      // Tools that walk a prototype's getters must not give it the state that all instances would then inherit.
      return Object.hasOwn(this, RECORD) ? undefined : get.call(this);
    },
    set(this: object, value: unknown) {
      // Becomes a field, as it would under define semantics.
      defineField(this, name, value);
    },
    configurable: true,
  });
}

/** The record of a `@QObject` class. Making one puts the accessors and signals on the prototype. */
export class ObjectClass implements ClassRecord {
  readonly isGadget = false;
  readonly isUndecorated: boolean;
  readonly bindings: readonly Binding[];
  readonly ownFields: ReadonlyMap<string, Binding>;
  readonly signals: readonly QMetaMethod[];
  readonly isReplica: boolean;
  readonly findState: StateFinder;

  constructor(
    readonly prototype: object,
    readonly metaObject: QMetaObject,
    parent: ClassRecord | undefined,
  ) {
    this.isReplica = metaObject.Class === undefined;
    this.findState = this.isReplica ? existingStateOf : newStateFinder();
    this.bindings = metaObject
      .effectiveProperties()
      .map((property) => this.bind(property, parent?.bindings[property.slot]));
    this.ownFields = new Map(
      this.bindings.filter((one) => one.ownDescriptor !== undefined).map((one) => [one.name, one]),
    );
    this.signals = metaObject.declaredSignals();
    this.isUndecorated = parent?.metaObject === metaObject;
    for (const { changedName, slot } of this.bindings.slice(parent?.bindings.length)) {
      defineLazySignal(prototype, changedName, function () {
        const state = objectStateOf(this);
        return state.changedSignal(state.cell(slot));
      });
    }
    if (parent === undefined) {
      defineLazySignal(prototype, 'destroyed', function () {
        return objectStateOf(this).destroyedSignal();
      });
    }
    defineHidden(prototype, RECORD, this);
  }

  derive(prototype: object): ClassRecord {
    return new ObjectClass(prototype, this.metaObject, this);
  }

  adopt(object: object): void {
    adoptFields(object, this);
  }

  /** An override is bound whether or not it repeats the decorator, so it is checked and it notifies. */
  private bind(property: QMetaProperty, inherited: Binding | undefined): Binding {
    const name = property.name();
    const isOverridden = Object.hasOwn(this.prototype, name);
    if (inherited?.property === property && !isOverridden) return inherited;
    const storage = inherited !== undefined && !isOverridden ? inherited.storage : this.storageOf(property);
    const binding = new Binding(property, storage, this.findState, this.isReplica);
    Object.defineProperty(this.prototype, name, binding.descriptor);
    return binding;
  }

  private storageOf(property: QMetaProperty): Storage {
    const accessor: Partial<Storage> | undefined = findDescriptor(this.prototype, property.name());
    if (accessor === undefined) return fieldStorage(property.slot, this.findState);
    if (accessor.get !== undefined) return { get: accessor.get, set: accessor.set, isField: false };
    const subject = `${this.prototype.constructor.name}.${property.name()}`;
    throw declarationError(subject, `overrides the property ${property.subject} without a getter. Add one.`);
  }
}

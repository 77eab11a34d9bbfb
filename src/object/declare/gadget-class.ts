import { defineHidden } from '../../support/values.js';
import { RECORD, type ClassRecord } from '../class-record.js';
import type { QMetaObject } from '../meta/meta-object.js';
import { findDescriptor } from './members.js';

/** The record of a `@metatype` class. Its plain fields are left as they are; its accessors check each write. */
export class GadgetClass implements ClassRecord {
  readonly isGadget = true;
  readonly bindings = [];
  readonly ownFields = new Map<string, never>();
  readonly signals = [];

  constructor(
    readonly prototype: object,
    readonly metaObject: QMetaObject,
    readonly isUndecorated = false,
  ) {
    defineHidden(prototype, RECORD, this);
  }

  checkWrites(): void {
    for (const { name } of this.metaObject.data.properties) {
      const property = this.metaObject.requireProperty(name);
      const accessor = findDescriptor(this.prototype, name);
      const { set } = (accessor ?? {}) as { set?: (this: object, value: unknown) => void };
      if (set === undefined) continue;
      Object.defineProperty(this.prototype, name, {
        ...accessor,
        set(this: object, value: unknown) {
          set.call(this, property.check(value));
        },
      });
    }
  }

  derive(prototype: object): ClassRecord {
    return new GadgetClass(prototype, this.metaObject, true);
  }

  adopt(): void {}
}

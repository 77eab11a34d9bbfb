import { objectStateOf, type StateFinder } from '../object-state.js';

/** Where a property's value lives: the class's own accessor, or for a plain field the object's state. */
export interface Storage {
  readonly get: (this: object) => unknown;
  readonly set: ((this: object, value: unknown) => void) | undefined;
  readonly isField: boolean;
}

/** The slot of `objectName`, which every QObject has. */
export const OBJECT_NAME_SLOT = 0;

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

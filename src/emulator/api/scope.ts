// How the static functions of `Property` find their emulator.
import type { PropertyOptions } from '../../object/meta/meta-property.js';
import { QMetaError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import type { TypeToken } from '../../types/meta-type.js';
import type { Property } from './property.js';

export interface PropertyAccess {
  registerProperty(name: string, type: TypeToken | number, options?: PropertyOptions): Property;
  find(name: string): Property;
}

/** One loaded instance of a plugin. A reload makes a new scope. */
export interface Scope extends PropertyAccess {
  report(error: unknown): void;
}

export const scopes = shared('emulatorScopes', () => ({
  /** The scope of the plugin whose code the emulator is calling. */
  active: undefined as Scope | undefined,
  /** The stores of the emulators that are running. */
  stores: new Set<PropertyAccess>(),
}));

export function currentStore(): PropertyAccess {
  const store = scopes.active ?? (scopes.stores.size === 1 ? [...scopes.stores][0] : undefined);
  if (store !== undefined) return store;
  const fix = 'Keep what registerProperty() returned, or use `emulator.properties`.';
  throw new QMetaError(
    'INVALID_ARGUMENT',
    `Property needs one running emulator, and there are ${scopes.stores.size}. ${fix}`,
  );
}

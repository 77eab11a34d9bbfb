import { batch } from '../../reactive/scheduler.js';
import { messageOf, QMetaError } from '../../support/error.js';
import type { Property } from '../api/property.js';
import { fromStored, toStored, type Stored } from './saved-values.js';

/** Serialized values, by property name. */
export type Snapshot = ReadonlyMap<string, Stored>;

/** Carries a plugin's values over a reload. Unchanged values are left out, so that a new default takes effect. */
export class ReloadState {
  private readonly initial = new Map<Property, unknown>();

  watch(property: Property): void {
    this.initial.set(property, property.metaProperty().metaType().copy(property.value()));
  }

  snapshot(): Snapshot {
    const snapshot = new Map<string, Stored>();
    for (const [property, initial] of this.initial) {
      const type = property.metaProperty().metaType();
      try {
        if (!type.equals(property.value(), initial)) snapshot.set(property.name(), toStored(type, property.value()));
      } catch {
        // The value holds a QObject or a function, which cannot outlive its plugin.
      }
    }
    return snapshot;
  }

  restore(snapshot: Snapshot, report: (error: unknown) => void): void {
    batch(() => {
      for (const property of this.initial.keys()) {
        const stored = snapshot.get(property.name());
        try {
          if (stored !== undefined)
            property.setValue(fromStored(property.metaProperty().metaType(), stored, property.name()));
        } catch (error) {
          report(new QMetaError('TYPE_MISMATCH', `The value from before the reload is not used. ${messageOf(error)}`));
        }
      }
    });
  }
}

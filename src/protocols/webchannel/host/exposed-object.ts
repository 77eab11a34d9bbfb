import type { ObjectState } from '../../../object/object-state.js';
import type { Cell } from '../../../object/properties/cell.js';
import type { Connection } from '../../../object/signals/connection.js';
import { classInfoOf, type ClassInfo } from './class-info.js';

export interface ExposedEvents {
  changed(exposed: ExposedObject, propertyIndex: number): void;
  emitted(exposed: ExposedObject, signalIndex: number, args: unknown[]): void;
  destroyed(exposed: ExposedObject): void;
}

/** An object that one client knows under an id, and what of it that client listens to. */
export class ExposedObject {
  /** `undefined` while nothing is published under its name. */
  state: ObjectState | undefined;
  info!: ClassInfo;
  /** It has come only as a slot's result, so `deleteLater` may end it. */
  isClientsOwn = false;

  private readonly wantedSignals = new Map<number, Connection | undefined>();
  private connections: Connection[] = [];

  constructor(
    readonly id: string,
    readonly isRegistered: boolean,
    state: ObjectState,
    private readonly events: ExposedEvents,
  ) {
    this.bind(state);
  }

  /** Also puts another object in its place, whose class must have the same shape. */
  bind(state: ObjectState): void {
    this.unbind();
    this.state = state;
    this.info = classInfoOf(state.record.metaObject);
    if (state.isDestroyed) return;
    const onChange = (cell: unknown, isNew: unknown): void => {
      if (isNew === true) this.events.changed(this, (cell as Cell).binding.property.propertyIndex());
    };
    this.connections = [state.changesSignal().listen(onChange), state.onDestroyed(() => this.events.destroyed(this))];
    for (const index of this.wantedSignals.keys()) this.setConnected(index, true);
  }

  unbind(): void {
    for (const connection of [...this.connections.splice(0), ...this.wantedSignals.values()]) connection?.unsubscribe();
    this.state = undefined;
  }

  /** An index that is no signal's is ignored, as is a disconnect that matches nothing. */
  setConnected(index: number, isConnected: boolean): void {
    const method = this.info.methods.get(index);
    if (method?.isSignal() !== true) return;
    this.wantedSignals.get(index)?.unsubscribe();
    if (!isConnected) return void this.wantedSignals.delete(index);
    const signal = this.state?.isDestroyed === false ? this.state.signal(method) : undefined;
    this.wantedSignals.set(
      index,
      signal?.listen((...args) => this.events.emitted(this, index, args)),
    );
  }
}

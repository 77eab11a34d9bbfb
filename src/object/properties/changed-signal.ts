import { Signal } from '../signals/signal.js';
import type { Cell } from './cell.js';

/** A signal that announces the changes of some cells, and keeps them awake only while it has connections. */
export class ChangedSignal<Args extends unknown[]> extends Signal<Args> {
  constructor(private readonly cells: readonly Cell[]) {
    super();
  }

  protected override onFirstConnection(): void {
    for (const cell of this.cells) cell.watch();
  }

  protected override onLastDisconnection(): void {
    for (const cell of this.cells) cell.unwatch();
  }
}

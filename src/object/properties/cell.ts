import { endBatch, scheduler } from '../../reactive/scheduler.js';
import { Watcher } from '../../reactive/watcher.js';
import { reportError } from '../../support/report.js';
import type { ObjectState } from '../object-state.js';
import { Signal } from '../signals/signal.js';
import type { Binding } from './binding.js';

/** One observed property of one object: a watcher that evaluates the getter and announces through signals. */
export class Cell extends Watcher<Binding> {
  /** The property's `Changed` signal, once someone has asked for it. */
  changed: Signal<[unknown]> | undefined = undefined;
  private versionWhenBlocked = 0;

  constructor(
    readonly state: ObjectState,
    binding: Binding,
  ) {
    super(binding);
  }

  get binding(): Binding {
    return this.formula;
  }

  protected override get owner(): object {
    return this.state.object;
  }

  /** Called as the object's signals are blocked or unblocked. Changes in between are never announced. */
  setBlocked(isBlocked: boolean): void {
    if (this.watchCount === 0 || this.isRefreshing) return;
    this.refresh();
    if (!isBlocked && this.version !== this.versionWhenBlocked) {
      this.announced = this.snapshot;
      this.isForced = false;
    }
    this.versionWhenBlocked = this.version;
  }

  /**
   * Fast path: opens a batch for a write that would be announced at once, and only to this cell's subscribers.
   * @returns Whether the write qualifies. `endFastWrite` must then follow.
   */
  beginFastWrite(binding: Binding): boolean {
    if (scheduler.batchDepth !== 0 || scheduler.queueLength !== 0) return false;
    // V8 does not know that a field holds a boolean, so comparing is faster than testing its truth.
    if (this.allowsFastPath !== true || this.isDelivering === true || this.formula !== binding) return false;
    scheduler.batchDepth = 1;
    return true;
  }

  /**
   * Closes the batch. If the class's accessor did more than store the value, the slow path announces the write.
   * @param isReadBack - Whether the getter, run with `scheduler.reader` set to `null`, returned the written value.
   * @returns Whether the write is still on the fast path, where the caller passes a new value to `announceFastWrite`.
   */
  endFastWrite(isReadBack: boolean): boolean {
    const isUndisturbed = scheduler.reader === null && scheduler.queueLength === 0 && this.allowsFastPath === true;
    scheduler.reader = undefined;
    if (isReadBack && isUndisturbed) {
      scheduler.batchDepth = 0;
      return true;
    }
    this.invalidate();
    endBatch();
    return false;
  }

  /** `endFastWrite`, for a setter that threw. */
  abortFastWrite(error: unknown): never {
    this.endFastWrite(false);
    throw error;
  }

  /** Announces a new plain value, with no need to queue the cell, to check the value again, or to copy it. */
  announceFastWrite(value: unknown): void {
    const previous = this.announced;
    this.value = this.snapshot = this.announced = value;
    this.announcedVersion = ++this.version;
    this.isDelivering = true;
    try {
      this.state.stale?.emit(this);
      this.onChange(true, value, previous);
    } catch (error) {
      reportError(error);
    } finally {
      this.isDelivering = false;
    }
    if (this.allowsFastPath !== true) this.deliver(1);
  }

  protected override onStale(): void {
    super.onStale();
    this.state.stale?.emit(this);
  }

  protected onChange(isNew: boolean, value: unknown, previous: unknown): void {
    this.state.changes?.emit(this, isNew, value, previous);
    if (isNew) this.changed?.emit(value);
  }

  protected onFailure(error: unknown): void {
    if (this.changed?.first !== undefined) reportError(error);
  }
}

/** A signal that announces the changes of some cells, and watches them only while it has connections. */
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

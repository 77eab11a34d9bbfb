import { QMetaError } from '../../support/error.js';
import { reportError } from '../../support/report.js';
import type { Signal } from '../signals/signal.js';
import type { Binding } from './binding.js';
import { beginBatch, endBatch, enqueue, scheduler } from '../../reactive/scheduler.js';
import { NO_VALUE, TrackedValue } from './tracked-value.js';

/** How often subscribers may rewrite a property in answer to one write. */
const MAX_ROUNDS = 10_000;

interface Greeted {
  readonly closed: boolean;
  next(value: unknown): void;
}

/** One observed property of one object. To the tracking of its value, this adds when and to whom it is announced. */
export class Cell extends TrackedValue {
  /** The property's `Changed` signal, once someone has asked for it. */
  changed: Signal<[unknown]> | undefined = undefined;

  private announced: unknown = NO_VALUE;
  private announcedVersion = 0;
  private versionWhenBlocked = 0;
  private isDelivering = false;
  /** Subscribers that came while a change was waiting to be announced. */
  private latecomers: (() => void)[] | undefined = undefined;

  /** Keeps the cell awake and announcing until the matching `unwatch()`. */
  watch(): void {
    if (this.watchers++ > 0) return;
    this.refresh();
    this.announced = this.snapshot;
    this.announcedVersion = this.version;
    this.isForced = false;
  }

  unwatch(): void {
    this.watchers--;
    this.isAlone = false;
    this.sleepIfUnused();
  }

  override sleepIfUnused(): void {
    if (!this.isAwake) this.announced = NO_VALUE;
    super.sleepIfUnused();
  }

  /** Called as the object's signals are blocked or unblocked. What changed in between is never announced. */
  setBlocked(isBlocked: boolean): void {
    if (this.watchers === 0 || this.isRefreshing) return;
    this.refresh();
    if (!isBlocked && this.version !== this.versionWhenBlocked) {
      this.announced = this.snapshot;
      this.isForced = false;
    }
    this.versionWhenBlocked = this.version;
  }

  /**
   * Opens the batch for a write on the short path, if this one would be announced at once and only to this cell's
   * subscribers. `endWrite` must then follow.
   */
  beginWrite(binding: Binding): boolean {
    if (scheduler.batchDepth !== 0 || scheduler.queueLength !== 0) return false;
    // V8 does not know that a field holds a boolean, so comparing is quicker than testing its truth.
    if (this.isAlone !== true || this.isDelivering === true || this.binding !== binding) return false;
    scheduler.batchDepth = 1;
    return true;
  }

  /**
   * Closes that batch. Unless the accessor did nothing but hold the value, the general path announces the write.
   * @param isHeld - Whether the getter gave the value back, run with `scheduler.reader` set to `null`.
   * @returns Whether it is left to the caller to have the cell `take` the value.
   */
  endWrite(isHeld: boolean): boolean {
    const isUndisturbed = scheduler.reader === null && scheduler.queueLength === 0 && this.isAlone === true;
    scheduler.reader = undefined;
    if (isHeld && isUndisturbed) {
      scheduler.batchDepth = 0;
      return true;
    }
    this.invalidate();
    endBatch();
    return false;
  }

  /** `endWrite`, for a setter that threw. */
  failWrite(error: unknown): never {
    this.endWrite(false);
    throw error;
  }

  /** Announces a new plain value, with no need to queue the cell, to check the value again, or to copy it. */
  take(value: unknown): void {
    const previous = this.announced;
    this.value = this.snapshot = this.announced = value;
    this.announcedVersion = ++this.version;
    this.isDelivering = true;
    try {
      this.emitChange(true, value, previous);
    } catch (error) {
      reportError(error);
    } finally {
      this.isDelivering = false;
    }
    if (this.isAlone !== true) this.deliver(1);
  }

  /**
   * Announces the latest value. What subscribers write to this property is announced once they have all run.
   * @param firstRound - How many announcements the write has already led to.
   */
  deliver(firstRound = 0): void {
    if (this.isDelivering) return;
    this.isDelivering = true;
    try {
      for (let round = firstRound; this.hasNews(); round++) {
        if (round === MAX_ROUNDS) return this.abandonLoop();
        this.refresh();
        this.announce();
      }
      this.isAlone = this.isUnlinked && this.isSettled();
    } catch (error) {
      reportError(error);
    } finally {
      this.isDelivering = false;
      if (this.latecomers !== undefined) this.admitLatecomers();
    }
  }

  /**
   * Gives a new subscriber the current value, and has it `join` the `Changed` signal at the point from which it will
   * hear of every change exactly once. The cell must be watched for as long as the subscriber is not closed.
   */
  greet(subscriber: Greeted, join: () => void, lastSeen: unknown = NO_VALUE): void {
    if (subscriber.closed) return;
    const { isDelivering } = this;
    const { reader } = scheduler;
    scheduler.reader = undefined;
    this.isDelivering = true;
    this.isAlone = false;
    try {
      this.refresh();
      const mustWait = lastSeen === NO_VALUE && (isDelivering || this.hasNews());
      const seen = this.failure === undefined ? this.snapshot : lastSeen;
      if (lastSeen === NO_VALUE || !this.isSame(seen, lastSeen)) subscriber.next(this.read());
      if (mustWait) (this.latecomers ??= []).push(() => this.greet(subscriber, join, seen));
      else join();
    } finally {
      this.isDelivering = isDelivering;
      beginBatch();
      if (this.hasNews() || this.latecomers !== undefined) enqueue(this);
      endBatch();
      scheduler.reader = reader;
    }
  }

  private hasNews(): boolean {
    return this.watchers > 0 && (!this.isClean || this.version !== this.announcedVersion);
  }

  /** For a cell without news: whether it holds a plain value, which is the last that its subscribers heard. */
  private isSettled(): boolean {
    const isQuiet = this.failure === undefined && !this.isForced && this.latecomers === undefined;
    return isQuiet && this.watchers > 0 && this.isPlain && this.announced === this.snapshot;
  }

  private announce(): void {
    if (this.version === this.announcedVersion) return;
    const { value, snapshot, announced, isForced, failure } = this;
    this.announcedVersion = this.version;
    this.isForced = false;
    const isNew =
      failure === undefined &&
      (isForced || (this.isPlain ? snapshot !== announced : !this.isSame(snapshot, announced)));
    if (failure === undefined) this.announced = snapshot;
    else if (this.changed?.first !== undefined) reportError(failure.error);
    this.emitChange(isNew, value, announced === NO_VALUE ? undefined : announced);
  }

  private emitChange(isNew: boolean, value: unknown, previous: unknown): void {
    this.state.changes?.emit(this, isNew, value, previous);
    if (isNew) this.changed?.emit(value);
  }

  private admitLatecomers(): void {
    const latecomers = this.latecomers!;
    this.latecomers = undefined;
    for (const admit of latecomers) admit();
  }

  private abandonLoop(): void {
    this.refresh();
    this.announcedVersion = this.version;
    throw new QMetaError(
      'NOTIFICATION_LOOP',
      `${this.binding.property.subject} was changed ${MAX_ROUNDS} times in a row by subscribers or getters. ` +
        'Make them settle on a value.',
    );
  }
}

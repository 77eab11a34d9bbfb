import { QMetaError } from '../../support/error.js';
import { reportError } from '../../support/report.js';
import type { Signal } from '../signals/signal.js';
import { beginBatch, endBatch, enqueue, scheduler } from './scheduler.js';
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

  /** Announces the latest value. What subscribers write to this property is announced once they have all run. */
  deliver(): void {
    if (this.isDelivering) return;
    this.isDelivering = true;
    try {
      for (let round = 0; this.hasNews(); round++) {
        if (round === MAX_ROUNDS) return this.abandonLoop();
        this.refresh();
        this.announce();
      }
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

  private announce(): void {
    if (this.version === this.announcedVersion) return;
    const { value, snapshot, announced, isForced, failure } = this;
    this.announcedVersion = this.version;
    this.isForced = false;
    const isNew = failure === undefined && (isForced || !this.isSame(snapshot, announced));
    if (failure === undefined) this.announced = snapshot;
    else if (this.changed?.first !== undefined) reportError(failure.error);
    this.state.changes?.emit(this, isNew, value, announced === NO_VALUE ? undefined : announced);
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

import { QMetaError } from '../support/error.js';
import { reportError } from '../support/report.js';
import { Derived, NO_VALUE, type Dependency, type Formula } from './graph.js';
import { beginBatch, endBatch, enqueue, scheduler, type Delivery } from './scheduler.js';

/** How often subscribers may change the value again in answer to one write. */
const MAX_ROUNDS = 10_000;

interface Subscriber {
  readonly closed: boolean;
  next(value: unknown): void;
}

/** A derived value that, while it is watched, is computed again after each change and announced through `onChange`. */
export abstract class Watcher<F extends Formula = Formula> extends Derived<F> implements Delivery {
  isQueued = false;

  protected watchCount = 0;
  /** The snapshot of the last value that was announced. */
  protected announced: unknown = NO_VALUE;
  protected announcedVersion = 0;
  protected isDelivering = false;
  /**
   * Whether this is known to be watched, to have announced a plain value, and to have no source and no dependent, so
   * that a subclass may announce a change without the queue. `deliver` sets it, and any change of these clears it.
   */
  protected allowsFastPath = false;
  /** Subscribers that arrived while a change was waiting to be announced, as functions that connect them. */
  private pendingSubscribers: (() => void)[] | undefined = undefined;

  override get isActive(): boolean {
    return this.watchCount > 0 || this.firstDependent !== undefined;
  }

  /**
   * Computes the value, and announces its later changes until the matching `unwatch()`.
   * Outside a batch, a formula that writes one of its own sources has its first value announced too.
   */
  watch(): void {
    if (this.watchCount++ > 0) return;
    this.refresh();
    this.announced = this.snapshot;
    this.announcedVersion = this.version;
    this.isForced = false;
  }

  unwatch(): void {
    this.watchCount--;
    this.allowsFastPath = false;
    this.deactivateIfUnused();
  }

  override deactivateIfUnused(): void {
    if (!this.isActive) this.announced = NO_VALUE;
    super.deactivateIfUnused();
  }

  override addDependent(dependent: Derived): Dependency {
    this.allowsFastPath = false;
    return super.addDependent(dependent);
  }

  /**
   * Announces the latest value. If subscribers change it, the next round announces that, once they have all run.
   * @param firstRound - How many announcements the write has already led to.
   */
  deliver(firstRound = 0): void {
    if (this.isDelivering) return;
    this.isDelivering = true;
    try {
      for (let round = firstRound; this.hasPendingChange(); round++) {
        if (round === MAX_ROUNDS) return this.abandonLoop();
        this.refresh();
        this.announce();
      }
      this.allowsFastPath = this.qualifiesForFastPath();
    } catch (error) {
      reportError(error);
    } finally {
      this.isDelivering = false;
      if (this.pendingSubscribers !== undefined) this.connectPendingSubscribers();
    }
  }

  /**
   * Gives a new subscriber the current value, and calls `connect` at the moment from which the subscriber will hear of
   * every change exactly once. The caller must `watch()` for as long as the subscriber is not closed.
   */
  sendCurrentValue(subscriber: Subscriber, connect: () => void, lastSeen: unknown = NO_VALUE): void {
    if (subscriber.closed) return;
    const { isDelivering } = this;
    const { reader } = scheduler;
    scheduler.reader = undefined;
    this.isDelivering = true;
    this.allowsFastPath = false;
    try {
      this.refresh();
      const mustWait = lastSeen === NO_VALUE && (isDelivering || this.hasPendingChange());
      const seen = this.failure === undefined ? this.snapshot : lastSeen;
      if (lastSeen === NO_VALUE || !this.isSame(seen, lastSeen)) subscriber.next(this.read());
      if (mustWait) (this.pendingSubscribers ??= []).push(() => this.sendCurrentValue(subscriber, connect, seen));
      else connect();
    } finally {
      this.isDelivering = isDelivering;
      beginBatch();
      if (this.hasPendingChange() || this.pendingSubscribers !== undefined) enqueue(this);
      endBatch();
      scheduler.reader = reader;
    }
  }

  /** Called for each new `version`. `isNew` is false if the value is the one last announced, or the formula threw. */
  protected abstract onChange(isNew: boolean, value: unknown, previous: unknown): void;

  /** Called before `onChange` if the formula threw. */
  protected abstract onFailure(error: unknown): void;

  protected override onStale(): void {
    this.allowsFastPath = false;
    if (this.watchCount > 0) enqueue(this);
  }

  private hasPendingChange(): boolean {
    return this.watchCount > 0 && (!this.isClean || this.version !== this.announcedVersion);
  }

  /** Assumes that no change is pending. */
  private qualifiesForFastPath(): boolean {
    if (this.isRefreshing || this.hasSources || this.firstDependent !== undefined) return false;
    const isIdle = this.failure === undefined && !this.isForced && this.pendingSubscribers === undefined;
    return isIdle && this.watchCount > 0 && this.isPlain && this.announced === this.snapshot;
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
    else this.onFailure(failure.error);
    this.onChange(isNew, value, announced === NO_VALUE ? undefined : announced);
  }

  private connectPendingSubscribers(): void {
    const pending = this.pendingSubscribers!;
    this.pendingSubscribers = undefined;
    for (const connect of pending) connect();
  }

  private abandonLoop(): void {
    this.refresh();
    this.announcedVersion = this.version;
    throw new QMetaError(
      'NOTIFICATION_LOOP',
      `${this.formula.subject} was changed ${MAX_ROUNDS} times in a row by subscribers or getters. ` +
        'Make them settle on a value.',
    );
  }
}

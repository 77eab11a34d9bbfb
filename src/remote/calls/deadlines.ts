import { setHoldsProcess, startTimer, type Timer } from '../../support/timers.js';

interface Expiring {
  readonly deadline: number;
  expire(): void;
}

/** Keeps the share of time that is spent looking for expired calls small, however many there are. */
const CALLS_PER_MS = 500;

/** One timer for all the calls of a connection. A call that is answered in time costs it one comparison. */
export class Deadlines {
  private timer: Timer | undefined;
  private dueAt = Infinity;

  constructor(private readonly calls: { readonly size: number; values(): Iterable<Expiring> }) {}

  /** Call once it is among the calls. */
  add({ deadline }: Expiring): void {
    if (deadline < this.dueAt) this.wakeAt(deadline);
    else if (this.calls.size === 1) setHoldsProcess(this.timer, true);
  }

  /** Call once one has left the calls. */
  removed(): void {
    if (this.calls.size === 0) setHoldsProcess(this.timer, false);
  }

  stop(): void {
    this.wakeAt(Infinity);
  }

  private wakeAt(time: number): void {
    clearTimeout(this.timer);
    this.dueAt = time;
    this.timer = startTimer(() => this.expireDue(), Math.max(1, Math.ceil(time - performance.now())));
  }

  private expireDue(): void {
    const now = performance.now();
    for (const call of this.calls.values()) if (call.deadline <= now) call.expire();
    // Looked at again, as whoever hears of a timeout may make another call.
    let next = Infinity;
    for (const call of this.calls.values()) next = Math.min(next, call.deadline);
    this.wakeAt(this.calls.size === 0 ? Infinity : Math.max(next, now + this.calls.size / CALLS_PER_MS));
  }
}

import type { QMetaError } from '../../support/error.js';
import { setHoldsProcess, startTimer, type Timer } from '../../support/timers.js';
import type { OutgoingCall } from './outgoing-call.js';

/** Spaces out the scans for expired calls, so that they take a small share of the time however many calls there are. */
const CALLS_PER_MS = 500;

const MIN_SLOTS = 16;

/** An empty table that has grown past this size is reallocated. */
const MAX_IDLE_SLOTS = 4096;

/**
 * Calls by id. The table picks the ids, so that each call has its own slot in an array. A Map with such a high turnover
 * would keep deleted entries alive for the garbage collector to copy.
 */
export class CallTable<Call extends { readonly id: number }> {
  size = 0;
  private slots = emptySlots<Call>(MIN_SLOTS);
  private lastId = 0;

  /** The next id that `add` can take. Ids are positive in 32 signed bits. */
  nextId(): number {
    do this.lastId = (this.lastId % 0x7fffffff) + 1;
    while (this.slots[this.slotOf(this.lastId)] !== undefined);
    return this.lastId;
  }

  add(call: Call): void {
    // The slot may be occupied if other calls were made while this call was being encoded.
    while (this.size * 2 >= this.slots.length || this.slots[this.slotOf(call.id)] !== undefined) this.grow();
    this.slots[this.slotOf(call.id)] = call;
    this.size++;
  }

  get(id: number): Call | undefined {
    const call = this.slots[this.slotOf(id)];
    return call?.id === id ? call : undefined;
  }

  delete(id: number): void {
    if (this.get(id) === undefined) return;
    this.slots[this.slotOf(id)] = undefined;
    if (--this.size === 0 && this.slots.length > MAX_IDLE_SLOTS) this.clear();
  }

  clear(): void {
    this.slots = emptySlots(MIN_SLOTS);
    this.size = 0;
  }

  /** Oldest first. */
  values(): Call[] {
    const age = ({ id }: Call): number => (this.lastId - id) & 0x7fffffff;
    return this.slots.filter((call) => call !== undefined).sort((a, b) => age(b) - age(a));
  }

  private slotOf(id: number): number {
    return id & (this.slots.length - 1);
  }

  private grow(): void {
    const { slots } = this;
    this.slots = emptySlots(slots.length * 2);
    for (const call of slots) if (call !== undefined) this.slots[this.slotOf(call.id)] = call;
  }
}

function emptySlots<Call>(count: number): (Call | undefined)[] {
  return new Array<Call | undefined>(count).fill(undefined);
}

/** A connection's unanswered calls. They share one timer, so a call that is answered in time costs one comparison. */
export class PendingCalls<Call extends OutgoingCall<never, unknown>> extends CallTable<Call> {
  private timer: Timer | undefined;
  private dueAt = Infinity;

  override add(call: Call): void {
    super.add(call);
    if (call.deadline < this.dueAt) this.wakeAt(call.deadline);
    else if (this.size === 1) setHoldsProcess(this.timer, true);
  }

  override delete(id: number): void {
    super.delete(id);
    if (this.size === 0) setHoldsProcess(this.timer, false);
  }

  /** @param isOrderly - This end closed the connection on purpose, or the object was destroyed. Streams then complete. */
  connectionLost(reason: QMetaError, isOrderly: boolean): void {
    this.wakeAt(Infinity);
    const calls = this.values();
    this.clear();
    for (const call of calls) call.connectionLost(reason, isOrderly);
  }

  private wakeAt(time: number): void {
    clearTimeout(this.timer);
    this.dueAt = time;
    this.timer = startTimer(() => this.expireDue(), Math.max(1, Math.ceil(time - performance.now())));
  }

  private expireDue(): void {
    const now = performance.now();
    for (const call of this.values()) if (call.deadline <= now) call.expire();
    // A second scan, as the handler of a timeout may have made another call.
    let next = Infinity;
    for (const call of this.values()) next = Math.min(next, call.deadline);
    this.wakeAt(this.size === 0 ? Infinity : Math.max(next, now + this.size / CALLS_PER_MS));
  }
}

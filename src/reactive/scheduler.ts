import { argumentError } from '../support/error.js';
import { shared } from '../support/shared.js';
import type { Derived } from './graph.js';

/** A job for the scheduler's queue, which runs once no batch is open. */
export interface Delivery {
  isQueued: boolean;
  deliver(): void;
}

export const scheduler = shared('scheduler', () => ({
  /**
   * The derived value that is being computed, which depends on each source that is read meanwhile.
   * `null` records no dependency, and only detects whether a source is read: the first read sets `undefined`.
   */
  reader: undefined as Derived | null | undefined,
  batchDepth: 0,
  /** Mostly watchers that may have a change to announce. The array is reused, so that queueing allocates nothing. */
  queue: [] as (Delivery | undefined)[],
  queueLength: 0,
  /** The entries before this index belong to flushes further up the stack. */
  claimed: 0,
}));

export function enqueue(delivery: Delivery): void {
  if (delivery.isQueued) return;
  delivery.isQueued = true;
  scheduler.queue[scheduler.queueLength++] = delivery;
}

export function beginBatch(): void {
  scheduler.batchDepth++;
}

export function endBatch(): void {
  if (--scheduler.batchDepth === 0 && scheduler.queueLength > scheduler.claimed) flush();
}

/** Runs the jobs queued since the enclosing flush began, so that a subscriber's write notifies before it returns. */
function flush(): void {
  const { queue, claimed: start, queueLength: end, reader } = scheduler;
  scheduler.claimed = end;
  scheduler.reader = undefined;
  try {
    for (let i = start; i < end; i++) {
      const delivery = queue[i]!;
      queue[i] = undefined;
      delivery.isQueued = false;
      delivery.deliver();
    }
  } finally {
    scheduler.claimed = scheduler.queueLength = start;
    scheduler.reader = reader;
  }
}

/** The jobs that the running flush has yet to deliver. A step is all that one write or batch has queued. */
export function restOfStep(): Delivery[] {
  let start = scheduler.claimed;
  while (start > 0 && scheduler.queue[start - 1] !== undefined) start--;
  return scheduler.queue.slice(start, scheduler.claimed) as Delivery[];
}

/**
 * Runs `writes`, and then notifies once for each property that ended on a new value.
 * Reads inside see the new values at once. Signals are not held back. If `writes` throws, what it wrote is still
 * announced. A batch ends when `writes` returns, so it cannot span an `await`.
 */
export function batch<T>(writes: () => T): T {
  if (typeof writes !== 'function') throw argumentError('batch() takes a function', writes);
  beginBatch();
  try {
    return writes();
  } finally {
    endBatch();
  }
}

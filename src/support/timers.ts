/** The longest delay that `setTimeout` takes; beyond it, a timer fires at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export type Timer = ReturnType<typeof setTimeout>;

// Taken at load, so that an in-memory connection still works in a test that fakes timers.
const schedule = (globalThis as { setImmediate?: (task: () => void) => unknown }).setImmediate ?? setTimeout;

/** Runs after every microtask that is due, those that they queue included. */
export function nextTurn(task: () => void): void {
  schedule(task);
}

/** A delay of `Infinity` starts nothing. */
export function startTimer(task: () => void, delayMs: number): Timer | undefined {
  return delayMs === Infinity ? undefined : setTimeout(task, Math.min(delayMs, MAX_DELAY_MS));
}

/** Whether a timer keeps a Node process from exiting. Browsers have no such thing. */
export function setHoldsProcess(timer: Timer | undefined, holds: boolean): void {
  (timer as { ref?(): void; unref?(): void } | undefined)?.[holds ? 'ref' : 'unref']?.();
}

/** Resolves once `work` has settled or the time is up. */
export function within(delayMs: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = startTimer(resolve, delayMs);
    const finish = (): void => (clearTimeout(timer), resolve());
    work.then(finish, finish);
  });
}

import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { startTimer } from '../../support/timers.js';

/** The pause before each new attempt starts at `minDelay`, doubles up to `maxDelay`, and is cut by up to half at random. */
export interface ReconnectOptions {
  /** Milliseconds. Default: 100. */
  minDelay?: number | undefined;
  /** Milliseconds. Default: 5,000. */
  maxDelay?: number | undefined;
}

/** Trying again cannot help with these. */
const FINAL_CODES = ['UNAUTHORIZED', 'INVALID_ARGUMENT', 'NOT_SUPPORTED'];

export function isFinal(error: unknown): boolean {
  return !(error instanceof QMetaError) || FINAL_CODES.includes(error.code);
}

/** Waits before an attempt, counted from 0, or until the signal is aborted. Chance keeps many clients from coming at once. */
export function backOff(attempt: number, options: ReconnectOptions, signal: AbortSignal): Promise<void> {
  const { minDelay = 100, maxDelay = Math.max(minDelay, 5000) } = options;
  const delay = Math.min(maxDelay, minDelay * 2 ** Math.min(attempt, 32)) * (1 - Math.random() / 2);
  return new Promise((resolve) => {
    const finish = (): void => (clearTimeout(timer), stopListening(), resolve());
    const timer = startTimer(finish, delay);
    const stopListening = onAbort(signal, finish);
    if (signal.aborted) finish();
  });
}

import { onAbort } from '../support/abort.js';
import { messageOf, QMetaError } from '../support/error.js';
import { ABORT_SIGNAL, checkArgument, DURATION, FLAG, TABLE, type OptionRule } from '../support/options.js';
import { startTimer } from '../support/timers.js';

/** The pause before each new attempt starts at `minDelay`, doubles up to `maxDelay`, and is cut by up to half at random. */
export interface ReconnectOptions {
  /** Milliseconds. Default: 100. */
  minDelay?: number | undefined;
  /** Milliseconds. Default: 5,000. */
  maxDelay?: number | undefined;
}

export interface RetryOptions {
  /** Keeps trying at first: for so many milliseconds, or with `true` for ever. Default: `false`. */
  wait?: boolean | number | undefined;
  /** Gives up on the first connection. Has no effect once connected. */
  signal?: AbortSignal | undefined;
  /** With `false`, replicas close when their connection ends. Default: `true`. */
  reconnect?: boolean | ReconnectOptions | undefined;
}

export const RETRY_RULES: Record<keyof RetryOptions, OptionRule> = {
  wait: ['true, false or milliseconds', (value) => FLAG[1](value) || DURATION[1](value)],
  signal: ABORT_SIGNAL,
  reconnect: ['true, false or { minDelay, maxDelay }', (value) => FLAG[1](value) || TABLE[1](value)],
};

/** Retrying cannot help with these errors. */
const FINAL_CODES = ['UNAUTHORIZED', 'INVALID_ARGUMENT', 'NOT_SUPPORTED'];

function isFinal(error: unknown): boolean {
  return !(error instanceof QMetaError) || FINAL_CODES.includes(error.code);
}

/** Waits before an attempt, counted from 0, or until the signal is aborted. Jitter keeps clients from all coming at once. */
function backOff(attempt: number, options: ReconnectOptions, signal: AbortSignal): Promise<void> {
  const { minDelay = 100, maxDelay = Math.max(minDelay, 5000) } = options;
  const delay = Math.min(maxDelay, minDelay * 2 ** Math.min(attempt, 32)) * (1 - Math.random() / 2);
  return new Promise((resolve) => {
    const finish = (): void => (clearTimeout(timer), stopListening(), resolve());
    const timer = startTimer(finish, delay);
    const stopListening = onAbort(signal, finish);
    if (signal.aborted) finish();
  });
}

/** When to try to connect, and when to give up. */
export class RetrySchedule {
  readonly mayReconnect: boolean;
  private readonly controller = new AbortController();
  private readonly delays: ReconnectOptions;

  /**
   * @param subject - What is being reached, for errors.
   * @param canRedial - False if the caller gave a single transport.
   */
  constructor(
    private readonly subject: string,
    private readonly options: RetryOptions,
    private readonly canRedial: boolean,
  ) {
    const { reconnect = true } = options;
    const rules = { minDelay: DURATION, maxDelay: DURATION };
    this.delays = checkArgument<ReconnectOptions>(
      'The option reconnect',
      typeof reconnect === 'boolean' ? {} : reconnect,
      rules,
    );
    this.mayReconnect = reconnect !== false && canRedial;
  }

  /** Ends the running attempt, and prevents further attempts. */
  stop(reason?: QMetaError): void {
    this.controller.abort(reason);
  }

  /** Makes the first connection, and retries as the option `wait` says. */
  async connect<T>(tryOnce: (stopped: AbortSignal) => Promise<T>): Promise<T> {
    const { controller, subject } = this;
    const { wait = false, signal } = this.options;
    let lastFailure: unknown;
    const giveUp = (): void =>
      controller.abort(new QMetaError('ABORTED', `Reaching ${subject} was aborted.`, { cause: signal!.reason }));
    const timeOut = (): void => {
      const message = `${subject} could not be reached within ${wait} ms. ${messageOf(lastFailure ?? 'Nothing answered.')}`;
      controller.abort(new QMetaError('TIMEOUT', message, { cause: lastFailure }));
    };
    const timer = startTimer(timeOut, typeof wait === 'number' ? wait : Infinity);
    const stopListening = onAbort(signal, giveUp);
    if (signal?.aborted === true) giveUp();
    try {
      for (let attempt = 0; !controller.signal.aborted; attempt++) {
        try {
          return await tryOnce(controller.signal);
        } catch (error) {
          if (!controller.signal.aborted && (wait === false || !this.canRedial || isFinal(error))) throw error;
          lastFailure = error;
        }
        await backOff(attempt, this.delays, controller.signal);
      }
      throw controller.signal.reason;
    } finally {
      clearTimeout(timer);
      stopListening();
    }
  }

  /** Retries until an attempt succeeds or `stop` is called. Rejects only with a failure that retrying cannot help. */
  async reconnect(
    tryOnce: (stopped: AbortSignal) => Promise<unknown>,
    onFailure: (error: QMetaError) => void,
  ): Promise<void> {
    const { signal } = this.controller;
    for (let attempt = 0; ; attempt++) {
      await backOff(attempt, this.delays, signal);
      if (signal.aborted) return;
      try {
        return void (await tryOnce(signal));
      } catch (error) {
        if (isFinal(error)) throw error;
        onFailure(error as QMetaError);
      }
    }
  }
}

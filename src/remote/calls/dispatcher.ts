import { messageOf, type QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { shared } from '../../support/shared.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import type { LinkSettings } from '../options.js';
import type { Grants } from '../../protocols/native/imports.js';
import type { QSimulatorConnectionWorker } from '../worker.js';

/** What a slot can learn about the remote call that it is answering. */
export interface CallContext {
  /** Our end of the caller's connection. */
  readonly peer: QSimulatorConnectionWorker;
  /** Aborted when the caller times out, aborts, unsubscribes or is gone. Its `reason` is a `QMetaError`. */
  readonly signal: AbortSignal;
}

/** What a request is answered with: a result, a promise or a stream, and how to write a value of it. */
export interface Answer {
  readonly result: unknown;
  readonly write: (writer: StreamWriter, value: unknown) => void;
}

/** A request that has been read. It may have to wait before it is run. */
export type Job = (call: IncomingCall) => Answer;

export const NO_RESULT: Answer = { result: undefined, write: () => undefined };

const running = shared('runningCall', () => ({ call: undefined as CallContext | undefined }));

/**
 * The remote call or write that is being answered; `undefined` in a local one. Like Qt's `sender()`, it holds only while
 * the slot has control, so take it before the first `await`.
 */
export function currentCall(): CallContext | undefined {
  return running.call;
}

export function logCallError({ onCallError }: LinkSettings, error: unknown, peer: QSimulatorConnectionWorker): void {
  try {
    onCallError?.(error, peer);
  } catch (hookError) {
    warn(`onCallError failed. ${messageOf(hookError)}`);
  }
}

/** One request from the peer. */
export class IncomingCall implements CallContext {
  /** Nothing more is to be sent for it. */
  isOver = false;
  isStarted = false;
  /** How many items the caller has asked for, if the result is a stream. */
  credit = 0;
  #controller: AbortController | undefined;
  #grants: Grants | undefined;
  #abortReason: QMetaError | undefined;

  constructor(
    readonly id: number,
    readonly peer: QSimulatorConnectionWorker,
    grants: Grants | undefined,
  ) {
    this.#grants = grants;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#abortReason !== undefined) this.#controller.abort(this.#abortReason);
    return this.#controller.signal;
  }

  abort(reason: QMetaError): void {
    this.#abortReason ??= reason;
    this.#controller?.abort(reason);
  }

  /** Runs the user's code as part of this call. */
  enter<T>(work: (call: IncomingCall) => T): T {
    const outer = running.call;
    running.call = this;
    try {
      return work(this);
    } finally {
      running.call = outer;
    }
  }

  /** The objects among the arguments stay if the user's code is given them, and are handed back if not. */
  settleObjects(areGiven: boolean): void {
    this.#grants?.[areGiven ? 'keep' : 'drop']();
    this.#grants = undefined;
  }
}

// The one way by which a peer's request, in any protocol, reaches a slot or a property's setter.
import { isObservable } from 'rxjs';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import type { ObjectState } from '../../object/object-state.js';
import { messageOf, type QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { shared } from '../../support/shared.js';
import { isObject, isThenable } from '../../support/values.js';
import { typeOfInstance } from '../../types/class-type.js';
import type { PeerConnection } from '../connection.js';
import { isWritableByPeers } from '../members.js';
import type { QSimulatorConnectionWorker } from '../worker.js';
import { discard, type Stream } from './producers.js';
import { Receivers, type SlotCall } from './receivers.js';
import type { ReceivedReferences } from './reply.js';

/** What a slot can learn about the remote call that it is answering. */
export interface CallContext {
  /** Our end of the caller's connection. */
  readonly peer: QSimulatorConnectionWorker;
  /** Aborted when the caller times out, aborts, unsubscribes or is gone. Its `reason` is a `QMetaError`. */
  readonly signal: AbortSignal;
}

interface PropertyWrite {
  readonly kind: 'write';
  readonly state: ObjectState;
  readonly property: QMetaProperty;
  readonly value: unknown;
}

/** Carries out a decoded request, and returns its result or a promise. A job reaches user code through `dispatch`. */
export type Job<Call> = (call: Call) => unknown;

/** How a protocol answers. It must `untrack` the call, and call `finish` once the answer has been sent. */
export interface Responder<Call> {
  /** If this or `stream` throws, `fail` follows. */
  succeed(call: Call, result: unknown): void;
  /** For a result that is a stream, which the protocol must read or `discard`. */
  stream(call: Call, source: Stream): void;
  fail(call: Call, error: unknown): void;
}

const running = shared('runningCall', () => ({ call: undefined as CallContext | undefined }));

/**
 * The remote call or write that is being answered; `undefined` in a local one. Like Qt's `sender()`, it holds only while
 * the slot has control, so take it before the first `await`.
 */
export function currentCall(): CallContext | undefined {
  return running.call;
}

function isStream(value: unknown): value is Stream {
  return isObject(value) && (Symbol.asyncIterator in value || isObservable(value)) && !typeOfInstance(value);
}

/** One request from the peer. A protocol's subclass adds what it needs in order to answer. */
export class IncomingCall implements CallContext {
  /** Nothing more is to be sent for this call. */
  isOver = false;
  isStarted = false;
  #controller: AbortController | undefined;
  #references: ReceivedReferences | undefined;
  #abortReason: QMetaError | undefined;

  /** @param id - The id by which the peer can cancel the call, or 0 if it cannot. */
  constructor(
    readonly peer: QSimulatorConnectionWorker,
    readonly id = 0,
    references?: ReceivedReferences,
  ) {
    this.#references = references;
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

  /** Runs `job` with this call as the `currentCall()`. */
  enter(job: Job<this>): unknown {
    const outer = running.call;
    running.call = this;
    try {
      return job(this);
    } finally {
      running.call = outer;
    }
  }

  /** For when user code has been given the objects among the arguments. */
  keepReferences(): void {
    this.#references?.keep();
    this.#references = undefined;
  }

  /** Hands the objects among the arguments back to the peer, unless they have been kept. */
  releaseReferences(): void {
    this.#references?.release();
    this.#references = undefined;
  }
}

/** Runs the requests of one connection, and tracks those in flight for limits, draining and aborting. */
export class Dispatcher<Call extends IncomingCall> {
  /** Requests between `begin` and `finish`: queued, running, or with an answer that has not been sent. */
  inFlight = 0;
  readonly receivers = new Receivers();

  /** The calls that are queued or running, by id. A call without an id is its own key. */
  private readonly unanswered = new Map<number | IncomingCall, Call>();
  private readonly idleWaiters: (() => void)[] = [];
  private closeReason: QMetaError | undefined;

  constructor(
    private readonly connection: Pick<PeerConnection, 'settings' | 'worker'>,
    private readonly responder: Responder<Call>,
  ) {}

  /** Counts a request as in flight. */
  begin(): void {
    this.inFlight++;
  }

  finish(): void {
    if (--this.inFlight === 0 && this.idleWaiters.length > 0) this.resolveIdleWaiters();
  }

  /** Runs a job, awaits its result if that is a promise, and passes the outcome to the responder. Never throws. */
  run(call: Call, job: Job<Call>): void {
    call.isStarted = true;
    try {
      const result = call.enter(job);
      if (!isThenable(result)) return this.respond(call, result);
      this.track(call);
      Promise.resolve(result)
        .then((value) => this.respond(call, value))
        .catch((error) => this.responder.fail(call, error));
    } catch (error) {
      this.responder.fail(call, error);
    }
  }

  /** Calls the slot or writes the property. A check that must hold for every peer belongs here. */
  dispatch(call: Call, request: SlotCall | PropertyWrite): unknown {
    const { state } = request;
    if (request.kind === 'call') {
      if (state.isDestroyed) state.assertAlive(`call ${request.method.name()}`);
      call.keepReferences();
      return request.method.call(state.object, request.args);
    }
    const { property } = request;
    if (!isWritableByPeers(property)) throw property.readOnlyError();
    state.assertAlive(`set ${property.name()}`);
    property.write(state.object, request.value);
    return call.keepReferences();
  }

  /** Dispatches a call by name to each receiver that matched, and returns the first receiver's result. */
  dispatchToAll(call: Call, requests: readonly SlotCall[]): unknown {
    try {
      return this.dispatch(call, requests[0]!);
    } finally {
      for (let i = 1; i < requests.length; i++) void this.dispatchUnanswered(call, requests[i]!);
    }
  }

  /** Remembers a call that cannot be answered at once, so that it can be found and aborted. */
  track(call: Call): void {
    if (this.closeReason !== undefined) call.abort(this.closeReason);
    else this.unanswered.set(call.id || call, call);
  }

  untrack(call: Call): void {
    call.isOver = true;
    this.unanswered.delete(call.id || call);
  }

  find(id: number): Call | undefined {
    return this.unanswered.get(id);
  }

  /** Passes the error of a failed request to the `onCallError` hook. */
  logError(error: unknown): void {
    try {
      this.connection.settings.onCallError?.call(undefined, error, this.connection.worker);
    } catch (hookError) {
      warn(`onCallError failed. ${messageOf(hookError)}`);
    }
  }

  /** Resolves once no request is in flight, or the connection has ended. */
  whenIdle(): Promise<void> {
    return new Promise((resolve) => (this.inFlight <= 0 ? resolve() : this.idleWaiters.push(resolve)));
  }

  /** @param abortReason - What the signals of the running calls are aborted with. */
  connectionLost(reason: QMetaError, abortReason = reason): void {
    this.closeReason = reason;
    for (const call of [...this.unanswered.values()]) {
      this.untrack(call);
      call.abort(abortReason);
    }
    this.receivers.clear();
    this.inFlight = 0;
    this.resolveIdleWaiters();
  }

  private respond(call: Call, result: unknown): void {
    if (isStream(result)) this.responder.stream(call, result);
    else this.responder.succeed(call, result);
  }

  private resolveIdleWaiters(): void {
    for (const resolve of this.idleWaiters.splice(0)) resolve();
  }

  /** A failure is only logged, as an uncaught error would let a peer stop the process. */
  private async dispatchUnanswered(call: Call, request: SlotCall): Promise<void> {
    if (request.state.isDestroyed) return;
    try {
      const result = await this.dispatch(call, request);
      if (isStream(result)) discard(result);
    } catch (error) {
      warn(`${request.method.subject} failed in a call that an earlier receiver answered. ${messageOf(error)}`);
    }
  }
}

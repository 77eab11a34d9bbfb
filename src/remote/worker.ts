import { defineQObject } from '../object/declare/define.js';
import { destroy } from '../object/lifetime.js';
import { objectStateOf } from '../object/object-state.js';
import { Signal, type ReadonlySignal } from '../object/signals/signal.js';
import { QMetaError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { describeValue } from '../support/values.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import { Reply, type RemoteStream } from './calls/reply.js';
import type { ConnectionRequest, PeerConnection, PeerInfo } from './connection.js';
import { NO_OPTIONS, type CallOptions } from './options.js';

function checkSlotName(slot: unknown): string {
  if (typeof slot === 'string') return slot;
  throw new QMetaError('INVALID_ARGUMENT', `A call starts with the slot's name, not with ${describeValue(slot)}.`);
}

/** One end of a connection to a service. The client's end and the server's can do the same. A worker is a QObject. */
export class QSimulatorConnectionWorker {
  static {
    brand(this, 'QSimulatorConnectionWorker');
    defineQObject(this, { name: 'QSimulatorConnectionWorker', signals: { disconnected: [] } });
  }

  /** Emitted once, whichever side ends the connection. The worker is then destroyed. */
  readonly disconnected: ReadonlySignal;

  readonly #connection: PeerConnection;

  /** @internal */
  constructor(connection: PeerConnection) {
    const disconnected = (this.disconnected = new Signal());
    this.#connection = connection;
    connection.onClose(() => {
      disconnected.emit();
      destroy(this);
    });
    objectStateOf(this).onDestroyed(() => this.close());
  }

  /** The service's name. */
  name(): string {
    return this.#connection.peer.service;
  }

  /** The service's version. */
  version(): QVersionNumber {
    return this.#connection.peer.version;
  }

  /** What the other end said about itself. None of it is verified. */
  peerInfo(): PeerInfo {
    return { ...this.#connection.peer.peerInfo };
  }

  /** On a server: the very object that `authorize` was given for this client, with its token and address. */
  request(): ConnectionRequest | undefined {
    return this.#connection.request;
  }

  isConnected(): boolean {
    return this.#connection.closeReason === undefined;
  }

  /** Why the connection ended, once it has. */
  closeReason(): QMetaError | undefined {
    return this.#connection.closeReason;
  }

  /** Lets the other end call this object's public slots. Adding a receiver twice changes nothing. */
  addReceiver(receiver: object): void {
    this.#connection.dispatcher.receivers.add(receiver);
  }

  /** @returns Whether the object was a receiver. */
  removeReceiver(receiver: object): boolean {
    return this.#connection.dispatcher.receivers.remove(receiver);
  }

  /**
   * Calls the matching slot of each of the other end's receivers, and resolves to the first one's result.
   * @param slot - A name, or a signature to pick one overload.
   */
  call(slot: string, ...args: unknown[]): Promise<unknown> {
    return Reply.from(() => this.#call(slot, args, NO_OPTIONS));
  }

  /** Like `call`, for a slot that returns an Observable or an async iterable. Each subscription calls the slot. */
  stream(slot: string, ...args: unknown[]): RemoteStream<unknown> {
    return this.callsWith(NO_OPTIONS).stream(slot, ...args);
  }

  /** Like `call`, with no reply. Throws if the call cannot be sent; a failure at the other end is logged here. */
  send(slot: string, ...args: unknown[]): void {
    this.#connection.sendByName(checkSlotName(slot), args);
  }

  /** Resolves once the other end has received every call made so far, or the connection has ended. */
  flush(): Promise<void> {
    return this.#connection.flush();
  }

  /** Sends the queued messages and ends the connection. Calls that have no reply yet are rejected. */
  close(): Promise<void> {
    return this.#connection.close(new QMetaError('CONNECTION_CLOSED', 'The connection was closed.'));
  }

  /** @internal */
  callsWith(options: CallOptions): Pick<QSimulatorConnectionWorker, 'call' | 'stream'> {
    return {
      call: (slot, ...args) => Reply.from(() => this.#call(slot, args, options)),
      stream: (slot, ...args) => Reply.deferred(() => this.#call(slot, args, options)),
    };
  }

  #call(slot: string, args: readonly unknown[], options: CallOptions): Reply {
    return this.#connection.callByName(checkSlotName(slot), args, options);
  }
}

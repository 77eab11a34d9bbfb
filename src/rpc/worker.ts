import { defineQObject } from '../object/declare/define.js';
import { destroy } from '../object/lifetime.js';
import { stateOf } from '../object/object-state.js';
import { Signal, type ReadonlySignal } from '../object/signals/signal.js';
import { QMetaError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { describeValue } from '../support/values.js';
import { readVariant, writeValue } from '../types/stream/codec.js';
import { t } from '../types/t.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import type { Greeting, PeerInfo } from './protocol/handshake.js';
import { Kind } from './protocol/messages.js';
import type { Request, Requests } from './protocol/requests.js';
import { Receivers } from './receivers.js';

function callRequest(slot: string, args: readonly unknown[]): Request<unknown> {
  if (typeof slot !== 'string') {
    throw new QMetaError('INVALID_ARGUMENT', `A call starts with the slot's name, not with ${describeValue(slot)}.`);
  }
  return {
    kind: Kind.Call,
    subject: `The call of ${slot}`,
    write(writer) {
      writer.string(slot);
      writer.uint32(args.length);
      args.forEach((arg, i) => writeValue(writer, t.variant, arg, `Argument ${i + 1} of ${slot}`));
    },
    read: (reader) => readVariant(reader).data,
  };
}

/** One end of a connection to a service. The client's end and the server's can do the same. It is a QObject. */
export class QSimulatorConnectionWorker {
  static {
    brand(this, 'QSimulatorConnectionWorker');
    defineQObject(this, { name: 'QSimulatorConnectionWorker', signals: { disconnected: [] } });
  }

  /** Emitted once, whichever side ends the connection. The worker is then destroyed. */
  readonly disconnected: ReadonlySignal;

  readonly #requests: Requests;
  readonly #peer: Greeting;
  readonly #receivers = new Receivers();

  /** @internal */
  constructor(requests: Requests, peer: Greeting) {
    const disconnected = (this.disconnected = new Signal());
    this.#requests = requests;
    this.#peer = peer;
    requests.serve(Kind.Call, (reader) => this.#receivers.answer(reader));
    requests.channel.onClose(() => {
      this.#receivers.clear();
      disconnected.emit();
      destroy(this);
    });
    stateOf(this).onDestroyed(() => this.close());
  }

  /** The service's name. */
  name(): string {
    return this.#peer.service;
  }

  /** The service's version. */
  version(): QVersionNumber {
    return this.#peer.version;
  }

  /** What the other end said about itself. */
  peerInfo(): PeerInfo {
    return { ...this.#peer.peerInfo };
  }

  isConnected(): boolean {
    return this.#requests.channel.closeReason === undefined;
  }

  /** Why the connection ended, once it has. */
  closeReason(): QMetaError | undefined {
    return this.#requests.channel.closeReason;
  }

  /** Lets the other end call this object's public slots. Adding it again changes nothing. */
  addReceiver(receiver: object): void {
    this.#receivers.add(receiver);
  }

  /** @returns Whether it was a receiver. */
  removeReceiver(receiver: object): boolean {
    return this.#receivers.remove(receiver);
  }

  /**
   * Calls the matching slot of each of the other end's receivers, and resolves to the first one's result.
   * @param slot - A name, or a signature to pick one overload.
   */
  async call(slot: string, ...args: unknown[]): Promise<unknown> {
    return this.#requests.ask(callRequest(slot, args));
  }

  /** Like `call`, with no reply. Throws if it cannot be sent; a failure at the other end is logged here. */
  send(slot: string, ...args: unknown[]): void {
    this.#requests.tell(callRequest(slot, args));
  }

  /** Sends what is waiting and ends the connection. Calls that have no reply yet are rejected. */
  close(): Promise<void> {
    return this.#requests.channel.close(new QMetaError('CONNECTION_CLOSED', 'The connection was closed.'));
  }
}

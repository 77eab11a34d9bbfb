import { defineQObject } from '../object/declare/define.js';
import { destroy } from '../object/lifetime.js';
import { objectStateOf } from '../object/object-state.js';
import { Signal, type ReadonlySignal } from '../object/signals/signal.js';
import { QMetaError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { describeValue } from '../support/values.js';
import { readVariant, writeVariant } from '../types/stream/codec.js';
import { errorAbout } from '../types/stream/checked-codec.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import type { Incoming } from '../protocols/native/incoming.js';
import type { Outgoing, Question } from '../protocols/native/outgoing.js';
import { Receivers } from './calls/receivers.js';
import { Reply, type RemoteStream } from './calls/reply.js';
import { NO_OPTIONS, type CallOptions } from './options.js';
import type { Greeting, PeerInfo } from '../protocols/native/handshake.js';
import { Kind } from '../protocols/native/messages.js';
import type { ConnectionRequest } from './host/admission.js';

/** What a worker needs of its connection. One of another protocol has no `incoming`, and refuses what is `outgoing`. */
export interface WorkerLink {
  readonly peer: Pick<Greeting, 'service' | 'version' | 'peerInfo'>;
  readonly request?: ConnectionRequest | undefined;
  readonly closeReason: QMetaError | undefined;
  readonly incoming?: Pick<Incoming, 'serve'>;
  readonly outgoing: Pick<Outgoing, 'ask' | 'tell'>;
  onClose(handler: () => void): void;
  flush(): Promise<void>;
  close(message: string): Promise<void>;
}

function callByName(slot: string, args: readonly unknown[]): Question {
  if (typeof slot !== 'string') {
    throw new QMetaError('INVALID_ARGUMENT', `A call starts with the slot's name, not with ${describeValue(slot)}.`);
  }
  return {
    kind: Kind.Call,
    verb: 'call',
    member: slot,
    write(writer) {
      writer.string(slot);
      writer.uint32(args.length);
      for (let i = 0; i < args.length; i++) {
        try {
          writeVariant(writer, args[i]);
        } catch (error) {
          throw errorAbout(`Argument ${i + 1} of ${slot}`, error);
        }
      }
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

  readonly #link: WorkerLink;
  readonly #receivers = new Receivers();

  /** @internal */
  constructor(link: WorkerLink) {
    const disconnected = (this.disconnected = new Signal());
    this.#link = link;
    link.incoming?.serve(Kind.Call, (reader) => this.#receivers.read(reader));
    link.onClose(() => {
      this.#receivers.clear();
      disconnected.emit();
      destroy(this);
    });
    objectStateOf(this).onDestroyed(() => this.close());
  }

  /** The service's name. */
  name(): string {
    return this.#link.peer.service;
  }

  /** The service's version. */
  version(): QVersionNumber {
    return this.#link.peer.version;
  }

  /** What the other end said about itself. Nothing vouches for it. */
  peerInfo(): PeerInfo {
    return { ...this.#link.peer.peerInfo };
  }

  /** On a server: the very object that `authorize` was given for this client, with its token and address. */
  request(): ConnectionRequest | undefined {
    return this.#link.request;
  }

  isConnected(): boolean {
    return this.#link.closeReason === undefined;
  }

  /** Why the connection ended, once it has. */
  closeReason(): QMetaError | undefined {
    return this.#link.closeReason;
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
  call(slot: string, ...args: unknown[]): Promise<unknown> {
    return Reply.from(() => this.#ask(slot, args, NO_OPTIONS));
  }

  /** Like `call`, for a slot that returns an Observable or an async iterable. Each subscription calls it. */
  stream(slot: string, ...args: unknown[]): RemoteStream<unknown> {
    return this.callsWith(NO_OPTIONS).stream(slot, ...args);
  }

  /** Like `call`, with no reply. Throws if it cannot be sent; a failure at the other end is logged here. */
  send(slot: string, ...args: unknown[]): void {
    this.#link.outgoing.tell(callByName(slot, args));
  }

  /** Resolves once the other end has received every call made so far, or the connection has ended. */
  flush(): Promise<void> {
    return this.#link.flush();
  }

  /** Sends what is waiting and ends the connection. Calls that have no reply yet are rejected. */
  close(): Promise<void> {
    return this.#link.close('The connection was closed.');
  }

  /** @internal */
  callsWith(options: CallOptions): Pick<QSimulatorConnectionWorker, 'call' | 'stream'> {
    return {
      call: (slot, ...args) => Reply.from(() => this.#ask(slot, args, options)),
      stream: (slot, ...args) => Reply.deferred(() => this.#ask(slot, args, options)),
    };
  }

  #ask(slot: string, args: readonly unknown[], options: CallOptions): Reply {
    return this.#link.outgoing.ask(callByName(slot, args), options);
  }
}

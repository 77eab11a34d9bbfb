import { QMetaError } from '../../support/error.js';
import { nextTurn, within } from '../../support/timers.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { currentCall } from '../../remote/calls/dispatcher.js';
import { Incoming } from './incoming.js';
import { Outgoing } from './outgoing.js';
import type { Channel } from './channel.js';
import type { Greeting } from './handshake.js';
import { encodeWithId, encodeWords, type Frame } from './frame.js';
import { Kind } from './messages.js';
import { Exports } from './exports.js';
import { Imports } from './imports.js';
import { serveObjects } from './requests.js';
import type { ConnectionRequest } from '../../remote/host/admission.js';
import type { Load } from '../../remote/host/server-context.js';
import { QSimulatorConnectionWorker, type WorkerLink } from '../../remote/worker.js';

/** How long closing waits for requests that nobody awaits to reach the peer. */
const CLOSE_PATIENCE_MS = 10_000;

/** All that goes on over one connection after its handshake. The two ends are the same. */
export class Session implements WorkerLink {
  /** The lower of the two ends' limits. */
  readonly frameBytes: number;
  readonly outgoing: Outgoing;
  readonly incoming: Incoming;
  readonly exports: Exports;
  readonly imports: Imports;
  readonly worker: QSimulatorConnectionWorker;

  private closingReason: QMetaError | undefined;
  /** Each waits until the peer has confirmed this many bytes. */
  private flushes: { bytes: number; resolve: () => void }[] = [];

  /** @param request - On a server, what the client was admitted on. */
  constructor(
    readonly channel: Channel,
    readonly peer: Greeting,
    readonly request?: ConnectionRequest,
  ) {
    this.frameBytes = Math.min(channel.settings.limits.frameBytes, peer.limits.frameBytes);
    this.outgoing = new Outgoing(this);
    this.incoming = new Incoming(this);
    this.exports = new Exports(this);
    this.imports = new Imports(this);
    serveObjects(this);
    channel.onProgress = () => this.pump();
    channel.onPeerClosing = () => this.incoming.runRemaining();
    channel.onClose((reason) => {
      this.exports.end();
      this.incoming.end(reason);
      // Replicas first, so that code that hears of a failed call sees their new state.
      this.imports.end(reason);
      this.outgoing.end(reason, reason === this.closingReason || reason.code === 'OBJECT_DESTROYED');
      for (const { resolve } of this.flushes.splice(0)) resolve();
    });
    this.worker = new QSimulatorConnectionWorker(this);
    channel.open();
  }

  /** Set from the moment that it starts to close. */
  get closeReason(): QMetaError | undefined {
    return this.channel.closeReason ?? this.closingReason;
  }

  onClose(handler: () => void): void {
    this.channel.onClose(handler);
  }

  load(): Load {
    const { incoming, outgoing, exports, imports, channel } = this;
    return {
      calls: incoming.inFlight + outgoing.calls.size,
      streams: incoming.streams.size,
      references: exports.table.byId.size + imports.byId.size,
      queuedBytes: channel.outbox.queuedBytes + incoming.queuedBytes,
    };
  }

  encode<Value>(kind: Kind, id: number, write: (writer: StreamWriter, value: Value) => void, value?: Value): Frame {
    return encodeWithId(kind, id, write, this.frameBytes, value);
  }

  /** Resolves once the peer has received every request made so far, or the connection has ended. */
  async flush(): Promise<void> {
    await this.outgoing.whenSent();
    if (this.channel.closeReason !== undefined) return;
    const { outbox } = this.channel;
    const bytes = outbox.confirmedBytes + outbox.queuedBytes;
    this.channel.send(encodeWords(Kind.Ping));
    return new Promise((resolve) => this.flushes.push({ bytes, resolve }));
  }

  close(message: string, code = 'CONNECTION_CLOSED', patienceMs = CLOSE_PATIENCE_MS): Promise<void> {
    const reason = (this.closingReason ??= new QMetaError(code, message));
    const finish = (): Promise<void> => this.channel.close(reason);
    if (this.outgoing.hasUnconfirmed) return within(patienceMs, this.flush()).then(finish);
    // A slot that closes its caller's connection still gets its reply out.
    return currentCall()?.peer === this.worker ? new Promise<void>(nextTurn).then(finish) : finish();
  }

  private pump(): void {
    const { isCongested, confirmedBytes } = this.channel.outbox;
    if (!isCongested) {
      this.exports.catchUp();
      this.outgoing.pump();
      this.incoming.pump();
    }
    if (this.flushes.length === 0) return;
    for (const { bytes, resolve } of this.flushes) if (bytes <= confirmedBytes) resolve();
    this.flushes = this.flushes.filter(({ bytes }) => bytes > confirmedBytes);
  }
}

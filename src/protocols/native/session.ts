import { currentCall } from '../../remote/calls/dispatcher.js';
import type { Reply } from '../../remote/calls/reply.js';
import type { ConnectionRequest, Load, PeerConnection } from '../../remote/connection.js';
import type { CallOptions, LinkSettings } from '../../remote/options.js';
import { QSimulatorConnectionWorker } from '../../remote/worker.js';
import type { QMetaError } from '../../support/error.js';
import { nextTurn, within } from '../../support/timers.js';
import { errorAbout } from '../../types/stream/checked-codec.js';
import { readVariant, writeVariant } from '../../types/stream/codec.js';
import type { FrameChannel } from './channel.js';
import { Exports } from './exports.js';
import { encodeWords, Kind } from './frame.js';
import type { Greeting } from './handshake.js';
import { Imports } from './imports.js';
import { Incoming } from './incoming.js';
import { Outgoing, type Request } from './outgoing.js';

/** How long closing waits, by default, for one-way requests to reach the peer. */
const FLUSH_MS = 10_000;

function requestByName(slot: string, args: readonly unknown[]): Request {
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

/** One connection of the native protocol, after its handshake. The two ends are the same. */
export class Session implements PeerConnection {
  readonly settings: LinkSettings;
  readonly outgoing: Outgoing;
  readonly incoming: Incoming;
  readonly dispatcher: Incoming['dispatcher'];
  readonly exports: Exports;
  readonly imports: Imports;
  readonly worker: QSimulatorConnectionWorker;

  /** Each resolves once the peer has acknowledged this many bytes. */
  private flushes: { bytes: number; resolve: () => void }[] = [];

  constructor(
    readonly channel: FrameChannel,
    readonly peer: Greeting,
    readonly request?: ConnectionRequest,
  ) {
    const { limits } = (this.settings = channel.settings);
    channel.frameBytes = Math.min(limits.frameBytes, peer.limits.frameBytes);
    this.outgoing = new Outgoing(channel, peer);
    this.imports = new Imports(channel, this.outgoing, (id) => this.exports.objectWithId(id));
    this.exports = new Exports(channel, this.imports.byId, Math.min(limits.references, peer.limits.references));
    this.incoming = new Incoming(channel, this.exports, this);
    this.dispatcher = this.incoming.dispatcher;
    channel.onProgress = () => this.pump();
    channel.onPeerClosing = () => this.incoming.runQueued();
    channel.onClose((reason) => {
      this.exports.connectionLost();
      this.incoming.connectionLost(reason);
      // Replicas first, so that the handler of a failed call sees their new state.
      this.imports.connectionLost(reason);
      this.outgoing.connectionLost(reason);
      for (const { resolve } of this.flushes.splice(0)) resolve();
    });
    this.worker = new QSimulatorConnectionWorker(this);
    channel.open(this.exports);
  }

  get closeReason(): QMetaError | undefined {
    return this.outgoing.closeReason;
  }

  onClose(handler: () => void): void {
    this.channel.onClose(handler);
  }

  load(): Load {
    const { incoming, outgoing, exports, imports, channel } = this;
    return {
      calls: this.dispatcher.inFlight + outgoing.calls.size,
      streams: incoming.streams.byId.size,
      references: exports.byId.size + imports.byId.size,
      queuedBytes: channel.outbox.queuedBytes + incoming.queuedBytes,
    };
  }

  callByName(slot: string, args: readonly unknown[], options: CallOptions): Reply {
    return this.outgoing.request(requestByName(slot, args), options);
  }

  sendByName(slot: string, args: readonly unknown[]): void {
    this.outgoing.sendOneWay(requestByName(slot, args));
  }

  async flush(): Promise<void> {
    await this.outgoing.whenSent();
    if (this.channel.closeReason !== undefined) return;
    const { outbox } = this.channel;
    const bytes = outbox.confirmedBytes + outbox.queuedBytes;
    this.channel.send(encodeWords(Kind.Ping));
    return new Promise((resolve) => this.flushes.push({ bytes, resolve }));
  }

  close(given: QMetaError, flushMs = FLUSH_MS): Promise<void> {
    const reason = (this.outgoing.closingReason ??= given);
    const finish = (): Promise<void> => this.channel.close(reason);
    if (this.outgoing.hasUnconfirmed) return within(flushMs, this.flush()).then(finish);
    // A slot that closes its caller's connection still gets its reply out.
    return currentCall()?.peer === this.worker ? new Promise<void>(nextTurn).then(finish) : finish();
  }

  /** Resumes whatever back-pressure has held up. */
  private pump(): void {
    const { isCongested, confirmedBytes } = this.channel.outbox;
    if (!isCongested) {
      this.exports.flush();
      this.outgoing.pump();
      this.incoming.pump();
    }
    if (this.flushes.length === 0) return;
    for (const { bytes, resolve } of this.flushes) if (bytes <= confirmedBytes) resolve();
    this.flushes = this.flushes.filter(({ bytes }) => bytes > confirmedBytes);
  }
}

import { messageOf, QMetaError } from '../../support/error.js';
import { nextTurn } from '../../support/timers.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { PeerContext, StreamReader } from '../../types/stream/reader.js';
import { MIN_FRAME_BYTES, type LinkSettings } from '../../remote/options.js';
import type { Transport } from '../../transport/transport.js';
import { Definitions } from './definitions.js';
import { FrameBuffer } from './frame-buffer.js';
import { Heartbeat } from '../../transport/heartbeat.js';
import { encodeFrame, encodeWords, type Frame } from './frame.js';
import { Kind, limitError, protocolError, readError, writeError } from './messages.js';
import { ACK_EVERY_BYTES, Outbox } from './outbox.js';

/** What a peer that has not been admitted can make us read. */
const MAX_HANDSHAKE_BYTES = 4 * MIN_FRAME_BYTES;

/** An error that escapes a handler ends the connection. */
export type FrameHandler = (reader: StreamReader) => void;

/** Frames over a transport: in order both ways, no faster than the peer reads, and watched by a heartbeat. */
export class Channel {
  /** Why it has ended, once it has. */
  closeReason: QMetaError | undefined;
  /** Resolves when the transport is gone too. */
  readonly finished: Promise<void>;
  readonly outbox: Outbox;
  readonly definitions = new Definitions();
  readonly context: PeerContext = {
    types: this.definitions.peerTypes,
    objectWithHandle() {
      throw protocolError('A greeting refers to an object.');
    },
  };
  /** Called whenever the peer has confirmed more. */
  onProgress: (() => void) | undefined;
  /** Called when the peer's Close has come, before anything ends. */
  onPeerClosing: (() => void) | undefined;

  private readonly incoming = new FrameBuffer(this.context);
  private readonly heartbeat: Heartbeat;
  private readonly handlers: (FrameHandler | undefined)[] = [];
  private readonly closeHandlers: ((reason: QMetaError) => void)[] = [];
  private isOpen = false;
  private isPaused = false;
  private isDraining = false;
  private isPinged = false;
  private unconfirmedBytes = 0;
  /** Set when the transport ends, which takes effect after the frames that came before. */
  private loss: QMetaError | undefined;

  constructor(
    private readonly transport: Transport,
    readonly settings: LinkSettings,
  ) {
    this.outbox = new Outbox((chunk) => this.write(chunk), settings.limits.queuedBytes);
    const ping = (): void => this.outbox.overtake(encodeWords(Kind.Ping));
    this.heartbeat = new Heartbeat(settings.heartbeat, this.outbox, ping, (reason) => this.abort(reason));
    this.on(Kind.Close, (reader) => {
      const reason = readError(reader);
      this.onPeerClosing?.();
      this.end(reason);
    });
    this.on(Kind.DefineType, (reader) => this.definitions.learnType(reader));
    let finish!: () => void;
    this.finished = new Promise((resolve) => (finish = resolve));
    transport.start(
      (chunk) => this.receive(chunk),
      (cause) => (this.lose(cause), finish()),
    );
  }

  /** Ends the handshake, and with it the lower limits. */
  open(): void {
    if (this.closeReason !== undefined) return;
    this.isOpen = true;
    this.on(Kind.Ping, () => (this.isPinged = true));
    this.on(Kind.Ack, (reader) => {
      this.outbox.confirm(reader.uint32());
      this.onProgress?.();
    });
    this.heartbeat.start();
  }

  /** Sets or removes the handler of one kind of frame. A frame without one is a protocol error. */
  on(kind: Kind, handler: FrameHandler | undefined): void {
    this.handlers[kind] = handler;
  }

  onClose(handler: (reason: QMetaError) => void): void {
    if (this.closeReason === undefined) this.closeHandlers.push(handler);
    else handler(this.closeReason);
  }

  /** Does nothing once the channel has ended. */
  send(frame: Frame): void {
    if (this.closeReason !== undefined) return;
    if (frame.namedTypes.length > 0) this.introduce(frame.namedTypes);
    this.outbox.push(frame);
  }

  /** Ends the channel if more than the limit waits for the peer. Call it before adding what cannot be held back. */
  enforceQueueLimit(queuedBytes = this.outbox.queuedBytes): void {
    const limit = this.settings.limits.queuedBytes;
    if (queuedBytes <= limit) return;
    this.abort(limitError(`One end does not keep up: more than ${limit} bytes wait for it`, 'queuedBytes'));
  }

  /** Holds back further frames. */
  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    this.isPaused = false;
    this.drain();
  }

  /** Holds back further frames until the code that awaits the present one has had its turn. */
  pauseForOneTurn(): void {
    this.pause();
    nextTurn(() => this.resume());
  }

  /** Sends all that waits, tells the peer why, and ends the channel. */
  close(reason: QMetaError): Promise<void> {
    if (this.closeReason === undefined) {
      this.send(encodeFrame(Kind.Close, (writer) => writeError(writer, reason)));
      this.outbox.flushAll();
      this.end(reason);
    }
    return this.finished;
  }

  /** Like `close`, but the reason takes the place of what waits. */
  abort(reason: QMetaError): void {
    this.outbox.discard();
    void this.close(reason);
  }

  private introduce(types: readonly QMetaType[]): void {
    for (const type of types) this.definitions.introduce(type, (definition) => this.send(definition));
  }

  private end(reason: QMetaError): void {
    if (this.closeReason !== undefined) return;
    this.closeReason = reason;
    this.heartbeat.stop();
    this.outbox.discard();
    this.transport.close();
    for (const handler of this.closeHandlers.splice(0)) handler(reason);
  }

  private write(chunk: Uint8Array): void {
    if (this.closeReason !== undefined || this.loss !== undefined) return;
    try {
      const isOwn = this.transport.takesViews === true || chunk.length === chunk.buffer.byteLength;
      this.transport.send(isOwn ? chunk : chunk.slice());
    } catch (cause) {
      queueMicrotask(() => this.lose(cause));
    }
  }

  private lose(cause: unknown): void {
    this.loss ??= lossError(cause);
    this.drain();
  }

  private receive(chunk: Uint8Array): void {
    if (this.closeReason !== undefined) return;
    this.heartbeat.heard();
    this.unconfirmedBytes += chunk.length;
    this.incoming.push(chunk);
    this.drain();
    if (this.isOpen) {
      // Even the small answers add up, for a peer that talks without reading.
      const queued = Math.max(this.outbox.queuedBytes, this.transport.bufferedBytes?.() ?? 0);
      this.enforceQueueLimit(queued - this.settings.limits.frameBytes);
    } else if (this.unconfirmedBytes > MAX_HANDSHAKE_BYTES) {
      this.abort(new QMetaError('LIMIT_EXCEEDED', `The handshake is over the limit of ${MAX_HANDSHAKE_BYTES} bytes.`));
    }
  }

  private drain(): void {
    if (this.isDraining) return;
    this.isDraining = true;
    try {
      while (!this.isPaused && this.closeReason === undefined) {
        const reader = this.incoming.next(
          this.isOpen ? this.settings.limits.frameBytes : MIN_FRAME_BYTES,
          this.oversized,
        );
        if (reader === undefined) return this.loss === undefined ? this.confirm() : this.end(this.loss);
        const kind = reader.unsigned(1);
        const handler = this.handlers[kind];
        if (handler === undefined) throw protocolError(`A frame of kind ${kind} is not expected now.`);
        handler(reader);
      }
    } catch (cause) {
      const isNamed = cause instanceof QMetaError && ['PROTOCOL_ERROR', 'LIMIT_EXCEEDED'].includes(cause.code);
      this.abort(isNamed ? cause : protocolError(messageOf(cause), cause));
    } finally {
      this.isDraining = false;
    }
  }

  private readonly oversized = (bytes: number, limit: number): QMetaError =>
    this.isOpen
      ? limitError(`A frame of ${bytes} bytes is over the limit of ${limit}`, 'frameBytes')
      : protocolError(`The first bytes are another protocol's, or a greeting of more than ${limit} bytes.`);

  private confirm(): void {
    if (!this.isOpen || (!this.isPinged && this.unconfirmedBytes < ACK_EVERY_BYTES)) return;
    const ack = encodeWords(Kind.Ack, this.unconfirmedBytes);
    [this.unconfirmedBytes, this.isPinged] = [0, false];
    if (this.outbox.isBlocked) this.outbox.overtake(ack);
    else this.outbox.push(ack);
  }
}

export function lossError(cause: unknown): QMetaError {
  const detail = cause === undefined ? '' : `: ${describeCause(cause)}`;
  return new QMetaError('CONNECTION_CLOSED', `The connection was lost${detail}.`, { cause });
}

/** Node leaves the message empty when every address of a host refused. */
export function describeCause(cause: unknown): string {
  return messageOf(cause).trim().replace(/\.$/, '') || String((cause as { code?: unknown }).code);
}

import type { ReceivedReferences } from '../../remote/calls/reply.js';
import { limitError, protocolError } from '../../remote/errors.js';
import { MIN_FRAME_BYTES, type LinkSettings } from '../../remote/options.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { nextTurn } from '../../support/timers.js';
import { Heartbeat } from '../../transport/heartbeat.js';
import { lossError, type Transport } from '../../transport/transport.js';
import type { PeerContext, StreamReader } from '../../types/stream/reader.js';
import { Definitions } from './definitions.js';
import { encodeFrame, encodeWords, FrameBuffer, Kind, readError, writeError, type Frame } from './frame.js';
import { ACK_EVERY_BYTES, Outbox } from './outbox.js';

/** The most that is read from a peer that has not been admitted. */
const MAX_HANDSHAKE_BYTES = 4 * MIN_FRAME_BYTES;

/** An error that escapes a handler ends the connection. */
type FrameHandler = (reader: StreamReader) => void;

/** Sends the messages that depend on the state of the connection's exported objects. */
export interface MessageExporter {
  /** The changes that a message must not overtake. */
  readonly postponed: { readonly size: number };
  sendMessage(frame: Frame): void;
}

/** Frames over a transport: in order both ways, no faster than the peer reads, and watched by a heartbeat. */
export class FrameChannel {
  /** Why the channel has ended, once it has. */
  closeReason: QMetaError | undefined;
  /** Resolves when the transport has closed too. */
  readonly finished: Promise<void>;
  readonly outbox: Outbox;
  readonly definitions = new Definitions();
  readonly context: PeerContext = {
    types: this.definitions.peerTypes,
    objectWithHandle() {
      throw protocolError('A greeting refers to an object.');
    },
  };
  /** The largest frame that may be sent: after the handshake, the lower of the two ends' limits. */
  frameBytes = MIN_FRAME_BYTES;
  exporter!: MessageExporter;
  /** Set by a Grant frame, for the message that follows it. */
  receivedReferences: ReceivedReferences | undefined;
  /** Called whenever the peer has acknowledged more bytes. */
  onProgress: (() => void) | undefined;
  /** Called when the peer's Close has arrived, before the channel ends. */
  onPeerClosing: (() => void) | undefined;

  private readonly incoming = new FrameBuffer(this.context);
  private readonly heartbeat: Heartbeat;
  private readonly handlers: (FrameHandler | undefined)[] = [];
  private readonly closeHandlers: ((reason: QMetaError) => void)[] = [];
  private isOpen = false;
  private isPaused = false;
  private isHandling = false;
  private isPinged = false;
  private unconfirmedBytes = 0;
  /** Set when the transport ends, and takes effect after the frames that were already received. */
  private loss: QMetaError | undefined;

  constructor(
    private readonly transport: Transport,
    readonly settings: LinkSettings,
  ) {
    this.outbox = new Outbox((chunk) => this.write(chunk), settings.limits.queuedBytes);
    const ping = (): void => this.outbox.sendUrgent(encodeWords(Kind.Ping));
    this.heartbeat = new Heartbeat(settings.heartbeat, this.outbox, ping, (reason) => this.abort(reason));
    this.on(Kind.Close, (reader) => {
      const reason = readError(reader);
      this.onPeerClosing?.();
      this.end(reason);
    });
    this.on(Kind.DefineType, (reader) => this.definitions.receiveType(reader));
    let finish!: () => void;
    this.finished = new Promise((resolve) => (finish = resolve));
    transport.start(
      (chunk) => this.receive(chunk),
      (cause) => (this.onTransportEnded(cause), finish()),
    );
  }

  /** Ends the handshake, and lifts its stricter limits. */
  open(exporter: MessageExporter): void {
    this.exporter = exporter;
    if (this.closeReason !== undefined) return;
    this.isOpen = true;
    this.on(Kind.Ping, () => (this.isPinged = true));
    this.on(Kind.Ack, (reader) => {
      this.outbox.confirm(reader.uint32());
      this.onProgress?.();
    });
    this.heartbeat.start();
  }

  /** Sets or removes the handler of one kind of frame. A frame without a handler is a protocol error. */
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
    if (frame.namedTypes.length > 0) this.definitions.sendTypes(frame.namedTypes, this);
    this.outbox.push(frame);
  }

  /** Sends a request, an answer or a stream's item. Throws, and sends nothing, if an object in it cannot be exported. */
  sendMessage(frame: Frame): void {
    if (frame.references.length > 0 || this.exporter.postponed.size > 0) this.exporter.sendMessage(frame);
    else this.send(frame);
  }

  /** The object references in the message being decoded. */
  takeReferences(): ReceivedReferences | undefined {
    const references = this.receivedReferences;
    this.receivedReferences = undefined;
    return references;
  }

  /** Ends the channel if the queue is over its limit. Call before queueing a frame that cannot be postponed. */
  enforceQueueLimit(queuedBytes = this.outbox.queuedBytes): void {
    const limit = this.settings.limits.queuedBytes;
    if (queuedBytes <= limit) return;
    this.abort(limitError(`One end does not keep up: more than ${limit} bytes wait for it`, 'queuedBytes'));
  }

  /** Stops handling received frames. */
  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    this.isPaused = false;
    this.handleFrames();
  }

  /** Pauses until the code that awaits the current frame has run. */
  pauseForOneTurn(): void {
    this.pause();
    nextTurn(() => this.resume());
  }

  /** Sends the whole queue, tells the peer why, and ends the channel. */
  close(reason: QMetaError): Promise<void> {
    if (this.closeReason === undefined) {
      this.send(encodeFrame(Kind.Close, (writer) => writeError(writer, reason)));
      this.outbox.flushAll();
      this.end(reason);
    }
    return this.finished;
  }

  /** Like `close`, but drops the queue. */
  abort(reason: QMetaError): void {
    this.outbox.discard();
    void this.close(reason);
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
      queueMicrotask(() => this.onTransportEnded(cause));
    }
  }

  private onTransportEnded(cause: unknown): void {
    this.loss ??= lossError(cause);
    this.handleFrames();
  }

  private receive(chunk: Uint8Array): void {
    if (this.closeReason !== undefined) return;
    this.heartbeat.reset();
    this.unconfirmedBytes += chunk.length;
    this.incoming.push(chunk);
    this.handleFrames();
    if (this.isOpen) {
      // Even Acks add up, if the peer sends without reading.
      const queued = Math.max(this.outbox.queuedBytes, this.transport.bufferedBytes?.() ?? 0);
      this.enforceQueueLimit(queued - this.settings.limits.frameBytes);
    } else if (this.unconfirmedBytes > MAX_HANDSHAKE_BYTES) {
      this.abort(new QMetaError('LIMIT_EXCEEDED', `The handshake is over the limit of ${MAX_HANDSHAKE_BYTES} bytes.`));
    }
  }

  private handleFrames(): void {
    if (this.isHandling) return;
    this.isHandling = true;
    try {
      while (!this.isPaused && this.closeReason === undefined) {
        const reader = this.incoming.next(
          this.isOpen ? this.settings.limits.frameBytes : MIN_FRAME_BYTES,
          this.oversized,
        );
        if (reader === undefined) return this.loss === undefined ? this.acknowledge() : this.end(this.loss);
        const kind = reader.unsigned(1);
        const handler = this.handlers[kind];
        if (handler === undefined) throw protocolError(`A frame of kind ${kind} is not expected now.`);
        handler(reader);
      }
    } catch (cause) {
      const isNamed = cause instanceof QMetaError && ['PROTOCOL_ERROR', 'LIMIT_EXCEEDED'].includes(cause.code);
      this.abort(isNamed ? cause : protocolError(messageOf(cause), cause));
    } finally {
      this.isHandling = false;
    }
  }

  private readonly oversized = (bytes: number, limit: number): QMetaError =>
    this.isOpen
      ? limitError(`A frame of ${bytes} bytes is over the limit of ${limit}`, 'frameBytes')
      : protocolError(`The first bytes are another protocol's, or a greeting of more than ${limit} bytes.`);

  private acknowledge(): void {
    if (!this.isOpen || (!this.isPinged && this.unconfirmedBytes < ACK_EVERY_BYTES)) return;
    const ack = encodeWords(Kind.Ack, this.unconfirmedBytes);
    [this.unconfirmedBytes, this.isPinged] = [0, false];
    if (this.outbox.isBlocked) this.outbox.sendUrgent(ack);
    else this.outbox.push(ack);
  }
}

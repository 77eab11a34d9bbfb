import { messageOf, QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { readVariant, writeVariant } from '../../types/stream/codec.js';
import { StreamReader } from '../../types/stream/reader.js';
import { listOf, TypeBuilder, TypeDescriber } from '../../types/stream/type-description.js';
import type { Transport } from '../transport/transport.js';
import { concatenate, FrameBuffer } from './frame-buffer.js';
import { encodeFrame, Kind, protocolError, readError, WIRE_FORMAT, writeError, type Frame } from './messages.js';

/** How many types a peer may define on one connection. */
const MAX_PEER_TYPES = 4096;

/** An error that escapes a handler ends the connection. */
export type FrameHandler = (reader: StreamReader) => void;

function defineTypeFrame(type: QMetaType): Frame {
  const describer = new TypeDescriber();
  const described = describer.describe(type);
  return encodeFrame(Kind.DefineType, (writer) => {
    writer.string(type.name());
    writeVariant(writer, { type: described, structs: describer.structs });
  });
}

/** Frames over a transport, in order both ways. What is sent in one turn leaves as one write. */
export class Channel {
  /** Why it has ended, once it has. */
  closeReason: QMetaError | undefined;
  /** Resolves when the transport is gone too. */
  readonly finished: Promise<void>;

  private readonly incoming = new FrameBuffer();
  private outgoing: Uint8Array[] = [];
  private readonly handlers = new Map<number, FrameHandler>();
  private readonly closeHandlers: ((reason: QMetaError) => void)[] = [];
  private readonly sentTypes = new Map<string, QMetaType>();
  private readonly peerTypes = new Map<string, QMetaType>();
  private isPaused = false;
  /** Set when the transport ends, which takes effect after the frames that came before. */
  private loss: QMetaError | undefined;

  constructor(private readonly transport: Transport) {
    this.on(Kind.Close, (reader) => this.end(readError(reader)));
    this.on(Kind.DefineType, (reader) => this.learnType(reader));
    this.finished = new Promise((resolve) => {
      transport.start(
        (chunk) => {
          if (this.closeReason === undefined) this.incoming.push(chunk);
          this.drain();
        },
        (cause) => {
          const detail = cause === undefined ? '' : `: ${messageOf(cause) || (cause as { code?: string }).code}`;
          this.loss = new QMetaError('CONNECTION_CLOSED', `The connection was lost${detail}.`, { cause });
          this.drain();
          resolve();
        },
      );
    });
  }

  /** Sets or removes the handler of one kind of frame. A frame without one is a protocol error. */
  on(kind: Kind, handler: FrameHandler | undefined): void {
    if (handler === undefined) this.handlers.delete(kind);
    else this.handlers.set(kind, handler);
  }

  onClose(handler: (reason: QMetaError) => void): void {
    if (this.closeReason === undefined) this.closeHandlers.push(handler);
    else handler(this.closeReason);
  }

  /** Does nothing once the channel has ended. */
  send(frame: Frame): void {
    if (this.closeReason !== undefined) return;
    for (const type of frame.namedTypes) {
      if (this.sentTypes.get(type.name()) === type) continue;
      this.send(defineTypeFrame(type));
      this.sentTypes.set(type.name(), type);
    }
    if (this.outgoing.push(frame.bytes) === 1) queueMicrotask(() => this.flush());
  }

  /** Holds back further frames until the code that awaits the present one has had its turn. */
  pauseForOneTurn(): void {
    this.isPaused = true;
    setTimeout(() => {
      this.isPaused = false;
      this.drain();
    });
  }

  /** Tells the peer why, and ends the channel. */
  close(reason: QMetaError): Promise<void> {
    this.send(encodeFrame(Kind.Close, (writer) => writeError(writer, reason)));
    this.end(reason);
    return this.finished;
  }

  private end(reason: QMetaError): void {
    if (this.closeReason !== undefined) return;
    this.closeReason = reason;
    this.flush();
    this.transport.close();
    for (const handler of this.closeHandlers.splice(0)) handler(reason);
  }

  private flush(): void {
    if (this.outgoing.length === 0) return;
    const chunks = this.outgoing;
    this.outgoing = [];
    this.transport.send(concatenate(chunks));
  }

  private drain(): void {
    try {
      while (!this.isPaused && this.closeReason === undefined) {
        const frame = this.incoming.next();
        if (frame === undefined) return this.loss && this.end(this.loss);
        const reader = new StreamReader(frame, WIRE_FORMAT, this.peerTypes);
        const kind = reader.unsigned(1);
        const handler = this.handlers.get(kind);
        if (handler === undefined) throw protocolError(`A frame of kind ${kind} is not expected now.`);
        handler(reader);
      }
    } catch (cause) {
      const isNamed = cause instanceof QMetaError && cause.code === 'PROTOCOL_ERROR';
      void this.close(isNamed ? cause : protocolError(messageOf(cause), cause));
    }
  }

  private learnType(reader: StreamReader): void {
    const name = reader.string();
    const { data: value } = readVariant(reader);
    this.peerTypes.set(name, new TypeBuilder(listOf(value, 'structs')).typeIn(value, 'type'));
    if (this.peerTypes.size > MAX_PEER_TYPES) throw protocolError(`More than ${MAX_PEER_TYPES} types were defined.`);
  }
}

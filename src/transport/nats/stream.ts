import type { Msg } from '@nats-io/transport-node';
import { QMetaError } from '../../support/error.js';
import { Queue } from '../../support/queue.js';
import { describeValue } from '../../support/values.js';
import { LINGER_MS, type Transport } from '../transport.js';
import { brokerError, isNoResponders, type Broker, type ProblemListener } from './broker.js';
import type { BrokerSource } from './pool.js';
import {
  decodePacket,
  encodePacket,
  HEADER_BYTES,
  isSubjectBelow,
  newSubjectBelow,
  PacketKind,
  subjectsOf,
} from './wire.js';
import type { DeviceSubjects, Packet } from './wire.js';

/** A broker applies no back-pressure: it drops a slow reader. So a large frame is sent in parts, within a window. */
const WINDOW_BYTES = 2 * 1024 * 1024;
const PART_BYTES = 256 * 1024;

/** A Mark follows data this soon, to expose a lost last packet. The pauses then double. */
const FIRST_MARK_MS = 200;
/** On a quiet stream, Marks detect that the peer has gone: the broker reports that they have no subscriber. */
const QUIET_MARK_MS = 2000;
const OPEN_AGAIN_MS = 1000;

/** One end of a connection through a broker. The stream delivers every byte in order, or ends. */
export class NatsStream implements Transport {
  readonly takesViews = true;
  /** Called when the stream has ended. */
  onEnd: ((cause: QMetaError | undefined) => void) | undefined;

  private readonly subjects: DeviceSubjects;
  private readonly ownSubject: string;
  private readonly waiting = new Queue<Uint8Array>();
  private readonly lifetime = new AbortController();
  private state: 'open' | 'closing' | 'ended' = 'open';
  private broker: Broker | undefined;
  private unsubscribe: (() => void) | undefined;
  private receive!: (chunk: Uint8Array) => void;
  private closed!: (cause?: Error) => void;
  private markTimer: NodeJS.Timeout | undefined;
  private lingerTimer: NodeJS.Timeout | undefined;
  private markDelayMs = 0;
  private waitingBytes = 0;
  /** Byte counts: sent, confirmed by the peer, received, and reported to the peer as received. */
  private sent = 0;
  private confirmed = 0;
  private received = 0;
  private reported = 0;

  /** @param peerSubject - Given at a server's end. A client's end learns the subject from the first server to answer. */
  constructor(
    private readonly source: BrokerSource,
    private readonly device: string,
    private peerSubject?: string,
  ) {
    this.subjects = subjectsOf(device);
    this.ownSubject = newSubjectBelow(peerSubject === undefined ? this.subjects.down : this.subjects.up);
  }

  start(receive: (chunk: Uint8Array) => void, closed: (cause?: Error) => void): void {
    [this.receive, this.closed] = [receive, closed];
    this.source(this.lifetime.signal)
      .then((broker) => this.attach(broker))
      .catch((cause) => this.end(brokerError(cause)));
  }

  send(chunk: Uint8Array): void {
    if (this.state !== 'open') return;
    for (let at = 0; at < chunk.length; at += PART_BYTES) this.waiting.push(chunk.subarray(at, at + PART_BYTES));
    this.waitingBytes += chunk.length;
    this.pump();
  }

  close(): void {
    if (this.state !== 'open') return;
    if (this.peerSubject === undefined) return this.end();
    this.state = 'closing';
    this.lingerTimer = setTimeout(() => this.reset('The peer took nothing more.'), LINGER_MS);
    this.pump();
  }

  bufferedBytes(): number {
    return this.waitingBytes;
  }

  private get target(): string {
    return this.peerSubject ?? this.subjects.open;
  }

  private readonly onProblem: ProblemListener = (problem, subject) => {
    if (subject === undefined || subject === this.target) this.end(problem);
  };

  private attach(broker: Broker): void {
    if (this.state === 'ended') return;
    if (broker.maxPayload <= HEADER_BYTES)
      throw failure(`The broker's max_payload must be above ${HEADER_BYTES} bytes.`);
    this.unsubscribe = broker.subscribe(this.ownSubject, (message) => this.handleMessage(message), this.onProblem);
    this.broker = broker;
    broker.problemListeners.add(this.onProblem);
    this.mark(this.peerSubject === undefined ? OPEN_AGAIN_MS : FIRST_MARK_MS);
    this.pump();
  }

  private handleMessage(message: Msg): void {
    const packet = decodePacket(message.data);
    if (packet === undefined) {
      if (isNoResponders(message)) this.end(this.noPeerError());
    } else if (this.isFromPeer(packet, message.reply)) {
      this.read(packet);
    } else if (packet.kind === PacketKind.Mark && isSubjectBelow(this.subjects.up, message.reply)) {
      // Opening twice has reached a second server. No reply subject, or a "no responders" would end this stream.
      this.broker!.publish(message.reply, encodePacket(PacketKind.Reset, 0, 0));
    }
  }

  private isFromPeer({ kind }: Packet, sender: string | undefined): boolean {
    if (this.peerSubject === undefined && isSubjectBelow(this.subjects.up, sender)) this.peerSubject = sender;
    return sender ? sender === this.peerSubject : kind === PacketKind.Reset;
  }

  private read({ kind, sent, received, bytes }: Packet): void {
    if (kind === PacketKind.Reset) return this.end(failure('The peer has missed a message, or has given up.'));
    if (sent > this.received) return this.reset('A message was lost on its way through NATS.');
    if (sent < this.received) return; // a duplicate
    if (kind === PacketKind.End) return this.end();
    this.confirmed = Math.max(this.confirmed, Math.min(received, this.sent));
    if (kind === PacketKind.Data) {
      this.received += bytes.length;
      this.receive(bytes);
    }
    this.pump();
    if (this.state !== 'ended' && this.received - this.reported >= PART_BYTES) this.publish(PacketKind.Mark);
  }

  private pump(): void {
    if (this.broker === undefined || this.peerSubject === undefined || this.state === 'ended') return;
    while (this.waiting.size > 0 && this.sent - this.confirmed < WINDOW_BYTES) {
      const [part, room] = [this.waiting.shift()!, Math.max(1, this.broker.maxPayload - HEADER_BYTES)];
      for (let at = 0; at < part.length; at += room) this.publish(PacketKind.Data, part.subarray(at, at + room));
      this.waitingBytes -= part.length;
      this.lingerTimer?.refresh();
      if (this.markDelayMs > FIRST_MARK_MS) this.markAfter(FIRST_MARK_MS);
    }
    if (this.state !== 'closing' || this.waiting.size > 0) return;
    this.publish(PacketKind.End);
    // The process may exit as soon as it hears that the stream has closed.
    this.end(undefined, this.broker.flush());
  }

  private publish(kind: PacketKind, bytes?: Uint8Array): void {
    this.broker?.publish(this.target, encodePacket(kind, this.sent, this.received, bytes), this.ownSubject);
    this.sent += bytes?.length ?? 0;
    this.reported = this.received;
  }

  private mark(nextDelayMs: number): void {
    this.publish(PacketKind.Mark);
    this.markAfter(nextDelayMs);
  }

  private markAfter(delayMs: number): void {
    clearTimeout(this.markTimer);
    this.markDelayMs = delayMs;
    this.markTimer = setTimeout(() => this.mark(Math.min(2 * delayMs, QUIET_MARK_MS)), delayMs).unref();
  }

  private noPeerError(): QMetaError {
    if (this.peerSubject !== undefined) return failure('The peer has left the NATS broker.');
    return failure(`No server offers the device ${describeValue(this.device)} on this broker.`);
  }

  private reset(message: string): void {
    this.publish(PacketKind.Reset);
    this.end(failure(message));
  }

  private end(cause?: QMetaError, lastWork = Promise.resolve()): void {
    if (this.state === 'ended') return;
    this.state = 'ended';
    for (const timer of [this.markTimer, this.lingerTimer]) clearTimeout(timer);
    this.waiting.takeAll();
    this.waitingBytes = 0;
    this.unsubscribe?.();
    this.broker?.problemListeners.delete(this.onProblem);
    void lastWork.then(() => {
      this.lifetime.abort();
      this.onEnd?.(cause);
      this.closed(cause);
    });
  }
}

function failure(message: string): QMetaError {
  return new QMetaError('CONNECTION_FAILED', message);
}

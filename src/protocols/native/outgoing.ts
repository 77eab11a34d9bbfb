import { assertSendable, OutgoingCall, PendingCalls } from '../../remote/calls/pending-calls.js';
import type { CallTransport, OutgoingRequest } from '../../remote/calls/pending-calls.js';
import type { Reply } from '../../remote/calls/reply.js';
import { notSentError, protocolError } from '../../remote/errors.js';
import type { CallOptions } from '../../remote/options.js';
import { replicaOf } from '../../remote/replica/replica.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { Queue } from '../../support/queue.js';
import { warn } from '../../support/report.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { Reference, StreamWriter } from '../../types/stream/writer.js';
import type { FrameChannel } from './channel.js';
import { detach, encodeWithId, encodeWords, Kind, ONE_WAY, readError, writeError, type Frame } from './frame.js';
import type { Greeting } from './handshake.js';

export interface Request extends OutgoingRequest<StreamReader> {
  readonly kind: Kind;
  readonly write: (writer: StreamWriter, args: readonly unknown[]) => void;
}

type Call = OutgoingCall<StreamReader, Frame>;

/** The requests that this end makes. They are sent in order, and queue here while the peer is busy. */
export class Outgoing implements CallTransport {
  readonly service: string;
  readonly timeout: number;
  /** A call stays until the peer's last frame about it, even if the caller has given up. */
  readonly calls = new PendingCalls<Call>();
  /** Set when this end starts to close the connection. Queued requests are still sent, and new requests are refused. */
  closingReason: QMetaError | undefined;

  private readonly streams = new Set<Call>();
  /** A bare frame is a one-way request. */
  private readonly queue = new Queue<Call | Frame>();
  private queuedOneWayBytes = 0;
  /** The requests that count against the peer's limit. A stream counts only until it has opened. */
  private inFlight = 0;
  private oneWayInFlight = 0;
  private readonly sentWaiters: (() => void)[] = [];

  constructor(
    private readonly channel: FrameChannel,
    private readonly peer: Greeting,
  ) {
    this.service = peer.service;
    this.timeout = channel.settings.timeout;
    channel.on(Kind.Result, (reader) => {
      this.finish(this.sentCall(reader.uint32(), false)).receiveResult(reader, channel.takeReferences());
      this.pump();
    });
    channel.on(Kind.Error, (reader) => this.receiveError(reader.uint32(), readError(reader)));
    channel.on(Kind.Done, (reader) => this.receiveDone(reader.uint32()));
    channel.on(Kind.Stream, (reader) => {
      const call = this.sentCall(reader.uint32(), false);
      this.inFlight--;
      this.streams.add(call);
      call.openStream();
      this.pump();
    });
    channel.on(Kind.Item, (reader) =>
      this.sentCall(reader.uint32(), true).receiveItem(reader, channel.takeReferences()),
    );
    channel.on(Kind.End, (reader) => this.finish(this.sentCall(reader.uint32(), true)).endStream());
  }

  get closeReason(): QMetaError | undefined {
    return this.channel.closeReason ?? this.closingReason;
  }

  /** Whether a request that nobody awaits may not have reached the peer yet. */
  get hasUnconfirmed(): boolean {
    return this.oneWayInFlight > 0 || this.queue.size > 0;
  }

  /** Throws, and sends nothing, if the request cannot be encoded or the connection has ended. */
  request(request: Request, options: CallOptions, args?: readonly unknown[]): Reply {
    const id = this.calls.nextId();
    const unsent = this.trySending(id, request, options.signal, args);
    const call = new OutgoingCall(id, request, unsent, this, options);
    this.calls.add(call);
    if (unsent !== undefined) this.queue.push(call);
    return call.reply;
  }

  /** Like `request`, with no reply. */
  sendOneWay(request: Request): void {
    const unsent = this.trySending(ONE_WAY, request);
    if (unsent === undefined) return void this.oneWayInFlight++;
    this.channel.enforceQueueLimit(this.queuedOneWayBytes);
    if (this.channel.closeReason !== undefined) return;
    this.queuedOneWayBytes += unsent.length;
    this.queue.push(unsent);
  }

  sendCredit(id: number, items: number): void {
    this.channel.send(encodeWords(Kind.Credit, id, items));
  }

  cancel(id: number, reason: unknown, isSent: boolean): void {
    if (isSent) return this.channel.send(encodeWithId(Kind.Cancel, id, (writer) => writeError(writer, reason)));
    const call = this.calls.get(id);
    if (call === undefined) return; // the connection is ending
    this.calls.delete(id);
    // Cancelled calls would otherwise keep their frames for as long as the peer stays busy.
    while (isCancelled(this.queue.peek(), call)) this.queue.shift();
    if (this.queue.size === 0) queueMicrotask(() => this.pump());
  }

  endStreamsOf(target: object): void {
    for (const call of this.streams) if (call.request.target === target) call.completeEarly();
  }

  /** Resolves once the queue is empty. */
  whenSent(): Promise<void> {
    return new Promise((resolve) => (this.queue.size === 0 ? resolve() : this.sentWaiters.push(resolve)));
  }

  /** Sends as many queued requests as the peer has room for. */
  pump(): void {
    while (this.queue.size > 0 && this.hasRoom()) {
      const next = this.queue.shift()!;
      if (next instanceof OutgoingCall) this.sendQueuedCall(next);
      else this.sendQueuedOneWay(next);
    }
    if (this.queue.size === 0 && this.sentWaiters.length > 0)
      for (const resolve of this.sentWaiters.splice(0)) resolve();
  }

  connectionLost(reason: QMetaError): void {
    const lost = this.queue.takeAll().filter((one) => !(one instanceof OutgoingCall)).length;
    if (lost > 0) warn(`${lost} one-way calls to '${this.service}' were not sent. ${reason.message}`);
    this.calls.connectionLost(reason, reason === this.closingReason || reason.code === 'OBJECT_DESTROYED');
    this.pump();
  }

  /** Encodes a request and sends it, or returns its frame if it has to be queued. */
  private trySending(id: number, request: Request, signal?: AbortSignal, args?: readonly unknown[]): Frame | undefined {
    try {
      assertSendable(request, this.closeReason, signal);
      const frame = encodeWithId(request.kind, id, request.write, this.channel.frameBytes, args);
      return this.queue.size > 0 || !this.hasRoom() ? detach(frame) : void this.transmit(frame);
    } catch (error) {
      throw notSentError(error, this.service, request.member);
    }
  }

  private sendQueuedCall(call: Call): void {
    if (call.isOver) return;
    try {
      this.transmit(call.unsent!);
      call.markSent();
    } catch (error) {
      this.calls.delete(call.id);
      call.fail(error, 'not-sent');
    }
  }

  private sendQueuedOneWay(frame: Frame): void {
    this.queuedOneWayBytes -= frame.length;
    try {
      this.transmit(frame);
      this.oneWayInFlight++;
    } catch (error) {
      warn(`A one-way call to '${this.service}' was not sent. ${messageOf(error)}`);
    }
  }

  private hasRoom(): boolean {
    return this.inFlight < this.peer.limits.calls && !this.channel.outbox.isCongested;
  }

  private transmit(frame: Frame): void {
    frame.references.forEach(refuseClosedReplica);
    this.channel.sendMessage(frame);
    this.inFlight++;
    this.channel.outbox.countRequest();
  }

  private sentCall(id: number, isStream?: boolean): Call {
    const call = this.calls.get(id);
    if (call !== undefined && call.unsent === undefined && call.isStream === (isStream ?? call.isStream)) return call;
    throw protocolError(`A reply does not fit the request ${id}, or there is none.`);
  }

  private finish(call: Call): Call {
    if (call.isStream) this.streams.delete(call);
    else this.inFlight--;
    this.calls.delete(call.id);
    return call;
  }

  private receiveError(id: number, error: QMetaError): void {
    if (id === ONE_WAY && this.oneWayInFlight > 0) return warn(`A one-way call failed at the peer. ${error.message}`);
    this.finish(this.sentCall(id)).fail(error, 'failed');
    this.pump();
  }

  private receiveDone(count: number): void {
    if (count > this.oneWayInFlight) throw protocolError('More one-way calls are done than were made.');
    this.oneWayInFlight -= count;
    this.inFlight -= count;
    this.pump();
  }
}

/** A closed replica would be exported as a local object with its last values, and the peer would take it for its own. */
function refuseClosedReplica({ object }: Reference): void {
  const { status, reason } = replicaOf(object) ?? {};
  if (status === 'closed')
    throw new QMetaError('OBJECT_DESTROYED', `A closed replica cannot be sent. ${reason!.message}`);
}

function isCancelled(entry: Call | Frame | undefined, latest: Call): boolean {
  return entry === latest || (entry instanceof OutgoingCall && entry.isOver);
}

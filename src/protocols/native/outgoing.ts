import { messageOf, QMetaError } from '../../support/error.js';
import { Queue } from '../../support/queue.js';
import { warn } from '../../support/report.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { Reference, StreamWriter } from '../../types/stream/writer.js';
import type { CallOptions } from '../../remote/options.js';
import type { Channel } from './channel.js';
import { encodeWithId, encodeWords, kept, type Frame } from './frame.js';
import { Kind, ONE_WAY, protocolError, readError, writeError } from './messages.js';
import { replicaOf } from '../../remote/replica/replica.js';
import type { Session } from './session.js';
import { closedError, notSentError } from '../../remote/calls/call-error.js';
import { CallTable } from '../../remote/calls/pending-calls.js';
import { Deadlines } from '../../remote/calls/deadlines.js';
import {
  abortError,
  OutgoingCall,
  subjectOf,
  type CallSite,
  type Expectation,
  type Subject,
} from '../../remote/calls/outgoing-call.js';
import type { Reply } from '../../remote/calls/reply.js';

export interface Request extends Subject {
  readonly kind: Kind;
  readonly write: (writer: StreamWriter, args: readonly unknown[]) => void;
}

export interface Question extends Request, Expectation<StreamReader> {}

type Call = OutgoingCall<StreamReader>;

/** The requests that we make on one connection. They leave in order, and wait here while the peer is busy. */
export class Outgoing implements CallSite {
  readonly service: string;
  readonly timeout: number;
  /** Until the peer's last word on each, even if the caller has given up. */
  readonly calls = new CallTable<Call>();

  private readonly channel: Channel;
  private readonly streams = new Set<Call>();
  private readonly deadlines = new Deadlines(this.calls);
  /** A bare frame is a one-way request. */
  private readonly waiting = new Queue<Call | Frame>();
  private waitingOneWayBytes = 0;
  /** What counts against the peer's limit. A stream does only until it has opened. */
  private inFlight = 0;
  private oneWayInFlight = 0;
  private readonly onceEmpty: (() => void)[] = [];

  constructor(private readonly session: Session) {
    const channel = (this.channel = session.channel);
    this.service = session.peer.service;
    this.timeout = channel.settings.timeout;
    channel.on(Kind.Result, (reader) => {
      const call = this.finish(this.callIn(reader, false));
      call.takeResult(reader, session.imports.takeGrants());
      this.pump();
    });
    channel.on(Kind.Error, (reader) => this.takeError(reader));
    channel.on(Kind.Done, (reader) => this.takeDone(reader.uint32()));
    channel.on(Kind.Stream, (reader) => {
      const call = this.callIn(reader, false);
      this.inFlight--;
      this.streams.add(call);
      call.openStream();
      this.pump();
    });
    channel.on(Kind.Item, (reader) => this.callIn(reader, true).takeItem(reader, session.imports.takeGrants()));
    channel.on(Kind.End, (reader) => this.finish(this.callIn(reader, true)).endStream());
  }

  /** Whether a request that nobody awaits may not have reached the peer yet. */
  get hasUnconfirmed(): boolean {
    return this.oneWayInFlight > 0 || this.waiting.size > 0;
  }

  /** Throws, and sends nothing, if the request cannot be encoded or the connection has ended. */
  ask(question: Question, options: CallOptions, args?: readonly unknown[]): Reply {
    const id = this.calls.nextId();
    const frame = this.prepare(id, question, options.signal, args);
    const isNow = this.trySending(frame, question);
    const call = new OutgoingCall(id, question, isNow ? undefined : kept(frame), this, options);
    this.calls.add(call);
    this.deadlines.add(call);
    if (!isNow) this.waiting.push(call);
    return call.reply;
  }

  /** Like `ask`, with no reply. */
  tell(request: Request): void {
    const frame = this.prepare(ONE_WAY, request);
    if (this.trySending(frame, request)) return void this.oneWayInFlight++;
    this.channel.enforceQueueLimit(this.waitingOneWayBytes);
    if (this.channel.closeReason !== undefined) return;
    this.waitingOneWayBytes += frame.length;
    this.waiting.push(kept(frame));
  }

  sendCredit(id: number, items: number): void {
    this.channel.send(encodeWords(Kind.Credit, id, items));
  }

  cancel(id: number, reason: unknown, isSent: boolean): void {
    if (isSent) return this.channel.send(encodeWithId(Kind.Cancel, id, (writer) => writeError(writer, reason)));
    const call = this.calls.get(id);
    if (call === undefined) return; // the connection is ending
    this.forget(call);
    // Each would keep its frame for as long as the peer stays busy.
    while (isWithdrawn(this.waiting.peek(), call)) this.waiting.shift();
    if (this.waiting.size === 0) queueMicrotask(() => this.pump());
  }

  endStreamsOf(target: object): void {
    for (const call of this.streams) if (call.question.target === target) call.completeEarly();
  }

  /** Resolves once no request waits here. */
  whenSent(): Promise<void> {
    return new Promise((resolve) => (this.waiting.size === 0 ? resolve() : this.onceEmpty.push(resolve)));
  }

  pump(): void {
    while (this.waiting.size > 0 && this.hasRoom()) {
      const next = this.waiting.shift()!;
      if (next instanceof OutgoingCall) this.sendWaitingCall(next);
      else this.sendWaitingOneWay(next);
    }
    if (this.waiting.size === 0 && this.onceEmpty.length > 0) for (const resolve of this.onceEmpty.splice(0)) resolve();
  }

  /** @param isOrderly - This end has closed the connection on purpose, or its object has ended. Streams then complete. */
  end(reason: QMetaError, isOrderly: boolean): void {
    this.deadlines.stop();
    const lost = this.waiting.takeAll().filter((one) => !(one instanceof OutgoingCall)).length;
    if (lost > 0) warn(`${lost} one-way calls to '${this.service}' were not sent. ${reason.message}`);
    const calls = this.calls.values();
    this.calls.clear();
    for (const call of calls) call.lose(reason, isOrderly);
    this.pump();
  }

  private prepare(id: number, request: Request, signal?: AbortSignal, args?: readonly unknown[]): Frame {
    try {
      const { closeReason } = this.session;
      if (closeReason !== undefined) throw closedError(`${subjectOf(request)} was not sent`, closeReason);
      if (signal?.aborted === true) throw abortError(request, signal);
      return this.session.encode(request.kind, id, request.write, args);
    } catch (error) {
      throw notSentError(error, this.service, request.member);
    }
  }

  private trySending(frame: Frame, { member }: Request): boolean {
    if (this.waiting.size > 0 || !this.hasRoom()) return false;
    try {
      this.transmit(frame);
    } catch (error) {
      throw notSentError(error, this.service, member);
    }
    return true;
  }

  private sendWaitingCall(call: Call): void {
    if (call.isOver) return;
    try {
      this.transmit(call.frame!);
      call.markSent();
    } catch (error) {
      this.forget(call).fail(error, 'not-sent');
    }
  }

  private sendWaitingOneWay(frame: Frame): void {
    this.waitingOneWayBytes -= frame.length;
    try {
      this.transmit(frame);
      this.oneWayInFlight++;
    } catch (error) {
      warn(`A one-way call to '${this.service}' was not sent. ${messageOf(error)}`);
    }
  }

  private hasRoom(): boolean {
    return this.inFlight < this.session.peer.limits.calls && !this.channel.outbox.isCongested;
  }

  private transmit(frame: Frame): void {
    frame.references.forEach(refuseClosedReplica);
    this.session.exports.send(frame);
    this.inFlight++;
    this.channel.outbox.countRequest();
  }

  private callIn(reader: StreamReader, isStream: boolean): Call {
    return this.sentCall(reader.uint32(), isStream);
  }

  private sentCall(id: number, isStream?: boolean): Call {
    const call = this.calls.get(id);
    if (call !== undefined && call.frame === undefined && call.isStream === (isStream ?? call.isStream)) return call;
    throw protocolError(`A reply does not fit the request ${id}, or there is none.`);
  }

  private finish(call: Call): Call {
    if (call.isStream) this.streams.delete(call);
    else this.inFlight--;
    return this.forget(call);
  }

  private forget(call: Call): Call {
    this.calls.delete(call.id);
    this.deadlines.removed();
    return call;
  }

  private takeError(reader: StreamReader): void {
    const id = reader.uint32();
    const error = readError(reader);
    if (id === ONE_WAY && this.oneWayInFlight > 0) return warn(`A one-way call failed at the peer. ${error.message}`);
    this.finish(this.sentCall(id)).fail(error, 'failed');
    this.pump();
  }

  private takeDone(count: number): void {
    if (count > this.oneWayInFlight) throw protocolError('More one-way calls are done than were made.');
    this.oneWayInFlight -= count;
    this.inFlight -= count;
    this.pump();
  }
}

/** It would arrive as an object of ours, with its last values, and be taken for the peer's own. */
function refuseClosedReplica({ object }: Reference): void {
  const { current, reason } = replicaOf(object) ?? {};
  if (current === 'closed')
    throw new QMetaError('OBJECT_DESTROYED', `A closed replica cannot be sent. ${reason!.message}`);
}

function isWithdrawn(entry: Call | Frame | undefined, latest: Call): boolean {
  return entry === latest || (entry instanceof OutgoingCall && entry.isOver);
}

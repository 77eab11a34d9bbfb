import { Dispatcher, IncomingCall, type Job, type Responder } from '../../remote/calls/dispatcher.js';
import { discard, type Stream } from '../../remote/calls/producers.js';
import type { PeerConnection } from '../../remote/connection.js';
import { limitError, protocolError } from '../../remote/errors.js';
import type { Limits } from '../../remote/options.js';
import { QMetaError } from '../../support/error.js';
import { Queue } from '../../support/queue.js';
import { startTimer, type Timer } from '../../support/timers.js';
import type { QMetaType } from '../../types/meta-type.js';
import { readVariant, withExactness, writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { QVariant } from '../../types/variant/variant.js';
import type { FrameChannel } from './channel.js';
import { describeRelatedClasses } from './class-description.js';
import type { Exports } from './exports.js';
import { Kind, detach, encodeWithId, encodeWords, ONE_WAY, readError, writeError, type Frame } from './frame.js';
import { readIndex, variantResultWriter } from './member-codecs.js';
import { ServedStreams } from './streams.js';

/** However much credit a peer gives, a producer gets no further ahead before other connections have had a turn. */
const MAX_CREDIT = 1024;

/** How long a peer may read nothing while its queued replies are over the limit. */
const STALL_MS = 2000;

const MAX_SLOT_NAME = 1024;

function writeNothing(): void {}

export class NativeCall extends IncomingCall {
  /** Encodes the result, or each item of a stream. The call's job sets this. */
  writeResult: (writer: StreamWriter, value: unknown) => void = writeNothing;
  /** How many items the caller has asked for, if the result is a stream. */
  credit = 0;
}

/**
 * Decodes the peer's requests for the dispatcher, and answers each exactly once. While the connection is congested,
 * requests and replies queue here and still count as in flight, so a demanding peer is slowed down rather than cut off.
 */
export class Incoming implements Responder<NativeCall> {
  readonly dispatcher: Dispatcher<NativeCall>;
  readonly streams: ServedStreams;

  private readonly limits: Limits;
  /** Calls whose slots still run, although the caller has cancelled and has been answered. */
  private readonly abandoned = new Set<NativeCall>();
  private readonly requests = new Queue<{ call: NativeCall; job: Job<NativeCall>; bytes: number }>();
  private requestBytes = 0;
  private readonly replies = new Queue<{ id: number; frame: Frame }>();
  private replyBytes = 0;
  private oneWayDone = 0;
  private stallTimer: Timer | undefined;

  constructor(
    private readonly channel: FrameChannel,
    private readonly exports: Exports,
    private readonly connection: Pick<PeerConnection, 'settings' | 'worker'>,
  ) {
    this.limits = channel.settings.limits;
    this.dispatcher = new Dispatcher(connection, this);
    this.streams = new ServedStreams(channel, (id, error) => this.errorFrame(id, error));
    this.serve(Kind.Call, (reader) => this.decodeCall(reader));
    this.serve(Kind.Invoke, (reader) => this.decodeInvoke(reader));
    this.serve(Kind.Write, (reader) => this.decodeWrite(reader));
    this.serve(Kind.Describe, (reader) => {
      const { metaObject } = exports.require(reader.uint32()).watcher.state.record;
      return (call) => ((call.writeResult = writeVariant), describeRelatedClasses(metaObject));
    });
    this.serve(Kind.Release, (reader) => {
      const [id, count] = [reader.uint32(), reader.uint32()];
      return () => exports.releaseId(id, count);
    });
    channel.on(Kind.Cancel, (reader) => this.cancel(reader.uint32(), readError(reader)));
    channel.on(Kind.Credit, (reader) => this.addCredit(reader.uint32(), reader.uint32()));
  }

  get queuedBytes(): number {
    return this.replyBytes + this.streams.backlogBytes;
  }

  /** Handles one kind of request. An error in decoding it, running it or encoding its result fails that request alone. */
  serve(kind: Kind, decode: (reader: StreamReader) => Job<NativeCall>): void {
    this.channel.on(kind, (reader) => {
      const bytes = reader.remaining;
      const call = this.begin(reader.uint32());
      let job: Job<NativeCall>;
      try {
        job = decode(reader);
      } catch (error) {
        return this.fail(call, error);
      }
      const mustWait = this.requests.size > 0 || (call.id !== ONE_WAY && this.channel.outbox.isCongested);
      if (!mustWait) return this.dispatcher.run(call, job);
      this.dispatcher.track(call);
      this.requests.push({ call, job, bytes });
      this.requestBytes += bytes;
      this.pumpRequests();
    });
  }

  succeed(call: NativeCall, result: unknown): void {
    if (!this.isAwaited(call)) return this.answer(call, undefined);
    this.answer(call, encodeWithId(Kind.Result, call.id, call.writeResult, this.channel.frameBytes, result));
  }

  stream(call: NativeCall, source: Stream): void {
    if (!this.isAwaited(call)) {
      discard(source);
      return this.answer(call, undefined);
    }
    const stream = this.streams.open(call, source);
    this.dispatcher.untrack(call);
    this.channel.sendMessage(encodeWords(Kind.Stream, call.id));
    this.dispatcher.finish();
    stream.pump();
  }

  fail(call: NativeCall, error: unknown): void {
    this.answer(call, call.isOver ? undefined : this.errorFrame(call.id, error));
  }

  /** Resumes the replies, requests and streams that waited for the peer to read. */
  pump(): void {
    while (this.replies.size > 0 && !this.channel.outbox.isCongested) {
      const { id, frame } = this.replies.shift()!;
      this.replyBytes -= frame.length;
      this.sendReply(id, frame);
    }
    this.pumpRequests();
    this.streams.pump();
  }

  /** Requests that came before the peer's Close still run, though nobody will read their replies. */
  runQueued(): void {
    for (const { call, job } of this.requests.takeAll()) {
      if (call.isOver) continue;
      this.dispatcher.untrack(call);
      this.dispatcher.run(call, job);
    }
  }

  connectionLost(reason: QMetaError): void {
    const gone = new QMetaError('CONNECTION_CLOSED', `The caller is gone. ${reason.message}`, { cause: reason });
    this.requests.takeAll();
    this.replies.takeAll();
    this.replyBytes = 0;
    clearTimeout(this.stallTimer);
    for (const stream of [...this.streams.byId.values()]) stream.close(gone);
    this.dispatcher.connectionLost(reason, gone);
  }

  private begin(id: number): NativeCall {
    const { dispatcher, limits } = this;
    if (dispatcher.find(id) !== undefined || this.streams.byId.has(id))
      throw protocolError(`The request id ${id} is in use.`);
    dispatcher.begin();
    if (dispatcher.inFlight > limits.calls)
      throw limitError(`More than ${limits.calls} calls were in flight at once`, 'calls');
    return new NativeCall(this.connection.worker, id, this.channel.takeReferences());
  }

  private decodeCall(reader: StreamReader): Job<NativeCall> {
    const name = reader.string().slice(0, MAX_SLOT_NAME);
    const { needsExact } = this.dispatcher.receivers.candidatesFor(name);
    const args: unknown[] = [];
    const sentAs: QMetaType[] = [];
    for (let left = reader.count(); left > 0; left--) {
      const isExact = needsExact[args.length] === true;
      const arg = isExact ? withExactness(reader, true, () => readVariant(reader)) : readVariant(reader);
      args.push(isExact ? new QVariant(arg) : arg.data);
      sentAs.push(arg.type);
    }
    return (call) => {
      const matches = this.dispatcher.receivers.match(name, args, sentAs);
      call.writeResult = variantResultWriter(matches[0]!.method);
      return this.dispatcher.dispatchToAll(call, matches);
    };
  }

  private decodeInvoke(reader: StreamReader): Job<NativeCall> {
    const { watcher, handle } = this.exports.require(reader.uint32());
    const codec = handle.codecs.methodCodecs[readIndex(reader, handle.codecs.methods)]!;
    const { method } = codec;
    if (method.isSignal())
      throw new QMetaError('NO_SUCH_SLOT', `${method.subject} is a signal, which only its owner emits.`);
    const args = codec.readArguments(reader);
    return (call) => {
      call.writeResult = codec.writeResult;
      return this.dispatcher.dispatch(call, { kind: 'call', state: watcher.state, method, args });
    };
  }

  private decodeWrite(reader: StreamReader): Job<NativeCall> {
    const { watcher, handle } = this.exports.require(reader.uint32());
    const index = readIndex(reader, handle.codecs.properties);
    const property = handle.codecs.properties[index]!;
    const value = handle.codecs.propertyCodecs[index]!.read(reader);
    return (call) => {
      const cell = watcher.state.cellOf(property);
      const { version } = cell;
      try {
        return this.dispatcher.dispatch(call, { kind: 'write', state: watcher.state, property, value });
      } finally {
        // The writer may have modified its copy of the value in place, so it needs the owner's value even if unchanged.
        if (cell.version === version) this.exports.resend(watcher, index);
      }
    };
  }

  private isAwaited(call: NativeCall): boolean {
    return call.id !== ONE_WAY && !call.isOver && this.channel.closeReason === undefined;
  }

  private pumpRequests(): void {
    while (
      this.requests.size > 0 &&
      (!this.channel.outbox.isCongested || this.requestBytes > this.limits.queuedBytes)
    ) {
      const { call, job, bytes } = this.requests.shift()!;
      this.requestBytes -= bytes;
      if (!call.isOver) this.dispatcher.run(call, job);
    }
  }

  /** @param frame - None for a one-way request that succeeded. */
  private answer(call: NativeCall, frame: Frame | undefined): void {
    if (call.isOver) return void this.abandoned.delete(call);
    this.dispatcher.untrack(call);
    if (this.channel.closeReason !== undefined) return;
    call.releaseReferences();
    if (frame === undefined || (this.replies.size === 0 && !this.channel.outbox.isCongested))
      return this.sendReply(call.id, frame);
    this.replies.push({ id: call.id, frame: detach(frame) });
    this.replyBytes += frame.length;
    this.watchForStall();
  }

  private sendReply(id: number, frame: Frame | undefined): void {
    const { channel } = this;
    try {
      if (frame !== undefined) channel.sendMessage(frame);
    } catch (error) {
      channel.sendMessage(this.errorFrame(id, error));
    }
    if (id === ONE_WAY && this.oneWayDone++ === 0) {
      queueMicrotask(() => {
        channel.send(encodeWords(Kind.Done, this.oneWayDone));
        this.oneWayDone = 0;
      });
    }
    this.dispatcher.finish();
  }

  private errorFrame(id: number, error: unknown): Frame {
    this.dispatcher.logError(error);
    return encodeWithId(Kind.Error, id, (writer) => writeError(writer, error, this.channel.settings.exposeStacks));
  }

  private watchForStall(): void {
    if (this.stallTimer !== undefined || this.replyBytes <= this.limits.queuedBytes) return;
    const { confirmedBytes } = this.channel.outbox;
    this.stallTimer = startTimer(() => {
      this.stallTimer = undefined;
      if (this.channel.outbox.confirmedBytes === confirmedBytes) this.channel.enforceQueueLimit(this.replyBytes);
      this.watchForStall();
    }, STALL_MS);
  }

  private cancel(id: number, reason: QMetaError): void {
    const stream = this.streams.byId.get(id);
    if (stream !== undefined) return stream.finish({ error: reason }, reason);
    const call = this.dispatcher.find(id);
    call?.abort(reason);
    // With this many abandoned calls, the answer waits for the slot. Cancelling would otherwise bypass the limit.
    if (call === undefined || (call.isStarted && this.abandoned.size >= this.limits.calls)) return;
    if (call.isStarted) this.abandoned.add(call);
    this.fail(call, reason);
  }

  /** Credit may arrive before the slot has returned its stream, or for a call that returns none. */
  private addCredit(id: number, items: number): void {
    const stream = this.streams.byId.get(id);
    const call = stream?.call ?? this.dispatcher.find(id);
    if (call !== undefined) call.credit = Math.min(MAX_CREDIT, call.credit + items);
    stream?.pump();
  }
}

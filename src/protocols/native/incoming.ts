import { QMetaError } from '../../support/error.js';
import { Queue } from '../../support/queue.js';
import { isThenable } from '../../support/values.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { Limits } from '../../remote/options.js';
import { encodeWords, type Frame } from './frame.js';
import { Kind, limitError, ONE_WAY, protocolError, readError } from './messages.js';
import type { Session } from './session.js';
import { IncomingCall, type Answer, type Job } from '../../remote/calls/dispatcher.js';
import { discard, isStream, type Stream } from '../../remote/calls/producers.js';
import { Replies } from './replies.js';
import { ServedStream, type Ending } from './served-stream.js';

/** However much credit a peer gives, a producer gets no further ahead before other connections have had a turn. */
const MAX_CREDIT = 1024;

/** Runs the requests that the peer makes, and answers each exactly once. */
export class Incoming {
  /** Requests that count against our limit: those that wait, run, or have a reply that has not left. */
  inFlight = 0;
  readonly streams = new Map<number, ServedStream>();

  private readonly limits: Limits;
  private readonly replies: Replies;
  /** Those that wait or run. A one-way request has no id, and is its own key. */
  private readonly calls = new Map<number | IncomingCall, IncomingCall>();
  /** Slots that still run for a caller who has cancelled and has been answered. */
  private readonly abandoned = new Set<IncomingCall>();
  /** Not started while the peer is behind in reading, as their replies would only pile up. */
  private readonly parked = new Queue<{ call: IncomingCall; job: Job; bytes: number }>();
  private parkedBytes = 0;
  private readonly backlogs = { bytes: 0 };
  private readonly onIdle: (() => void)[] = [];

  constructor(private readonly session: Session) {
    const { channel } = session;
    this.limits = channel.settings.limits;
    this.replies = new Replies(session, () => this.leaveFlight());
    channel.on(Kind.Cancel, (reader) => this.cancel(reader.uint32(), readError(reader)));
    channel.on(Kind.Credit, (reader) => this.addCredit(reader.uint32(), reader.uint32()));
  }

  get queuedBytes(): number {
    return this.replies.heldBytes + this.backlogs.bytes;
  }

  /** Whatever goes wrong in reading a request, running it or writing its result fails that request alone. */
  serve(kind: Kind, read: (reader: StreamReader) => Job): void {
    this.session.channel.on(kind, (reader) => {
      const bytes = reader.remaining;
      const call = this.admit(reader.uint32());
      let job: Job;
      try {
        job = read(reader);
      } catch (error) {
        return this.fail(call, error);
      }
      const mustWait = this.parked.size > 0 || (call.id !== ONE_WAY && this.session.channel.outbox.isCongested);
      if (!mustWait) return this.run(call, job);
      this.track(call);
      this.parked.push({ call, job, bytes });
      this.parkedBytes += bytes;
      this.runParked();
    });
  }

  /** Resolves once no request is in flight, or the connection has ended. */
  whenIdle(): Promise<void> {
    return new Promise((resolve) => (this.inFlight <= 0 ? resolve() : this.onIdle.push(resolve)));
  }

  /** Goes on with what waited for the peer to read. */
  pump(): void {
    this.replies.pump();
    this.runParked();
    // Each goes to the back as it is served, so that no stream takes all the room every time.
    for (const [id, stream] of [...this.streams]) {
      if (!this.session.channel.outbox.isBelowWindow) break;
      if (this.streams.delete(id)) this.streams.set(id, stream);
      stream.pump();
    }
  }

  /** What came before the peer's Close still counts, though nobody will read its replies. */
  runRemaining(): void {
    for (const { call, job } of this.parked.takeAll()) {
      if (call.isOver) continue;
      this.forget(call);
      this.run(call, job);
    }
  }

  end(reason: QMetaError): void {
    const gone = new QMetaError('CONNECTION_CLOSED', `The caller is gone. ${reason.message}`, { cause: reason });
    this.parked.takeAll();
    this.replies.end();
    for (const stream of [...this.streams.values()]) this.closeStream(stream, gone);
    for (const call of [...this.calls.values()]) {
      this.forget(call);
      call.abort(gone);
    }
    this.inFlight = 0;
    for (const resolve of this.onIdle.splice(0)) resolve();
  }

  private admit(id: number): IncomingCall {
    if (this.calls.has(id) || this.streams.has(id)) throw protocolError(`The request id ${id} is in use.`);
    if (++this.inFlight > this.limits.calls) {
      throw limitError(`More than ${this.limits.calls} calls were in flight at once`, 'calls');
    }
    return new IncomingCall(id, this.session.worker, this.session.imports.takeGrants());
  }

  private runParked(): void {
    const { outbox } = this.session.channel;
    while (this.parked.size > 0 && (!outbox.isCongested || this.parkedBytes > this.limits.queuedBytes)) {
      const { call, job, bytes } = this.parked.shift()!;
      this.parkedBytes -= bytes;
      if (!call.isOver) this.run(call, job);
    }
  }

  private run(call: IncomingCall, job: Job): void {
    call.isStarted = true;
    try {
      const { result, write } = call.enter(job);
      if (!isThenable(result)) return this.succeed(call, result, write);
      this.track(call);
      Promise.resolve(result)
        .then((value) => this.succeed(call, value, write))
        .catch((error) => this.fail(call, error));
    } catch (error) {
      this.fail(call, error);
    }
  }

  private succeed(call: IncomingCall, value: unknown, write: Answer['write']): void {
    if (call.id === ONE_WAY || call.isOver || this.session.channel.closeReason !== undefined) {
      discard(value);
      return this.answer(call, undefined);
    }
    if (isStream(value)) return this.openStream(call, value, write);
    this.answer(call, this.session.encode(Kind.Result, call.id, write, value));
  }

  private fail(call: IncomingCall, error: unknown): void {
    this.answer(call, call.isOver ? undefined : this.replies.errorFrame(call.id, error));
  }

  private answer(call: IncomingCall, frame: Frame | undefined): void {
    if (call.isOver) return void this.abandoned.delete(call);
    this.forget(call);
    if (this.session.channel.closeReason !== undefined) return;
    call.settleObjects(false);
    this.replies.send(call.id, frame);
  }

  private track(call: IncomingCall): void {
    const { closeReason } = this.session.channel;
    if (closeReason !== undefined) call.abort(closeReason);
    else this.calls.set(call.id === ONE_WAY ? call : call.id, call);
  }

  private forget(call: IncomingCall): void {
    call.isOver = true;
    this.calls.delete(call.id === ONE_WAY ? call : call.id);
  }

  private leaveFlight(): void {
    if (--this.inFlight === 0 && this.onIdle.length > 0) for (const resolve of this.onIdle.splice(0)) resolve();
  }

  private cancel(id: number, reason: QMetaError): void {
    const stream = this.streams.get(id);
    if (stream !== undefined) return this.endStream(stream, { error: reason }, reason);
    const call = this.calls.get(id);
    call?.abort(reason);
    // Past this many, the answer waits for the slot, or cancelling would be a way round the limit.
    if (call === undefined || (call.isStarted && this.abandoned.size >= this.limits.calls)) return;
    if (call.isStarted) this.abandoned.add(call);
    this.fail(call, reason);
  }

  /** Credit may come before the slot has returned its stream, or for a call that is none. */
  private addCredit(id: number, items: number): void {
    const stream = this.streams.get(id);
    const call = stream?.call ?? this.calls.get(id);
    if (call !== undefined) call.credit = Math.min(MAX_CREDIT, call.credit + items);
    stream?.pump();
  }

  private openStream(call: IncomingCall, source: Stream, write: Answer['write']): void {
    if (this.streams.size >= this.limits.streams) {
      discard(source);
      throw limitError(`${this.limits.streams} streams are open already. Unsubscribe from one`, 'streams');
    }
    const finish = (ending: Ending): void => this.endStream(stream, ending);
    const stream = new ServedStream(this.session, call, source, write, this.backlogs, finish);
    this.calls.delete(call.id);
    this.streams.set(call.id, stream);
    this.session.exports.send(encodeWords(Kind.Stream, call.id));
    this.leaveFlight();
    stream.pump();
  }

  private endStream(stream: ServedStream, ending: Ending, abortReason?: QMetaError): void {
    const { id, isOver } = stream.call;
    if (isOver) return;
    this.closeStream(stream, abortReason);
    this.session.exports.send(
      'error' in ending ? this.replies.errorFrame(id, ending.error) : encodeWords(Kind.End, id),
    );
  }

  private closeStream(stream: ServedStream, abortReason: QMetaError | undefined): void {
    stream.call.isOver = true;
    this.streams.delete(stream.call.id);
    if (abortReason !== undefined) stream.call.abort(abortReason);
    stream.stop();
  }
}

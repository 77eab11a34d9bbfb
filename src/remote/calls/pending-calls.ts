// The requests that this end has made and that still await an answer, in any protocol.
import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { setHoldsProcess, startTimer, type Timer } from '../../support/timers.js';
import { CallError, closedError, protocolError, type CallOutcome } from '../errors.js';
import type { CallOptions } from '../options.js';
import { Reply, type ReceivedReferences, type Sink, type Streamable } from './reply.js';

/** For errors: "The `verb` of `member`". */
export interface Subject {
  readonly verb: string;
  readonly member: string;
}

/** @typeParam Source - A protocol's form of a result before it is decoded. */
export interface OutgoingRequest<Source> extends Subject {
  /** Reads the result, or an item of the stream. */
  readonly read: (source: Source) => unknown;
  /** For a call of a replica's slot: the replica's `OwnerLink`. */
  readonly target?: object;
  /** Runs synchronously, in the order of the messages, unlike a promise's callbacks. */
  readonly onSettled?: () => void;
}

export function subjectOf({ verb, member }: Subject): string {
  return `The ${verb} of ${member}`;
}

/** What a call needs from its connection. */
export interface CallTransport {
  readonly service: string;
  readonly timeout: number;
  sendCredit(id: number, items: number): void;
  /** @param isSent - If false, the call must be taken out of the send queue. */
  cancel(id: number, reason: unknown, isSent: boolean): void;
}

const UNREAD = Symbol();

/** One request to the peer, until its result or the end of its stream. The call settles exactly once. */
export class OutgoingCall<Source, Message = never> implements Streamable {
  readonly reply: Reply;
  /** The caller has been given the outcome. Messages about the call may still arrive. */
  isOver = false;
  isStream = false;
  deadline: number;

  private readonly startedAt = performance.now();
  private readonly timeout: number;
  private resolve!: (value: unknown) => void;
  private reject!: (error: unknown) => void;
  private readonly stopListening: (() => void) | undefined;
  private sink: Sink | undefined;
  private window = 0;
  /** How many items the peer may still send, and how many were consumed since it was last sent credit. */
  private credit = 0;
  private consumedItems = 0;
  private isUnwantedAsStream = false;

  /** @param unsent - The encoded request, for as long as it is queued. */
  constructor(
    readonly id: number,
    readonly request: OutgoingRequest<Source>,
    public unsent: Message | undefined,
    private readonly transport: CallTransport,
    { timeout = transport.timeout, signal }: CallOptions,
  ) {
    this.timeout = timeout;
    this.deadline = this.startedAt + timeout;
    this.reply = new Reply((resolve, reject) => ((this.resolve = resolve), (this.reject = reject)), this);
    this.stopListening = signal && onAbort(signal, () => this.cancel(abortError(request, signal)));
  }

  markSent(): void {
    this.unsent = undefined;
    if (this.credit > 0) this.transport.sendCredit(this.id, this.credit);
  }

  receiveResult(source: Source, references: ReceivedReferences | undefined): void {
    const value = this.read(source, references);
    if (value === UNREAD) return;
    references?.keep();
    this.end();
    this.resolve(value);
  }

  openStream(): void {
    this.isStream = true;
    if (this.isOver) return;
    if (this.sink !== undefined) this.deadline = Infinity;
    this.resolve(this.reply.stream());
    if (this.isUnwantedAsStream) this.detach();
  }

  receiveItem(source: Source, references: ReceivedReferences | undefined): void {
    if (this.credit-- === 0) throw protocolError('A stream sent an item that it had no credit for.');
    const value = this.read(source, references);
    if (value !== UNREAD) this.sink!.next(value, references);
  }

  endStream(): void {
    if (this.end()) this.sink?.complete();
  }

  fail(cause: unknown, outcome: CallOutcome): void {
    if (!this.end()) return;
    const elapsedMs = Math.round(performance.now() - this.startedAt);
    const error = new CallError(cause, {
      outcome,
      service: this.transport.service,
      member: this.request.member,
      elapsedMs,
    });
    if (this.isStream) return this.sink?.error(error);
    this.reject(error);
    this.reply.reportIfUnhandled(error);
  }

  /** A slot's stream completes when its replica closes, as the streams of `observe` do. */
  completeEarly(): void {
    if (this.isOver) return;
    this.sink?.complete();
    this.detach();
  }

  connectionLost(reason: QMetaError, isOrderly: boolean): void {
    if (isOrderly && (this.isStream || this.sink?.expectsStream === true)) this.sink?.complete();
    const isSent = this.unsent === undefined;
    const what = this.isStream ? 'was cut off' : isSent ? 'got no reply' : 'was not sent';
    this.fail(closedError(`${subjectOf(this.request)} ${what}`, reason), isSent ? 'unknown' : 'not-sent');
  }

  expire(): void {
    const what = this.unsent === undefined ? 'got no reply' : 'could not be sent, as the peer was busy,';
    const message = `${subjectOf(this.request)} on '${this.transport.service}' ${what} within ${this.timeout} ms.`;
    this.cancel(new QMetaError('TIMEOUT', message));
  }

  attach(sink: Sink, window: number): void {
    if (this.isOver) return;
    [this.sink, this.window] = [sink, window];
    if (this.isStream) this.deadline = Infinity;
    this.addCredit(window);
  }

  consumed(): void {
    if (++this.consumedItems < this.window / 2 || this.isOver) return;
    this.addCredit(this.consumedItems);
    this.consumedItems = 0;
  }

  detach(): void {
    if (!this.isStream && this.sink?.expectsStream === false) this.isUnwantedAsStream = true;
    else if (!this.isOver) this.cancel(new QMetaError('ABORTED', `${subjectOf(this.request)} was unsubscribed from.`));
  }

  private addCredit(items: number): void {
    this.credit += items;
    if (this.unsent === undefined) this.transport.sendCredit(this.id, items);
  }

  private read(source: Source, references: ReceivedReferences | undefined): unknown {
    try {
      if (!this.isOver) return this.request.read(source);
      references?.release();
    } catch (error) {
      references?.release();
      if (this.isStream) this.cancel(error, 'failed');
      else this.fail(error, 'failed');
    }
    return UNREAD;
  }

  private cancel(reason: unknown, outcome: CallOutcome = 'unknown'): void {
    if (this.isOver) return;
    const isSent = this.unsent === undefined;
    this.transport.cancel(this.id, reason, isSent);
    this.fail(reason, isSent ? outcome : 'not-sent');
  }

  /** @returns False if the call had already ended. */
  private end(): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    this.deadline = Infinity;
    this.stopListening?.();
    this.request.onSettled?.();
    return true;
  }
}

function abortError(request: Subject, { reason }: AbortSignal): QMetaError {
  return new QMetaError('ABORTED', `${subjectOf(request)} was aborted.`, { cause: reason });
}

/** Throws if the connection is closing, or if the caller has aborted already. */
export function assertSendable(request: Subject, closeReason: QMetaError | undefined, signal?: AbortSignal): void {
  if (closeReason !== undefined) throw closedError(`${subjectOf(request)} was not sent`, closeReason);
  if (signal?.aborted === true) throw abortError(request, signal);
}

/** Spaces out the scans for expired calls, so that they take a small share of the time however many calls there are. */
const CALLS_PER_MS = 500;

const MIN_SLOTS = 16;

/** An empty table that has grown past this size is reallocated. */
const MAX_IDLE_SLOTS = 4096;

/**
 * Calls by id. The table picks the ids, so that each call has its own slot in an array. A Map with such a high turnover
 * would keep deleted entries alive for the garbage collector to copy.
 */
export class CallTable<Call extends { readonly id: number }> {
  size = 0;
  private slots = emptySlots<Call>(MIN_SLOTS);
  private lastId = 0;

  /** The next id that `add` can take. Ids are positive in 32 signed bits. */
  nextId(): number {
    do this.lastId = (this.lastId % 0x7fffffff) + 1;
    while (this.slots[this.slotOf(this.lastId)] !== undefined);
    return this.lastId;
  }

  add(call: Call): void {
    // The slot may be occupied if other calls were made while this call was being encoded.
    while (this.size * 2 >= this.slots.length || this.slots[this.slotOf(call.id)] !== undefined) this.grow();
    this.slots[this.slotOf(call.id)] = call;
    this.size++;
  }

  get(id: number): Call | undefined {
    const call = this.slots[this.slotOf(id)];
    return call?.id === id ? call : undefined;
  }

  delete(id: number): void {
    if (this.get(id) === undefined) return;
    this.slots[this.slotOf(id)] = undefined;
    if (--this.size === 0 && this.slots.length > MAX_IDLE_SLOTS) this.clear();
  }

  clear(): void {
    this.slots = emptySlots(MIN_SLOTS);
    this.size = 0;
  }

  /** Oldest first. */
  values(): Call[] {
    const age = ({ id }: Call): number => (this.lastId - id) & 0x7fffffff;
    return this.slots.filter((call) => call !== undefined).sort((a, b) => age(b) - age(a));
  }

  private slotOf(id: number): number {
    return id & (this.slots.length - 1);
  }

  private grow(): void {
    const { slots } = this;
    this.slots = emptySlots(slots.length * 2);
    for (const call of slots) if (call !== undefined) this.slots[this.slotOf(call.id)] = call;
  }
}

function emptySlots<Call>(count: number): (Call | undefined)[] {
  return new Array<Call | undefined>(count).fill(undefined);
}

/** A connection's unanswered calls. They share one timer, so a call that is answered in time costs one comparison. */
export class PendingCalls<Call extends OutgoingCall<never, unknown>> extends CallTable<Call> {
  private timer: Timer | undefined;
  private dueAt = Infinity;

  override add(call: Call): void {
    super.add(call);
    if (call.deadline < this.dueAt) this.wakeAt(call.deadline);
    else if (this.size === 1) setHoldsProcess(this.timer, true);
  }

  override delete(id: number): void {
    super.delete(id);
    if (this.size === 0) setHoldsProcess(this.timer, false);
  }

  /** @param isOrderly - This end closed the connection on purpose, or the object was destroyed. Streams then complete. */
  connectionLost(reason: QMetaError, isOrderly: boolean): void {
    this.wakeAt(Infinity);
    const calls = this.values();
    this.clear();
    for (const call of calls) call.connectionLost(reason, isOrderly);
  }

  private wakeAt(time: number): void {
    clearTimeout(this.timer);
    this.dueAt = time;
    this.timer = startTimer(() => this.expireDue(), Math.max(1, Math.ceil(time - performance.now())));
  }

  private expireDue(): void {
    const now = performance.now();
    for (const call of this.values()) if (call.deadline <= now) call.expire();
    // A second scan, as the handler of a timeout may have made another call.
    let next = Infinity;
    for (const call of this.values()) next = Math.min(next, call.deadline);
    this.wakeAt(this.size === 0 ? Infinity : Math.max(next, now + this.size / CALLS_PER_MS));
  }
}

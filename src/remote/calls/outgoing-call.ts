import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import type { CallOptions } from '../options.js';
import type { Frame } from '../../protocols/native/frame.js';
import { protocolError } from '../../protocols/native/messages.js';
import type { Grants } from '../../protocols/native/imports.js';
import { CallError, closedError, type CallOutcome } from './call-error.js';
import { Reply, type Sink, type Streamable } from './reply.js';

/** For errors: "The `verb` of `member`". */
export interface Subject {
  readonly verb: string;
  readonly member: string;
}

/** @typeParam Source - What a protocol has of a result before it is read. */
export interface Expectation<Source> extends Subject {
  /** Reads the result, or an item of the stream. */
  readonly read: (source: Source) => unknown;
  /** The replica's link, for a call of its slot. */
  readonly target?: object;
  /** Runs in the order of the messages, which a promise's callbacks would not. */
  readonly onSettled?: () => void;
}

export function subjectOf({ verb, member }: Subject): string {
  return `The ${verb} of ${member}`;
}

/** What a call needs from the connection that it is on. */
export interface CallSite {
  readonly service: string;
  readonly timeout: number;
  sendCredit(id: number, items: number): void;
  /** @param isSent - If not, the call is to be withdrawn. */
  cancel(id: number, reason: unknown, isSent: boolean): void;
}

const UNREAD = Symbol();

/** One request of ours, from its making to its result or the end of its stream. It settles exactly once. */
export class OutgoingCall<Source> implements Streamable {
  readonly reply: Reply;
  /** The caller has heard the last of it. Frames for it may still be on their way. */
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
  /** Items that the peer may still send, and those that were consumed since it was last told. */
  private credit = 0;
  private spent = 0;
  private isUnwantedAsStream = false;

  /** @param frame - Kept until it is sent. */
  constructor(
    readonly id: number,
    readonly question: Expectation<Source>,
    public frame: Frame | undefined,
    private readonly site: CallSite,
    { timeout = site.timeout, signal }: CallOptions,
  ) {
    this.timeout = timeout;
    this.deadline = this.startedAt + timeout;
    this.reply = new Reply((resolve, reject) => ((this.resolve = resolve), (this.reject = reject)), this);
    this.stopListening = signal && onAbort(signal, () => this.cancel(abortError(question, signal)));
  }

  markSent(): void {
    this.frame = undefined;
    if (this.credit > 0) this.site.sendCredit(this.id, this.credit);
  }

  takeResult(source: Source, grants: Grants | undefined): void {
    const value = this.read(source, grants);
    if (value === UNREAD) return;
    grants?.keep();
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

  takeItem(source: Source, grants: Grants | undefined): void {
    if (this.credit-- === 0) throw protocolError('A stream sent an item that it had no credit for.');
    const value = this.read(source, grants);
    if (value !== UNREAD) this.sink!.next(value, grants);
  }

  endStream(): void {
    if (this.end()) this.sink?.complete();
  }

  fail(cause: unknown, outcome: CallOutcome): void {
    if (!this.end()) return;
    const elapsedMs = Math.round(performance.now() - this.startedAt);
    const error = new CallError(cause, {
      outcome,
      service: this.site.service,
      member: this.question.member,
      elapsedMs,
    });
    if (this.isStream) return this.sink?.error(error);
    this.reject(error);
    this.reply.reportIfUnheard(error);
  }

  /** Like the streams of `observe`, those of slots complete with their replica. */
  completeEarly(): void {
    if (this.isOver) return;
    this.sink?.complete();
    this.detach();
  }

  lose(reason: QMetaError, isOrderly: boolean): void {
    if (isOrderly && (this.isStream || this.sink?.expectsStream === true)) this.sink?.complete();
    const isSent = this.frame === undefined;
    const what = this.isStream ? 'was cut off' : isSent ? 'got no reply' : 'was not sent';
    this.fail(closedError(`${subjectOf(this.question)} ${what}`, reason), isSent ? 'unknown' : 'not-sent');
  }

  expire(): void {
    const what = this.frame === undefined ? 'got no reply' : 'could not be sent, as the peer was busy,';
    const message = `${subjectOf(this.question)} on '${this.site.service}' ${what} within ${this.timeout} ms.`;
    this.cancel(new QMetaError('TIMEOUT', message));
  }

  attach(sink: Sink, window: number): void {
    if (this.isOver) return;
    [this.sink, this.window] = [sink, window];
    if (this.isStream) this.deadline = Infinity;
    this.grant(window);
  }

  consumed(): void {
    if (++this.spent < this.window / 2 || this.isOver) return;
    this.grant(this.spent);
    this.spent = 0;
  }

  detach(): void {
    if (!this.isStream && this.sink?.expectsStream === false) this.isUnwantedAsStream = true;
    else if (!this.isOver) this.cancel(new QMetaError('ABORTED', `${subjectOf(this.question)} was unsubscribed from.`));
  }

  private grant(items: number): void {
    this.credit += items;
    if (this.frame === undefined) this.site.sendCredit(this.id, items);
  }

  private read(source: Source, grants: Grants | undefined): unknown {
    try {
      if (!this.isOver) return this.question.read(source);
      grants?.drop();
    } catch (error) {
      grants?.drop();
      if (this.isStream) this.cancel(error, 'failed');
      else this.fail(error, 'failed');
    }
    return UNREAD;
  }

  private cancel(reason: unknown, outcome: CallOutcome = 'unknown'): void {
    if (this.isOver) return;
    const isSent = this.frame === undefined;
    this.site.cancel(this.id, reason, isSent);
    this.fail(reason, isSent ? outcome : 'not-sent');
  }

  /** @returns Whether it had not ended before. */
  private end(): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    this.deadline = Infinity;
    this.stopListening?.();
    this.question.onSettled?.();
    return true;
  }
}

export function abortError(request: Subject, { reason }: AbortSignal): QMetaError {
  return new QMetaError('ABORTED', `${subjectOf(request)} was aborted.`, { cause: reason });
}

// What a remote call returns. A declaration does not say whether a slot streams, and the caller may have only its
// type, so a reply is a promise that can also be subscribed to and iterated.
import { from, mergeMap, Observable, of, type Subscriber } from 'rxjs';
import { Queue } from '../../support/queue.js';
import { reportError } from '../../support/report.js';
import { nextTurn } from '../../support/timers.js';
import { defineHidden, member } from '../../support/values.js';

/** The object references in one message. Each must be kept once user code has seen it, or else released. */
export interface ReceivedReferences {
  keep(): void;
  release(): void;
}

/** The items of a slot that returns an Observable or an async iterable. `for await` applies back-pressure. */
export interface RemoteStream<T> extends Observable<T>, AsyncIterable<T> {}

/** How many items may be in flight. A subscriber consumes each item at once, whereas a loop may be slow. */
const SUBSCRIBER_WINDOW = 256;
const ITERATOR_WINDOW = 16;

export interface Sink {
  /** False if the consumer accepts a plain result as well. */
  readonly expectsStream: boolean;
  next(item: unknown, references?: ReceivedReferences): void;
  error(error: unknown): void;
  complete(): void;
}

/** A call that may turn out to be a stream. */
export interface Streamable {
  readonly isStream: boolean;
  readonly isOver: boolean;
  attach(sink: Sink, window: number): void;
  consumed(): void;
  detach(): void;
}

/** Attaches a sink to a call, and returns the call unless it failed before being sent. */
type Open = (sink: Sink, window: number) => Streamable | undefined;

function subscribe(open: Open, subscriber: Subscriber<unknown>, expectsStream: boolean): () => void {
  const call = open(
    {
      expectsStream,
      next(item, references) {
        references?.keep();
        subscriber.next(item);
        call?.consumed();
      },
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    },
    SUBSCRIBER_WINDOW,
  );
  return () => call?.detach();
}

function iterate(open: Open): AsyncIterableIterator<unknown> {
  const items = new Queue<{ item: unknown; references: ReceivedReferences | undefined }>();
  const readers = new Queue<{ resolve(result: IteratorResult<unknown>): void; reject(error: unknown): void }>();
  let ending: { error?: unknown } | undefined;
  const deliver = (): void => {
    while (readers.size > 0 && (items.size > 0 || ending !== undefined)) {
      const [reader, next] = [readers.shift()!, items.shift()];
      if (next !== undefined) {
        next.references?.keep();
        call?.consumed();
        reader.resolve({ done: false, value: next.item });
      } else {
        if ('error' in ending!) reader.reject(ending.error);
        else reader.resolve({ done: true, value: undefined });
        ending = {};
      }
    }
  };
  const call = open(
    {
      expectsStream: true,
      next: (item, references) => (items.push({ item, references }), deliver()),
      error: (error) => ((ending ??= { error }), deliver()),
      complete: () => ((ending ??= {}), deliver()),
    },
    ITERATOR_WINDOW,
  );
  return {
    next: () => new Promise((resolve, reject) => (readers.push({ resolve, reject }), deliver())),
    return(value: unknown) {
      ending = {};
      for (const { references } of items.takeAll()) references?.release();
      call?.detach();
      deliver();
      return Promise.resolve({ done: true, value });
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function streamOf(open: Open): RemoteStream<unknown> {
  const observable = new Observable((subscriber) => subscribe(open, subscriber, true));
  return Object.assign(observable, { [Symbol.asyncIterator]: () => iterate(open) });
}

export class Reply extends Promise<unknown> {
  static {
    const prototype: object = this.prototype;
    // `await` and `then` both read `constructor` first. Given Promise, they take their fast paths, and derive plain promises.
    Object.defineProperty(prototype, 'constructor', {
      get(this: object) {
        if (#isAwaited in this) this.#isAwaited = true;
        return Promise;
      },
    });
    for (const key of ['subscribe', 'pipe', 'lift', 'forEach', 'toPromise', Symbol.asyncIterator]) {
      defineHidden(prototype, key, function (this: Reply, ...args: unknown[]) {
        const stream = this.stream();
        return (member(stream, key) as (...args: unknown[]) => unknown).apply(stream, args);
      });
    }
    defineHidden(prototype, Symbol.observable ?? '@@observable', function (this: Reply) {
      return this.#forOperators();
    });
  }

  readonly #call: Streamable | undefined;
  #callAgain: (() => Reply) | undefined;
  #hasSink = false;
  #isAwaited = false;

  constructor(start: (resolve: (value: unknown) => void, reject: (error: unknown) => void) => void, call?: Streamable) {
    super(start);
    this.#call = call;
  }

  /** Makes a call. Whatever `call` throws rejects the reply, and a stream's later subscribers each call again. */
  static from(call: () => Reply): Reply {
    let reply: Reply;
    try {
      reply = call();
    } catch (error) {
      reply = new Reply((_, reject) => reject(error));
      reply.reportIfUnhandled(error);
    }
    reply.#callAgain = call;
    return reply;
  }

  /** A stream that makes its call only when it is subscribed to. */
  static deferred(call: () => Reply): RemoteStream<unknown> {
    return streamOf((sink, window) => Reply.from(call).#open(sink, window));
  }

  /** Call on rejection. The reply may still be subscribed to as a stream, so it must not be an unhandled rejection. */
  reportIfUnhandled(error: unknown): void {
    if (this.#isAwaited) return;
    this.catch(() => undefined);
    this.#isAwaited = false;
    nextTurn(() => this.#isAwaited || reportError(error));
  }

  stream(): RemoteStream<unknown> {
    return streamOf((sink, window) => this.#open(sink, window));
  }

  #open(sink: Sink, window: number): Streamable | undefined {
    const call = this.#call;
    if (this.#hasSink || (call?.isStream === true && call.isOver))
      return Reply.from(this.#callAgain!).#open(sink, window);
    this.#hasSink = true;
    call?.attach(sink, window);
    this.then(
      (value) => call?.isStream !== true && (sink.next(value), sink.complete()),
      (error) => sink.error(error),
    );
    return call;
  }

  /** `from` and `switchMap` take promises too. They must neither cancel nor repeat a call that is not a stream. */
  #forOperators(): Observable<unknown> {
    return new Observable((subscriber) => {
      if (!this.#hasSink) return subscribe((sink, window) => this.#open(sink, window), subscriber, false);
      const outcome = mergeMap((value) => (this.#call?.isStream === true ? this.stream() : of(value)));
      return from(this.then()).pipe(outcome).subscribe(subscriber);
    });
  }
}

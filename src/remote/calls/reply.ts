// What a remote call returns. A declaration does not say whether a slot streams, and the caller may have only its
// type, so a reply is a promise that can also be subscribed to and iterated.
import { from, mergeMap, Observable, of, type Subscriber } from 'rxjs';
import { Queue } from '../../support/queue.js';
import { reportError } from '../../support/report.js';
import { nextTurn } from '../../support/timers.js';
import { defineHidden, member } from '../../support/values.js';
import type { Grants } from '../../protocols/native/imports.js';

/** The items of a slot that returns an Observable or an async iterable. `for await` holds the producer back. */
export interface RemoteStream<T> extends Observable<T>, AsyncIterable<T> {}

/** How many items may be on their way. A subscriber takes each at once; a loop may take its time. */
const SUBSCRIBER_WINDOW = 256;
const ITERATOR_WINDOW = 16;

export interface Sink {
  /** False where the reader would take a plain result as well. */
  readonly expectsStream: boolean;
  next(item: unknown, grants?: Grants): void;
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

/** Starts a sink on a call. There is no call if it failed before it was made. */
type Open = (sink: Sink, window: number) => Streamable | undefined;

function subscribe(open: Open, subscriber: Subscriber<unknown>, expectsStream: boolean): () => void {
  const call = open(
    {
      expectsStream,
      next(item, grants) {
        grants?.keep();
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
  const items = new Queue<{ item: unknown; grants: Grants | undefined }>();
  const takers = new Queue<{ resolve(result: IteratorResult<unknown>): void; reject(error: unknown): void }>();
  let ending: { error?: unknown } | undefined;
  const serve = (): void => {
    while (takers.size > 0 && (items.size > 0 || ending !== undefined)) {
      const [taker, next] = [takers.shift()!, items.shift()];
      if (next !== undefined) {
        next.grants?.keep();
        call?.consumed();
        taker.resolve({ done: false, value: next.item });
      } else {
        if ('error' in ending!) taker.reject(ending.error);
        else taker.resolve({ done: true, value: undefined });
        ending = {};
      }
    }
  };
  const call = open(
    {
      expectsStream: true,
      next: (item, grants) => (items.push({ item, grants }), serve()),
      error: (error) => ((ending ??= { error }), serve()),
      complete: () => ((ending ??= {}), serve()),
    },
    ITERATOR_WINDOW,
  );
  return {
    next: () => new Promise((resolve, reject) => (takers.push({ resolve, reject }), serve())),
    return(value: unknown) {
      ending = {};
      for (const { grants } of items.takeAll()) grants?.drop();
      call?.detach();
      serve();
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
    // `await` and `then` both read this first. With Promise they take their fast paths, and derive plain promises.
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
  #isTaken = false;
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
      reply.reportIfUnheard(error);
    }
    reply.#callAgain = call;
    return reply;
  }

  /** A stream that makes its call only when it is subscribed to. */
  static deferred(call: () => Reply): RemoteStream<unknown> {
    return streamOf((sink, window) => Reply.from(call).#open(sink, window));
  }

  /** Call as it is rejected. It may be a stream that is subscribed to later, so this must be no unhandled rejection. */
  reportIfUnheard(error: unknown): void {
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
    if (this.#isTaken || (call?.isStream === true && call.isOver))
      return Reply.from(this.#callAgain!).#open(sink, window);
    this.#isTaken = true;
    call?.attach(sink, window);
    this.then(
      (value) => call?.isStream !== true && (sink.next(value), sink.complete()),
      (error) => sink.error(error),
    );
    return call;
  }

  /** `from` and `switchMap` take promises too. For a plain call they must neither cancel it nor make it again. */
  #forOperators(): Observable<unknown> {
    return new Observable((subscriber) => {
      if (!this.#isTaken) return subscribe((sink, window) => this.#open(sink, window), subscriber, false);
      const outcome = mergeMap((value) => (this.#call?.isStream === true ? this.stream() : of(value)));
      return from(this.then()).pipe(outcome).subscribe(subscriber);
    });
  }
}

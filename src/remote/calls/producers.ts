// The two kinds of stream that a slot can return, behind one interface.
import { takeWhile, type Observable, type Subscription } from 'rxjs';
import { messageOf } from '../../support/error.js';
import { warn } from '../../support/report.js';

export interface Consumer {
  /** Whether an item that is produced now can be sent at once. */
  wantsMore(): boolean;
  next(item: unknown): void;
  error(error: unknown): void;
  complete(): void;
}

export interface Producer {
  /** Called while the caller has credit. The first call starts the stream. */
  resume(): void;
  stop(): void;
}

export type Stream = AsyncIterable<unknown> | Observable<unknown>;

/** A failure is only logged, as an uncaught error would let a peer stop the process by hanging up. */
async function cleanUp(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if ((error as Error | undefined)?.name !== 'AbortError')
      warn(`A stream failed as it was stopped. ${messageOf(error)}`);
  }
}

interface NodeOrWebStream {
  on?(event: 'error', listener: () => void): void;
  destroy?(): void;
  getReader?(): { read(): Promise<IteratorResult<unknown>>; cancel(): Promise<void> };
}

/** The iterators of Node's streams and of web streams can stop their stream only between two items. */
function openIterable(source: AsyncIterable<unknown> & NodeOrWebStream): {
  next(): Promise<IteratorResult<unknown>>;
  end(): unknown;
} {
  const reader = source.getReader?.();
  if (reader !== undefined) return { next: () => reader.read(), end: () => reader.cancel() };
  const iterator = source[Symbol.asyncIterator]();
  return { next: () => iterator.next(), end: () => (source.destroy?.(), iterator.return?.()) };
}

function fromIterable(source: AsyncIterable<unknown> & NodeOrWebStream, consumer: Consumer): Producer {
  // A Node stream that fails before it is read would end the process. The first read still gets the error.
  source.on?.('error', () => undefined);
  let iterator: ReturnType<typeof openIterable> | undefined;
  let isPulling = false;
  const pull = async (): Promise<void> => {
    isPulling = true;
    const step = await (iterator ??= openIterable(source)).next();
    isPulling = false;
    if (step.done === true) consumer.complete();
    else consumer.next(step.value);
  };
  return {
    resume() {
      if (!isPulling && consumer.wantsMore()) pull().catch((error) => consumer.error(error));
    },
    stop: () => void cleanUp(() => (iterator ?? openIterable(source)).end()),
  };
}

/** An Observable cannot be paused, so its consumer has to buffer. */
function fromObservable(source: Observable<unknown>, consumer: Consumer): Producer {
  let state: 'new' | 'running' | 'stopped' = 'new';
  let subscription: Subscription | undefined;
  const stop = (): void => {
    state = 'stopped';
    void cleanUp(() => subscription?.unsubscribe());
  };
  return {
    resume() {
      if (state !== 'new') return;
      state = 'running';
      // `takeWhile` reaches a producer that is still inside `subscribe`.
      subscription = source.pipe(takeWhile(() => state === 'running')).subscribe(consumer);
      if (state !== 'running') stop();
    },
    stop,
  };
}

export function producerOf(source: Stream, consumer: Consumer): Producer {
  return Symbol.asyncIterator in source ? fromIterable(source, consumer) : fromObservable(source, consumer);
}

/** Stops a stream that nobody will read. */
export function discard(source: Stream): void {
  producerOf(source, undefined as never).stop();
}

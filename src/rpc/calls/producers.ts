// The two kinds of stream that a slot can return, behind one interface.
import { isObservable, takeWhile, type Observable, type Subscription } from 'rxjs';
import { messageOf } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { isObject } from '../../support/values.js';
import { typeOfInstance } from '../../types/class-type.js';

export interface Consumer {
  /** Whether an item that is produced now can leave at once. */
  wantsMore(): boolean;
  next(item: unknown): void;
  error(error: unknown): void;
  complete(): void;
}

export interface Producer {
  /** Called when the consumer wants more. The first call starts the stream. */
  resume(): void;
  stop(): void;
}

export type Stream = AsyncIterable<unknown> | Observable<unknown>;

export function isStream(value: unknown): value is Stream {
  return isObject(value) && (Symbol.asyncIterator in value || isObservable(value)) && !typeOfInstance(value);
}

/** As an uncaught error, it would let a peer stop the process by hanging up. */
async function cleanUp(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if ((error as Error | undefined)?.name !== 'AbortError')
      warn(`A stream failed as it was stopped. ${messageOf(error)}`);
  }
}

function fromIterable(source: AsyncIterable<unknown>, consumer: Consumer): Producer {
  let iterator: AsyncIterator<unknown> | undefined;
  let isPulling = false;
  const pull = async (): Promise<void> => {
    isPulling = true;
    const step = await (iterator ??= source[Symbol.asyncIterator]()).next();
    isPulling = false;
    if (step.done === true) consumer.complete();
    else consumer.next(step.value);
  };
  return {
    resume() {
      if (!isPulling && consumer.wantsMore()) pull().catch((error) => consumer.error(error));
    },
    stop: () =>
      void cleanUp(() => {
        // A Node stream's iterator ends it only from between two items.
        (source as { destroy?(): void }).destroy?.();
        return (iterator ?? source[Symbol.asyncIterator]()).return?.();
      }),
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

/** Frees what a result holds, if it is a stream that nobody will read. */
export function discard(result: unknown): void {
  if (isStream(result)) producerOf(result, undefined as never).stop();
}

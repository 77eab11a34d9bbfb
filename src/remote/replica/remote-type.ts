// The compile-time view of a replica.
import type { Observable } from 'rxjs';
import type { AnySignal, ArgumentsOfSignal, IsAny, OverloadsOf, ReplicaOf } from '../../object/member-names.js';
import type { ReadonlySignal } from '../../object/signals/signal.js';
import type { RemoteStream } from '../calls/reply.js';

type AnyFunction = (...args: never[]) => unknown;

/** Types that are sent by value although they have methods. Qt's value classes and QVariant have the last shape. */
type KnownValue = Date | ArrayBufferView | RegExp | { toJSON(): unknown; equals(other: never): boolean };

/** Recursive types of plain data match here at once; mapping their members would never end. */
type PlainData =
  string | number | boolean | bigint | null | undefined | readonly PlainData[] | { readonly [key: string]: PlainData };

type ActiveKey<T> = {
  [K in keyof T]-?: IsAny<T[K]> extends true ? never : T[K] extends AnyFunction | AnySignal ? K : never;
}[keyof T];

/** `true` if `T` contains a QObject. The compiler cannot see decorators, so any class with methods or signals counts. */
type HoldsObject<T, Skipped> = unknown extends T
  ? never
  : T extends Skipped
    ? never
    : T extends readonly (infer Item)[] | ReadonlySet<infer Item>
      ? HoldsObject<Item, Skipped>
      : T extends ReadonlyMap<infer Key, infer Item>
        ? HoldsObject<Key | Item, Skipped>
        : [ActiveKey<T>] extends [never]
          ? HoldsObject<T[keyof T], Skipped | T>
          : true;

/** A value as the peer receives it. */
type Received<T, Values> = unknown extends T
  ? T
  : T extends Uint8Array
    ? Uint8Array
    : [HoldsObject<T, KnownValue | Values | PlainData | void>] extends [never]
      ? T
      : T extends ReplicaOf<infer Owner>
        ? Owner | T
        : T extends ReadonlyMap<infer Key, infer Item>
          ? Map<Received<Key, Values>, Received<Item, Values>>
          : T extends ReadonlySet<infer Item>
            ? Set<Received<Item, Values>>
            : T extends readonly (infer Item)[]
              ? number extends T['length']
                ? Received<Item, Values>[]
                : ReceivedEach<T, Values>
              : [ActiveKey<T>] extends [never]
                ? ReceivedEach<T, Values>
                : Remote<T, Values>;

type ReceivedEach<T, Values> = { [K in keyof T]: Received<T[K], Values> };

/** An argument can be an object of our own or a replica, whichever the slot names. */
type Sent<Args, Values> = { [I in keyof Args]: Args[I] | Received<Args[I], Values> };

type Stream<T> = Observable<T> | AsyncIterable<T>;

type ItemOf<S> = S extends AsyncIterable<infer Item> ? Item : S extends Observable<infer Item> ? Item : never;

type Outcome<Result, Values> =
  IsAny<Result> extends true
    ? Promise<unknown>
    : [Awaited<Result>] extends [never]
      ? Promise<never>
      : [Result] extends [Stream<unknown>]
        ? RemoteStream<Received<ItemOf<Result>, Values>>
        : [Awaited<Result>] extends [Stream<unknown>]
          ? Promise<RemoteStream<Received<ItemOf<Awaited<Result>>, Values>>>
          : Promise<Received<Awaited<Result>, Values>>;

type Call<Overload, Values> = Overload extends [infer Args extends unknown[], infer Result]
  ? (...args: Sent<Args, Values>) => Outcome<Result, Values>
  : never;

type RemoteSlot<All extends unknown[], Values> = Call<All[0], Values> &
  Call<All[1], Values> &
  Call<All[2], Values> &
  Call<All[3], Values>;

/**
 * A replica of a `T`: its slots return promises or streams, its signals can only be listened to, and the QObjects in its
 * members are replicas in turn.
 * @typeParam Values - Classes with methods that travel by value, such as a `@metatype`, which would be taken for QObjects.
 */
export type Remote<T, Values = never> = {
  [K in keyof T]: [ArgumentsOfSignal<T[K]>] extends [never]
    ? IsAny<T[K]> extends true
      ? unknown
      : T[K] extends AnyFunction
        ? RemoteSlot<OverloadsOf<T[K]>, Values>
        : Received<T[K], Values>
    : ReadonlySignal<Extract<ReceivedEach<ArgumentsOfSignal<T[K]>, Values>, unknown[]>>;
} & ReplicaOf<T> & { [Symbol.dispose](): void };

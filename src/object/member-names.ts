// The compile-time view of a class's members, which makes a misspelt name a compile error.
import type { Connection } from './signals/connection.js';

type AnyFunction = (...args: never[]) => void;

export type NotAFunction = string | number | boolean | bigint | symbol | null | undefined | (object & { bind?: never });

export interface AnySignal {
  connect(slot: never, type?: number): Connection;
}

/**
 * Inside a class, `this` is a type parameter, and the compiler defers every check of its members.
 * A parameter of type `Members<T> | object` makes the compiler infer `T` as the members that are known.
 */
export type Members<T> = { [K in keyof T]: T[K] };

declare const OWNER: unique symbol;

/** Marks the type of a replica. There is no such field at run time. */
export interface ReplicaOf<T> {
  readonly [OWNER]: T;
}

export type IsAny<T> = 0 extends 1 & T ? true : false;

/** The parameters and result of a method's last four overloads. With fewer, the compiler repeats the first. */
export type OverloadsOf<Method> = Method extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
}
  ? [[A1, R1], [A2, R2], [A3, R3], [A4, R4]]
  : never;

/** The arguments of a signal, or `never`. The test is structural, so a `Signal` from another copy of qmeta passes. */
export type ArgumentsOfSignal<S> =
  IsAny<S> extends true
    ? never
    : S extends { connect(slot: infer Slot, type?: number): Connection }
      ? Slot extends (...args: infer Args) => unknown
        ? Args
        : never
      : never;

type SignalKey<T> = {
  [K in keyof T]-?: IsAny<T[K]> extends true ? never : [T[K]] extends [AnySignal] ? K : never;
}[keyof T] &
  string;

/** The names that may be properties of `T`. The compiler cannot see which of its fields have `@property`. */
export type PropertyName<T> =
  | ({
      [K in keyof T]-?: IsAny<T[K]> extends true ? K : [T[K]] extends [AnySignal | AnyFunction] ? never : K;
    }[keyof T] &
      string)
  | 'objectName';

export type PropertyValue<T, Name> = Name extends keyof T ? T[Name] : string;

/** The declared signals of `T`, those of its properties, and `destroyed`. */
export type SignalName<T> = SignalKey<T> | `${PropertyName<T>}Changed` | 'destroyed';

export type SignalArguments<T, Name, Self = T> =
  Name extends SignalKey<T>
    ? ArgumentsOfSignal<T[Name]>
    : Name extends `${infer Property}Changed`
      ? [value: PropertyValue<T, Property>]
      : Name extends 'destroyed'
        ? [object: Self]
        : never;

/** What a signal's stream carries: nothing, its one argument, or an array of several. */
export type SignalValue<Args extends unknown[]> = Args extends []
  ? undefined
  : Args extends [unknown?]
    ? Args[0]
    : Args;

export type ValueOfSignal<S> = S extends AnySignal
  ? IsAny<S> extends true
    ? S
    : SignalValue<ArgumentsOfSignal<S>>
  : never;

/** The methods and signals of `T` that can take `Args`, or a prefix of `Args`. */
export type SlotName<T, Args extends unknown[]> = {
  [K in keyof T]-?: T[K] extends (...args: Args) => unknown
    ? K
    : [ArgumentsOfSignal<T[K]>] extends [never]
      ? never
      : ((...args: ArgumentsOfSignal<T[K]>) => void) extends (...args: Args) => void
        ? K
        : never;
}[keyof T] &
  string;

/** A signature such as `drain(int)`. It picks one overload, and reaches slots that are private in TypeScript. */
export type Signature = `${string}(${string})`;

/** One property's change, as `observe(object)` reports it. */
export type PropertyChange<T> = {
  [Name in PropertyName<T>]: { name: Name; value: PropertyValue<T, Name>; previous: PropertyValue<T, Name> };
}[PropertyName<T>];

// The compile-time check of a token against its member. A decorator must return void, so a contradiction is reported
// by returning a type that spells it out.
import type { ArgumentsOfSignal, OverloadsOf, ReplicaOf } from '../../src/object/member-names.js';
import type { AnyClass, ValueOf } from '../../src/types/meta-type.js';

/** Shown in the compiler's error when a type token contradicts the member that it is on. */
export interface TypeMismatch<Token, Member> {
  tokenSays: Token;
  memberIs: Member;
}

/** Lets a member be `readonly number[]` where the token says `number[]`, and a replica where it names a class. */
type Loosened<T> = T extends (infer Item)[]
  ? readonly Loosened<Item>[]
  : T extends Map<infer Key, infer Value>
    ? ReadonlyMap<Loosened<Key>, Loosened<Value>>
    : T extends Set<infer Item>
      ? ReadonlySet<Loosened<Item>>
      : T extends object
        ? T | ReplicaOf<T>
        : T;

/** The member may be narrower than the token (`5` for `t.int`), but must allow the token's `null` and `undefined`. */
type Agrees<Token, Member> = unknown extends Token
  ? true
  : unknown extends Member
    ? true
    : [Member, Extract<Token, null | undefined>] extends [Loosened<Token>, Member]
      ? true
      : false;

/** A parameter may also be wider than its token. */
type Takes<Token, Parameter> = [Token] extends [Parameter] ? true : Agrees<Token, Parameter>;

type TakesAll<Tokens extends unknown[], Parameters extends unknown[]> = Tokens extends [infer First, ...infer Rest]
  ? Parameters extends []
    ? true
    : Takes<First, Parameters[0]> extends true
      ? TakesAll<Rest, Parameters extends [unknown?, ...infer Others] ? Others : Parameters>
      : false
  : [] extends Parameters
    ? true
    : false;

type AgreeAll<Tokens extends unknown[], Args extends unknown[]> = Tokens extends [infer First, ...infer Rest]
  ? Args extends []
    ? false
    : Agrees<First, Args[0]> extends true
      ? AgreeAll<Rest, Args extends [unknown?, ...infer Others] ? Others : Args>
      : false
  : Args extends []
    ? true
    : false;

/** The result that a slot's caller finally gets: the value of a promise, or the items of a stream. */
type Outcome<Result> =
  Result extends AsyncIterable<infer Item>
    ? Item
    : Result extends { forEach(next: (item: infer Item) => void): Promise<void>; subscribe: unknown }
      ? Item
      : Result;

type Gives<Token, Result> = [Outcome<Awaited<Result>>] extends [Loosened<Token>]
  ? true
  : unknown extends Result
    ? true
    : false;

export type ValuesOf<Tokens extends readonly unknown[]> = { -readonly [I in keyof Tokens]: ValueOf<Tokens[I]> };

/** A legacy decorator sees only public members' types, except through a method's or accessor's descriptor. */
type MemberOf<Target, Key> = Key extends keyof Target ? Target[Key] : unknown;

type PropertyVerdict<Token, Member> = Agrees<Token, Member> extends true ? void : TypeMismatch<Token, Member>;

type SignalVerdict<Tokens extends unknown[], Member> = unknown extends Member
  ? void
  : [ArgumentsOfSignal<Member>] extends [never]
    ? TypeMismatch<'a Signal', Member>
    : AgreeAll<Tokens, ArgumentsOfSignal<Member>> extends true
      ? void
      : TypeMismatch<Tokens, ArgumentsOfSignal<Member>>;

type Fits<Tokens extends unknown[], Returns, Overload> = Overload extends [
  infer Parameters extends unknown[],
  infer Result,
]
  ? [Tokens extends [] ? true : TakesAll<Tokens, Parameters>, Gives<Returns, Result>] extends [true, true]
    ? true
    : never
  : never;

type SlotVerdict<Tokens extends unknown[], Returns, Member> = Member extends (...args: never) => unknown
  ? true extends Fits<Tokens, Returns, OverloadsOf<Member>[number]>
    ? void
    : TypeMismatch<(...args: Tokens) => Returns, Member>
  : TypeMismatch<'a method', Member>;

export interface PropertyDecoratorFor<Token> {
  <This, Value>(
    value: unknown,
    context:
      | ClassAccessorDecoratorContext<This, Value>
      | ClassFieldDecoratorContext<This, Value>
      | ClassGetterDecoratorContext<This, Value>
      | ClassSetterDecoratorContext<This, Value>,
  ): PropertyVerdict<Token, Value>;
  <Value>(target: object, key: string, descriptor: TypedPropertyDescriptor<Value>): PropertyVerdict<Token, Value>;
  <Target extends object, Key extends string>(target: Target, key: Key): PropertyVerdict<Token, MemberOf<Target, Key>>;
}

export interface SignalDecoratorFor<Tokens extends unknown[]> {
  <This, Value>(value: undefined, context: ClassFieldDecoratorContext<This, Value>): SignalVerdict<Tokens, Value>;
  <Target extends object, Key extends string>(target: Target, key: Key): SignalVerdict<Tokens, MemberOf<Target, Key>>;
}

export interface SlotDecoratorFor<Tokens extends unknown[], Returns> {
  <Method>(value: Method, context: { readonly kind: 'method' }): SlotVerdict<Tokens, Returns, Method>;
  <Method>(
    target: object,
    key: string,
    descriptor: TypedPropertyDescriptor<Method>,
  ): SlotVerdict<Tokens, Returns, Method>;
}

export type ClassDecoratorFor = (Class: AnyClass, context?: { readonly kind: 'class' }) => void;

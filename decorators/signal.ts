import type { SignalOptions } from '../src/object/declare/declarations.js';
import type { TypeToken } from '../src/types/meta-type.js';
import { memberDecorator } from './shared/calls.js';
import type { SignalDecoratorFor, ValuesOf } from './shared/typing.js';

/** Declares a field that holds a `Signal`, with one type for each argument. Plain `@signal` leaves them unknown. */
export function signal<Tokens extends TypeToken[]>(...types: Tokens): SignalDecoratorFor<ValuesOf<Tokens>>;
export function signal<Tokens extends TypeToken[]>(
  ...typesAndOptions: [...Tokens, SignalOptions]
): SignalDecoratorFor<ValuesOf<Tokens>>;
export function signal(value: undefined, context: { readonly kind: 'field' }): void;
export function signal(target: object, key: string): void;
export function signal(...call: unknown[]): unknown {
  return memberDecorator('signal', call);
}

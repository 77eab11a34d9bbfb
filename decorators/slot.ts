import type { SlotOptions } from '../src/object/declare/declarations.js';
import type { TypeToken, ValueOf } from '../src/types/meta-type.js';
import { memberDecorator } from './shared/calls.js';
import type { SlotDecoratorFor, ValuesOf } from './shared/typing.js';

/**
 * Opens a method to `connect`, `invokeMethod` and, if it is public, other processes, with one type for each parameter.
 * Without types, the parameters have the types that the compiler emitted, or else `QVariant`.
 */
export function slot(value: (...args: never[]) => unknown, context: { readonly kind: 'method' }): void;
export function slot<Tokens extends TypeToken[]>(...types: Tokens): SlotDecoratorFor<ValuesOf<Tokens>, unknown>;
export function slot<Tokens extends TypeToken[], Returns extends TypeToken = TypeToken>(
  ...typesAndOptions: [...Tokens, SlotOptions & { returns?: Returns }]
): SlotDecoratorFor<ValuesOf<Tokens>, ValueOf<Returns>>;
export function slot(target: object, key: string, descriptor: PropertyDescriptor): void;
export function slot(...call: unknown[]): unknown {
  return memberDecorator('slot', call);
}

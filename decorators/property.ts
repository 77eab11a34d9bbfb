import type { PropertyOptions } from '../src/object/meta/meta-property.js';
import type { TypeToken, ValueOf } from '../src/types/meta-type.js';
import { memberDecorator } from './shared/calls.js';
import type { PropertyDecoratorFor } from './shared/typing.js';

/** Without arguments, a property has the type that the compiler emitted, or else `QVariant`. */
export function property(value: unknown, context: { readonly kind: 'accessor' | 'field' | 'getter' | 'setter' }): void;
export function property(target: object, key: string, descriptor?: PropertyDescriptor): void;
/**
 * Makes an `accessor`, a field, or a getter with or without a setter into a checked, observable property.
 * A getter without a setter is computed: it notifies when the properties that it reads change.
 */
export function property<Token extends TypeToken>(
  type: Token,
  options?: PropertyOptions,
): PropertyDecoratorFor<ValueOf<Token>>;
export function property(options?: PropertyOptions): PropertyDecoratorFor<unknown>;
export function property(...call: unknown[]): unknown {
  const isOptionsLeftOut = call.length === 2 && call[1] === undefined;
  return memberDecorator('property', isOptionsLeftOut ? call.slice(0, 1) : call);
}

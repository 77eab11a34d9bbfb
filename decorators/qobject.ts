import type { QObjectOptions } from '../src/object/declare/declarations.js';
import { declareQObject } from '../src/object/declare/declare-class.js';
import type { AnyClass } from '../src/types/meta-type.js';
import { classDecorator } from './shared/calls.js';
import type { ClassDecoratorFor } from './shared/typing.js';

/** Gives a class a meta-object, made of its `@property`, `@signal` and `@slot` members. It needs no base class. */
export function QObject(Class: AnyClass, context?: { readonly kind: 'class' }): void;
export function QObject(nameOrOptions?: string | QObjectOptions): ClassDecoratorFor;
export function QObject(...call: unknown[]): unknown {
  return classDecorator('QObject', declareQObject, call);
}

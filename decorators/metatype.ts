import type { MetatypeOptions } from '../src/object/declare/declarations.js';
import { declareMetatype } from '../src/object/declare/declare-class.js';
import type { Class } from '../src/types/meta-type.js';
import { classDecorator } from './shared/calls.js';
import type { ClassDecoratorFor } from './shared/typing.js';

/**
 * Registers a value class, Qt's gadget, under a name that must be unique. Its `@property` fields are what is copied,
 * compared and sent. It must be constructible without arguments.
 */
export function metatype(Class: Class, context?: { readonly kind: 'class' }): void;
export function metatype(nameOrOptions?: string | MetatypeOptions): ClassDecoratorFor;
export function metatype(...call: unknown[]): unknown {
  return classDecorator('metatype', declareMetatype, call);
}

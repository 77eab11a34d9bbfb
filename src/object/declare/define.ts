import { declarationError } from '../../support/error.js';
import { isPlainObject } from '../../support/values.js';
import type { Class, TypeToken } from '../../types/meta-type.js';
import type { PropertyOptions } from '../meta/meta-property.js';
import type { MetatypeOptions, QObjectOptions, SignalOptions, SlotOptions } from './declarations.js';
import { declareMetatype, declareQObject } from './declare-class.js';
import type { MemberDeclaration } from './pending.js';

/** A member decorator's arguments: a type alone, or an array of types and then options. */
export type MemberArguments<Options> = TypeToken | readonly TypeToken[] | readonly [...TypeToken[], Options];

export interface MetatypeDefinition extends MetatypeOptions {
  properties?: Readonly<Record<string, MemberArguments<PropertyOptions>>>;
  slots?: Readonly<Record<string, MemberArguments<SlotOptions>>>;
}

export interface QObjectDefinition extends MetatypeDefinition, QObjectOptions {
  signals?: Readonly<Record<string, MemberArguments<SignalOptions>>>;
}

function splitDefinition(Class: unknown, definition: QObjectDefinition): [QObjectOptions, MemberDeclaration[]] {
  const { properties, signals, slots, ...options } = definition;
  const groups = [
    ['property', properties],
    ['signal', signals],
    ['slot', slots],
  ] as const;
  const members = groups.flatMap(([decorator, group = {}]) => {
    if (!isPlainObject(group)) {
      const subject = options.name ?? (Class as { name?: string } | undefined)?.name ?? 'A class';
      throw declarationError(subject, `has a faulty ${decorator} list. Use an object: { name: type }.`);
    }
    return Object.entries(group).map(([key, given]) => ({ decorator, key, args: [given].flat() }));
  });
  return [options, members];
}

/**
 * `@QObject` and its member decorators, without decorator syntax.
 * @returns The class to use from here on. Instances of the original class have their initial values and plain fields
 * checked only once they are observed, connected or published.
 */
export function defineQObject<C extends Class>(Class: C, definition: QObjectDefinition = {}): C {
  return declareQObject(Class, ...splitDefinition(Class, definition)) as unknown as C;
}

/** `@metatype` and its member decorators, without decorator syntax. */
export function defineMetatype<C extends Class>(Class: C, definition: MetatypeDefinition = {}): C {
  declareMetatype(Class, ...splitDefinition(Class, definition));
  return Class;
}

import { declarationError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { acceptedOrThrow, mismatch, type Refusal } from './refusal.js';
import { idOfTypeName, typeNamed } from './registry.js';
import { normalizedType, registeredName } from './type-name.js';

/** What a type is made of. Streams choose a codec by it, which keeps codecs out of bundles that never stream. */
export type TypeKind =
  | 'invalid'
  | 'void'
  | 'null'
  | 'bool'
  | 'number'
  | 'string'
  | 'bytes'
  | 'dateTime'
  | 'variant'
  | 'list'
  | 'set'
  | 'map'
  | 'nullable'
  | 'optional'
  | 'oneOf'
  | 'enum'
  | 'record'
  | 'object'
  | 'lazy';

/** A type at run time. `T` is the TypeScript type of its values. Get one from `t`. */
export abstract class QMetaType<T = unknown> {
  static {
    brand(this, 'QMetaType');
  }

  /** Carries `T` for the compiler; there is no such field at run time. */
  declare readonly '~type': T;

  /** @internal */
  abstract readonly kind: TypeKind;

  /** The built-in type or `@metatype` class of that name, or an invalid type. */
  static fromName(name: string): QMetaType {
    return typeNamed(registeredName(normalizedType(name))) ?? invalidType;
  }

  /** Qt's name for the type, such as `QList<int>`. */
  abstract name(): string;

  /** Qt 6's id for a built-in type, 65536 or more for others, 0 if invalid. */
  id(): number {
    return this.isValid() ? idOfTypeName(this.name()) : 0;
  }

  isValid(): boolean {
    return this.kind !== 'invalid';
  }

  /** A deep copy of `original`, or with no argument the type's default value. */
  create(original?: T): T {
    if (original === undefined) return this.defaultValue() as T;
    return this.copy(acceptedOrThrow(this.accept(original, false, 0), `A ${this.name()}`));
  }

  /** Compares by value, except that QObjects are equal only to themselves. `NaN` equals `NaN`. */
  equals(a: T, b: T): boolean {
    return a === b || (a !== a && b !== b);
  }

  /**
   * The value as this type holds it, which is the same object if it already fits.
   * @param convert - Also allow conversions between kinds of value that lose nothing, such as `'42'` to `42`.
   * @param depth - How many structures enclose the value.
   * @internal
   */
  abstract accept(value: unknown, convert: boolean, depth: number): T | Refusal;

  /** @internal */
  copy(value: T): T {
    return value;
  }

  /** `undefined` if the type has none. @internal */
  defaultValue(): T | undefined {
    return undefined;
  }

  /** The types that this one wraps or contains. @internal */
  parts(): readonly QMetaType[] {
    return [];
  }

  /** The type itself, or the one that a `t.lazy` stands for. @internal */
  resolved(): QMetaType<T> {
    return this;
  }

  /** Called as a class that uses the type is declared, so that a faulty type fails there. @internal */
  prepare(subject: string): void {
    for (const part of this.parts()) part.prepare(subject);
  }
}

class InvalidType extends QMetaType {
  readonly kind = 'invalid';

  name(): string {
    return '';
  }

  accept(value: unknown): Refusal {
    return mismatch('of a valid type', value);
  }

  override prepare(subject: string): void {
    throw declarationError(subject, "is given an invalid QMetaType. Check the type's name.");
  }
}

export const invalidType: QMetaType = new InvalidType();

/** A class, abstract or not, whose instances are `T`. */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** A class whose constructor may also be private. */
export type AnyClass<T = object> = Class<T> | (NewableFunction & { prototype: T });

/** Anything that names a type: a token from `t`, or a `@metatype` or `@QObject` class. */
export type TypeToken<T = unknown> = { readonly '~type': T } | Class<T>;

/** The TypeScript type that a token stands for: `ValueOf<typeof t.int>` is `number`. */
export type ValueOf<Token> = Token extends { readonly '~type': infer T } ? T : Token extends Class<infer T> ? T : never;

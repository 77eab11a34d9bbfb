// eslint-disable-next-line import-x/no-restricted-paths -- only the type, for what `metaObject()` returns
import type { QMetaObject } from '../object/meta/meta-object.js';
import { declarationError, QMetaError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { contentOf } from './content.js';
import { naturalOrder, type Ordering } from './order.js';
import { acceptedOrThrow, mismatch, type Refusal } from './refusal.js';
import { BUILTIN_IDS, claimName, idOfType, isSameType, userTypeNamed } from './registry.js';
import type { Codec } from './stream/codec.js';
import type { QDataStream } from './stream/data-stream.js';
import type { QDebug } from './system/debug.js';
import type { QMetaType } from './system/q-meta-type.js';
import { NO_TRAITS, type Traits } from './traits.js';
import { spellingOf } from './type-name.js';

export type { QMetaObject, QMetaType };

/** What a type is made of. Streams and variants go by it, which keeps them out of bundles that use neither. */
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
  | 'value'
  | 'custom'
  | 'object'
  | 'lazy';

/** What a class's own functions do in place of the defaults. */
export interface Operators<T> {
  codec?: Codec<T>;
  compare?: (a: T, b: T) => number;
  debug?: (value: T) => string;
}

/**
 * The instance side of `QMetaType`. Every token carries these methods into a bundle, so the heavy ones hand over to
 * their argument, and the statics live apart.
 */
export abstract class MetaType<T = unknown> {
  static {
    brand(this, 'QMetaType');
  }

  /** Carries `T` for the compiler; there is no such field at run time. */
  declare readonly '~type': T;

  /** @internal */
  abstract readonly kind: TypeKind;
  /** @internal */
  declare owner: QMetaObject | undefined;
  /** @internal */
  declare operators: Operators<unknown> | undefined;

  /** Qt's name for the type, such as `QList<int>`. */
  abstract name(): string;

  /** Qt 6's id for a built-in type, 65536 or more for others, 0 if invalid. Types are the same if their ids are. */
  id(): number {
    return this.isValid() ? idOfType(this) : 0;
  }

  isValid(): boolean {
    return this.kind !== 'invalid';
  }

  /** Whether its name stands for it. Built-in types and declared classes and enums are registered from the start. */
  isRegistered(): boolean {
    const holder = userTypeNamed(this.name());
    return BUILTIN_IDS.has(this.name()) || (holder !== undefined && isSameType(holder, this));
  }

  /** Lets `QMetaType.fromName` and streams find it. Throws if another type has registered its name. */
  registerType(): void {
    this.prepare('registerType()');
    if (!BUILTIN_IDS.has(this.name())) claimName(this.resolved());
  }

  /** `sizeof` in C++ on 64-bit Linux; for a `@metatype`, of a struct with its fields. */
  sizeOf(): number {
    return this.traits().size;
  }

  alignOf(): number {
    return this.traits().align;
  }

  /** A combination of `QMetaType.IsEnumeration`, `QMetaType.PointerToQObject` and the like. */
  flags(): number {
    return this.traits().flags;
  }

  /** For an enum or flags, the built-in type that holds its values; otherwise an invalid type. */
  underlyingType(): QMetaType {
    return invalidType;
  }

  /** That of a `@metatype` or `@QObject` class, or of the class that lists an enum. */
  metaObject(): QMetaObject | undefined {
    return this.resolved().owner;
  }

  /** Whether `create()` works without an argument. */
  isDefaultConstructible(): boolean {
    return this.defaultValue() !== undefined || this.accept(undefined, false, 0) === undefined;
  }

  /** A deep copy of `original`, or with no argument the type's default value. */
  create(original?: T): T {
    if (original !== undefined) return this.copy(acceptedOrThrow(this.accept(original, false, 0), `A ${this.name()}`));
    if (this.isDefaultConstructible()) return this.defaultValue() as T;
    throw new QMetaError('INVALID_ARGUMENT', `The type '${this.name()}' has no default value.`);
  }

  isEqualityComparable(): boolean {
    return this.traits().isComparable;
  }

  /** Whether a property would count as unchanged: exactly, by value, with `NaN` equal to `NaN`. */
  equals(a: T, b: T): boolean {
    return a === b || (a !== a && b !== b);
  }

  isOrdered(): boolean {
    return this.traits().isOrdered;
  }

  /** -1, 0 or 1; `undefined` if the type has no order, or these two values have none. */
  compare(a: T, b: T): Ordering {
    if (!this.isOrdered()) return undefined;
    const own = this.operators?.compare;
    return own === undefined ? this.order(a, b) : naturalOrder(own(a, b), 0);
  }

  hasRegisteredDataStreamOperators(): boolean {
    return this.traits().isStreamable;
  }

  /** The same as `stream.write(this, value)`. */
  save(stream: QDataStream, value: T): void {
    stream.write<QMetaType>(this, value);
  }

  /** The same as `stream.read(this)`. */
  load(stream: QDataStream): T {
    return stream.read<QMetaType<T>>(this);
  }

  /** False only for an invalid type, `void`, and a class that was registered without a `debug` function. */
  hasRegisteredDebugStreamOperator(): boolean {
    return this.kind === 'custom' ? this.operators?.debug !== undefined : this.sizeOf() > 0;
  }

  /** The same as `debug.write(value, this)`. */
  debugStream(debug: QDebug, value: T): void {
    debug.write(value, this);
  }

  /**
   * The value as this type holds it, which is the same object if it already fits.
   * @param convert - Also allow conversions between kinds of value that lose nothing, such as `'42'` to `42`.
   * @param depth - How many structures enclose the value.
   * @internal
   */
  abstract accept(value: unknown, convert: boolean, depth: number): T | Refusal;

  /** How `accept` ends when the value is not of its kind: a QVariant may still hold one that is. @internal */
  acceptContent(expected: string, value: unknown, convert: boolean, depth = 0): T | Refusal {
    const content = contentOf(value, this, convert);
    return Object.is(content, value) ? mismatch(expected, value) : this.accept(content, convert, depth);
  }

  /** @internal */
  traits(): Traits {
    return NO_TRAITS;
  }

  /** `compare`, for a type that is ordered. @internal */
  order(a: T, b: T): Ordering {
    return naturalOrder(a, b);
  }

  /** @internal */
  copy(value: T): T {
    return value;
  }

  /** `undefined` if the type has none. @internal */
  defaultValue(): T | undefined {
    return undefined;
  }

  /** The name in a signature, where that is not `name()`. @internal */
  spelling(): string {
    return spellingOf(this.name());
  }

  /** What, besides its name and parts, makes it the type that it is. @internal */
  origin(): unknown {
    return this.kind;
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

class InvalidType extends MetaType {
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

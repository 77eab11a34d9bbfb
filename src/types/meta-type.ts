import { declarationError, QMetaError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { contentOf } from './content.js';
import { naturalOrder, type Ordering } from './order.js';
import { acceptedOrThrow, mismatch, type Refusal } from './refusal.js';
import { BUILTIN_IDS, claimName, idOfType, isSameType, userTypeNamed } from './registry.js';
import { NO_TRAITS, type Traits } from './traits.js';
import { spellingOf } from './type-name.js';

/**
 * The types that tokens refer to but that are built on tokens. Each adds itself here by module augmentation, so that
 * this file imports none of them.
 *
 * The augmentations are left out of the published declarations, because a bundler of declarations cannot follow them.
 * So a public signature must not name the alias below. It imports the class itself or, where that would make a cycle,
 * leaves its return type to inference, for which the compiler writes out the class.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface UpperTypes<T> extends UpperBounds<T> {}

/** What tokens need of each of those types. */
interface UpperBounds<T> {
  type: MetaType<T>;
  metaObject: { inherits(className: string): boolean };
  codec: object;
}

export type QMetaType<T = unknown> = UpperTypes<T>['type'];

/** A type's category. Streams and variants switch on it, which keeps their code out of bundles that use neither. */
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

/** The functions that a class was registered with, which replace the defaults. */
export interface Operators<T> {
  codec?: UpperTypes<T>['codec'];
  compare?: (a: T, b: T) => number;
  debug?: (value: T) => string;
}

/**
 * The instance side of `QMetaType`. Every token carries these methods into a bundle, so the heavy ones delegate to
 * their argument, and the statics are in system/q-meta-type.ts.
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
  declare owner: UpperTypes<T>['metaObject'] | undefined;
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

  /** Whether its name resolves to it. Built-in types and declared classes and enums are registered from the start. */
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
  // eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- see UpperTypes
  underlyingType() {
    return invalidType;
  }

  /** The meta-object of a `@metatype` or `@QObject` class, or of the class that lists an enum. */
  // eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- see UpperTypes
  metaObject() {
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

  /** Published with `load` and `debugStream` by the `QMetaType` interface, which names the stream classes. @internal */
  save(stream: { write(type: TypeToken, value: unknown): unknown }, value: T): void {
    stream.write(this, value);
  }

  /** @internal */
  load(stream: { read(type: TypeToken): unknown }): T {
    return stream.read(this) as T;
  }

  /** False only for an invalid type, `void`, and a class that was registered without a `debug` function. */
  hasRegisteredDebugStreamOperator(): boolean {
    return this.kind === 'custom' ? this.operators?.debug !== undefined : this.sizeOf() > 0;
  }

  /** @internal */
  debugStream(debug: { write(value: unknown, type: TypeToken): unknown }, value: T): void {
    debug.write(value, this);
  }

  /**
   * Checks a value. Returns it in this type's native form (the same object if it already is), or a `Refusal`.
   * @param convert - Also allow conversions between kinds of value that lose nothing, such as `'42'` to `42`.
   * @param depth - How many structures enclose the value.
   * @internal
   */
  abstract accept(value: unknown, convert: boolean, depth: number): T | Refusal;

  /** The fallback of `accept` for a value of another kind: tries again with the content of a QVariant. @internal */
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

  /** What identifies the type besides its name and parts, such as its class or enum object. @internal */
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

/** A type whose name, and usually whose traits, are fixed when it is created. */
export abstract class NamedType<T = unknown> extends MetaType<T> {
  constructor(
    protected readonly typeName: string,
    private readonly fixedTraits = NO_TRAITS,
  ) {
    super();
  }

  name(): string {
    return this.typeName;
  }

  override traits(): Traits {
    return this.fixedTraits;
  }
}

/** Types a token as a `QMetaType` by inference, for what is public: see `UpperTypes`. */
export function asToken<T>(type: QMetaType<T>): QMetaType<T> {
  return type;
}

class InvalidType extends NamedType {
  readonly kind = 'invalid';

  accept(value: unknown): Refusal {
    return mismatch('of a valid type', value);
  }

  override prepare(subject: string): void {
    throw declarationError(subject, "is given an invalid QMetaType. Check the type's name.");
  }
}

export const invalidType: QMetaType = new InvalidType('');

/** A class, abstract or not, whose instances are `T`. */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** A class whose constructor may also be private. */
export type AnyClass<T = object> = Class<T> | (NewableFunction & { prototype: T });

/** Anything that names a type: a token from `t`, or a `@metatype` or `@QObject` class. */
export type TypeToken<T = unknown> = { readonly '~type': T } | Class<T>;

/** The TypeScript type that a token stands for: `ValueOf<typeof t.int>` is `number`. */
export type ValueOf<Token> = Token extends { readonly '~type': infer T } ? T : Token extends Class<infer T> ? T : never;

import { QMetaError } from '../support/error.js';
import { describeValue } from '../support/values.js';
import { notATypeError, typeOfToken } from './class-type.js';
import { contentOf } from './content.js';
import { MetaType, type QMetaType } from './meta-type.js';
import type { Ordering } from './order.js';
import { isRefusal, mismatch, type Refusal } from './refusal.js';
import { scalars } from './scalars.js';
import { structTraits, type Traits } from './traits.js';
import { templateName } from './type-name.js';
import { variantType } from './variant-type.js';

/** `t.nullable` and `t.optional`: a value, or `null` or `undefined` respectively. */
export class MaybeType<T, Absent extends null | undefined> extends MetaType<T | Absent> {
  readonly kind: 'nullable' | 'optional';

  constructor(
    private readonly inner: QMetaType<T>,
    private readonly absent: Absent,
  ) {
    super();
    this.kind = absent === null ? 'nullable' : 'optional';
  }

  name(): string {
    const inner = this.inner.resolved();
    return inner.kind === 'object' ? inner.name() : templateName('std::optional', inner.name());
  }

  accept(value: unknown, convert: boolean, depth: number): T | Absent | Refusal {
    if (value === this.absent) return this.absent;
    const accepted = this.inner.accept(value, convert, depth);
    if (!isRefusal(accepted)) return accepted;
    const content = contentOf(value, this, convert);
    return content === this.absent || (convert && content == null) ? this.absent : accepted;
  }

  override traits(): Traits {
    const inner = this.inner.traits();
    return this.inner.resolved().kind === 'object' ? inner : structTraits([inner, scalars.bool.traits()]);
  }

  override equals(a: T | Absent, b: T | Absent): boolean {
    return a === this.absent || b === this.absent ? a === b : this.inner.equals(a as T, b as T);
  }

  override copy(value: T | Absent): T | Absent {
    return value === this.absent ? value : this.inner.copy(value as T);
  }

  override defaultValue(): Absent {
    return this.absent;
  }

  override parts(): QMetaType[] {
    return [this.inner];
  }
}

/** A value that `t.oneOf` can list. */
export type Literal = string | number | boolean | bigint;

export class OneOfType<T extends Literal> extends MetaType<T> {
  readonly kind = 'oneOf';
  /** The narrowest built-in type that holds every choice. */
  private readonly base: QMetaType;

  constructor(readonly choices: readonly T[]) {
    super();
    const bases: QMetaType[] = [scalars.string, scalars.int, scalars.double, scalars.bool, scalars.int64];
    this.base = bases.find((base) => choices.every((one) => base.accept(one, false, 0) === one)) ?? variantType;
  }

  name(): string {
    return this.base.name();
  }

  accept(value: unknown, convert: boolean): T | Refusal {
    const accepted = this.base.accept(value, convert, 0) as T;
    if (this.choices.includes(accepted)) return accepted;
    return mismatch(`one of ${this.choices.map(describeValue).join(', ')}`, value);
  }

  override traits(): Traits {
    return this.base.traits();
  }

  override defaultValue(): T | undefined {
    return this.choices[0];
  }

  override parts(): QMetaType[] {
    return [this.base];
  }

  override prepare(subject: string): void {
    if (this.choices.length > 0 && this.choices.every((one) => one !== Object(one))) return;
    throw new QMetaError('INVALID_DECLARATION', `${subject}: list the choices one by one, as in t.oneOf('a', 'b').`);
  }
}

/** Looks its type up on first use, so that classes can refer to themselves and to each other. */
export class LazyType<T> extends MetaType<T> {
  readonly kind = 'lazy';
  private target: QMetaType<T> | undefined;
  private subject = 'A type';

  /** @param resolvesAtDeclaration - Whether the token must be a type by the time a class that uses it is declared. */
  constructor(
    private readonly token: () => unknown,
    private readonly resolvesAtDeclaration: boolean,
  ) {
    super();
  }

  override resolved(): QMetaType<T> {
    if (this.target !== undefined) return this.target;
    const token = this.token();
    const type = typeOfToken(token) as QMetaType<T> | undefined;
    if (type === undefined) throw notATypeError(this.subject, token);
    return (this.target = type.resolved());
  }

  override prepare(subject: string): void {
    this.subject = subject;
    if (this.resolvesAtDeclaration) this.resolved().prepare(subject);
  }

  name(): string {
    return this.resolved().name();
  }

  accept(value: unknown, convert: boolean, depth: number): T | Refusal {
    return this.resolved().accept(value, convert, depth);
  }

  override equals(a: T, b: T): boolean {
    return this.resolved().equals(a, b);
  }

  override spelling(): string {
    return this.resolved().spelling();
  }

  /** @internal */
  override underlyingType(): QMetaType {
    return this.resolved().underlyingType();
  }

  override traits(): Traits {
    return this.resolved().traits();
  }

  override order(a: T, b: T): Ordering {
    return this.resolved().compare(a, b);
  }

  override copy(value: T): T {
    return this.resolved().copy(value);
  }

  override defaultValue(): T | undefined {
    return this.resolved().defaultValue();
  }
}

/** The type of a token. An invalid token fails when its class is declared, where the error can name the member. */
export function toType<T>(token: unknown): QMetaType<T> {
  return (typeOfToken(token) as QMetaType<T> | undefined) ?? new LazyType(() => token, true);
}

/** The type of a token that a function is given. Throws if the argument is not a token. */
export function requireType<T>(token: unknown, caller: string): QMetaType<T> {
  const type = typeOfToken(token) as QMetaType<T> | undefined;
  if (type !== undefined) return type.resolved();
  throw new QMetaError('INVALID_ARGUMENT', notATypeError(caller, token).message);
}

/** The type inside any `t.lazy`, `t.nullable`, `t.optional` and `t.oneOf`. */
export function unwrapped(type: QMetaType): QMetaType {
  const outer = type.resolved();
  const wraps = outer.kind === 'nullable' || outer.kind === 'optional' || outer.kind === 'oneOf';
  return wraps ? unwrapped(outer.parts()[0]!) : outer;
}

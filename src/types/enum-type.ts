import { describeValue } from '../support/values.js';
import { enumEntries, QMetaEnum, type EnumNames, type EnumValue } from './meta-enum.js';
import { MetaType, type QMetaType } from './meta-type.js';
import { asNumeric } from './numbers.js';
import type { Refusal } from './refusal.js';
import { declaredEnumerator } from './registry.js';
import { scalars } from './scalars.js';
import { TypeFlag, type Traits } from './traits.js';

export class EnumType<T extends EnumValue> extends MetaType<T> {
  readonly kind = 'enum';
  private meta: QMetaEnum | undefined;
  private values = new Set<unknown>();
  /** The union of all flags' bits. */
  private mask = 0n;

  constructor(
    readonly source: object,
    private readonly isFlag: boolean,
    readonly names?: EnumNames,
  ) {
    super();
  }

  /** Created on first use, which is after the class that uses the token has named the enum. */
  enumerator(subject = 'A type'): QMetaEnum {
    if (this.meta !== undefined) return this.meta;
    const declared = this.names === undefined ? declaredEnumerator(this.source, this.isFlag) : undefined;
    const meta =
      declared ?? new QMetaEnum(enumEntries(this.source, this.isFlag, subject), this.isFlag, { ...this.names }, this);
    this.values = new Set(meta.entries.map(([, value]) => value));
    this.mask = meta.entries.reduce((mask, [, value]) => mask | (meta.bitsOf(value) ?? 0n), 0n);
    return (this.meta = meta);
  }

  /** @internal */
  override underlyingType(): QMetaType {
    const meta = this.enumerator();
    if (meta.representation === 'string') return scalars.string;
    if (meta.is64Bit()) return meta.isUnsigned ? scalars.uint64 : scalars.int64;
    return meta.isUnsigned ? scalars.uint : scalars.int;
  }

  /** Qt knows flags by the enum behind them, and has `Scope::Flags` as a typedef. */
  name(): string {
    const enumName = this.enumerator().enumName();
    return this.isFlag && enumName !== '' ? `QFlags<${this.scoped(enumName)}>` : this.spelling();
  }

  override spelling(): string {
    const name = this.enumerator().name();
    return name === '' ? this.underlyingType().name() : this.scoped(name);
  }

  /** @internal */
  override metaObject(): MetaType['owner'] {
    return this.enumerator().metaType().owner;
  }

  override traits(): Traits {
    const underlying = this.underlyingType().traits();
    const signedness = this.enumerator().isUnsigned && !this.isFlag ? TypeFlag.IsUnsignedEnumeration : 0;
    return { ...underlying, flags: underlying.flags | TypeFlag.IsEnumeration | signedness };
  }

  override origin(): unknown {
    return this.source;
  }

  accept(given: unknown, convert: boolean): T | Refusal {
    const meta = this.enumerator();
    if (this.values.has(given)) return given as T;
    const named = convert && typeof given === 'string' ? this.fromKeys(given) : undefined;
    if (named !== undefined) return named as T;
    const numeric = asNumeric(given, convert);
    const bits = meta.representation === 'string' ? undefined : meta.bitsOf(numeric);
    const value = bits === undefined ? undefined : meta.fromBits(bits);
    if (bits !== undefined && (this.isFlag ? (bits & ~this.mask) === 0n : this.values.has(value))) return value as T;
    const keys = meta.entries.map(([key, own]) => `${key} (${describeValue(own)})`).join(', ');
    return this.acceptContent(`${this.isFlag ? 'a combination' : 'one'} of ${keys}`, given, convert);
  }

  override defaultValue(): T {
    const meta = this.enumerator();
    return (this.isFlag ? meta.fromBits(0n) : meta.entries[0]![1]) as T;
  }

  override prepare(subject: string): void {
    this.enumerator(subject);
  }

  private scoped(name: string): string {
    const scope = this.enumerator().scope();
    return scope === '' ? name : `${scope}::${name}`;
  }

  fromKeys(text: string): EnumValue | undefined {
    return this.isFlag ? this.enumerator().lookUpKeys(text) : this.enumerator().lookUpKey(text);
  }
}

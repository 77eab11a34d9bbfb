import { declarationError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { describeValue, isObject } from '../support/values.js';
import { invalidType } from './meta-type.js';
import { mismatch } from './refusal.js';
import { declaredEnumerator } from './registry.js';

/** What an enum's key can stand for. */
export type EnumValue = number | bigint | string;

/** A TypeScript enum or an `as const` object. */
export type EnumObject = Readonly<Record<string, EnumValue>>;

/** The C++ names of an enum. `@QObject({ enums, flags })` fills in the first two. */
export interface EnumNames {
  /** `Alignment` in `Qt::Alignment`. */
  name?: string;
  /** `Qt` in `Qt::Alignment`. */
  scope?: string;
  /** For flags, the name of the enum behind them. Default: `name`. */
  enumName?: string;
  /** Whether it is an `enum class` in C++. Default: true, as keys in TypeScript always need their enum's name. */
  scoped?: boolean;
}

export type EnumEntry = readonly [key: string, value: EnumValue];

/** The keys and values of an enum object. */
export function enumEntries(source: unknown, isFlag: boolean, subject: string): EnumEntry[] {
  const refuse = (problem: string): never => {
    throw declarationError(subject, `${problem}.`);
  };
  if (!isObject(source)) refuse(`is given ${describeValue(source)} as an enum. Use an enum or an \`as const\` object`);
  const all = source as EnumObject;
  // TypeScript also maps each number back to its key.
  const entries = Object.entries(all).filter(
    ([key, value]) => !(typeof value === 'string' && typeof all[value] === 'number' && String(all[value]) === key),
  );
  if (entries.length === 0) refuse('is given an enum without keys. Add one');
  const isText = !isFlag && typeof entries[0]![1] === 'string';
  for (const [key, value] of entries) {
    const isInteger =
      typeof value === 'bigint' ? value >= -(2n ** 63n) && value < 2n ** 64n : Number.isSafeInteger(value);
    if (isText ? typeof value === 'string' : isInteger) continue;
    const allowed = isFlag ? 'integers' : 'all integers or all strings';
    refuse(`is given an enum whose key ${key} is ${describeValue(value)}. The values must be ${allowed}`);
  }
  return entries;
}

function checkedKey(key: unknown): string {
  if (typeof key === 'string') return key;
  throw mismatch('a string', key).toError("An enum's key");
}

/** The keys and values of an enum or a set of flags. A lookup that finds nothing gives `undefined`. */
export class QMetaEnum {
  static {
    brand(this, 'QMetaEnum');
  }

  /** The TypeScript type of the enum's values. @internal */
  readonly representation: 'number' | 'bigint' | 'string';
  /** @internal */
  readonly isUnsigned: boolean;
  private readonly width: 32 | 64;

  /** @internal */
  constructor(
    /** @internal */ readonly entries: readonly EnumEntry[] = [],
    private readonly flag = false,
    private readonly names: EnumNames = {},
    private readonly type = invalidType,
  ) {
    const values = entries.map(([, value]) => value);
    const integers = values.filter((value) => typeof value !== 'string');
    const hasBigint = integers.some((value) => typeof value === 'bigint');
    const within = (min: number, max: number): boolean => integers.every((value) => value >= min && value < max);
    this.representation = hasBigint ? 'bigint' : integers.length < values.length ? 'string' : 'number';
    this.width = !hasBigint && (within(-(2 ** 31), 2 ** 31) || within(0, 2 ** 32)) ? 32 : 64;
    // A C++ compiler also makes a plain enum unsigned if it can.
    const isPlain = !flag && names.scoped === false && this.representation !== 'string';
    this.isUnsigned = integers.some((value) => value >= 2 ** (this.width - 1)) || (isPlain && within(0, Infinity));
  }

  /** The enumerator of an enum object, or of a token from `t.enum` or `t.flags`. */
  static fromType(type: EnumObject | { readonly '~type': EnumValue }): QMetaEnum {
    const token = type as { enumerator?: unknown } | undefined;
    if (typeof token?.enumerator === 'function') return (token as { enumerator(): QMetaEnum }).enumerator();
    const declared = declaredEnumerator(type, false) ?? declaredEnumerator(type, true);
    return declared ?? new QMetaEnum(enumEntries(type, false, 'QMetaEnum.fromType()'), false, {});
  }

  /** Empty if no class lists the enum and its token gave it no name. */
  name(): string {
    return this.names.name ?? '';
  }

  enumName(): string {
    return this.names.enumName ?? this.name();
  }

  scope(): string {
    return this.names.scope ?? '';
  }

  /** Invalid for an enum object that no class lists. */
  // eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- see UpperTypes
  metaType() {
    return this.type;
  }

  isValid(): boolean {
    return this.entries.length > 0;
  }

  isFlag(): boolean {
    return this.flag;
  }

  isScoped(): boolean {
    return this.names.scoped ?? this.isValid();
  }

  /** Whether a value is a bigint or needs more than 32 bits. */
  is64Bit(): boolean {
    return this.width === 64;
  }

  keyCount(): number {
    return this.entries.length;
  }

  key(index: number): string | undefined {
    return this.entryAt(index)?.[0];
  }

  /** The value as declared; of a 64-bit enum, its low 32 bits. */
  value(index: number): number | string | undefined {
    return this.narrow(this.entryAt(index)?.[1]);
  }

  /** The value as an unsigned 64-bit integer, so a negative one is sign-extended. */
  value64(index: number): bigint | undefined {
    return this.widen(this.entryAt(index)?.[1]);
  }

  /** The key may carry the scope: `Task::High`. */
  keyToValue(key: string): number | string | undefined {
    return this.narrow(this.lookUpKey(checkedKey(key)));
  }

  keyToValue64(key: string): bigint | undefined {
    return this.widen(this.lookUpKey(checkedKey(key)));
  }

  /** The union of keys that are separated by `|`. */
  keysToValue(keys: string): number | string | undefined {
    return this.narrow(this.lookUpKeys(checkedKey(keys)));
  }

  keysToValue64(keys: string): bigint | undefined {
    return this.widen(this.lookUpKeys(checkedKey(keys)));
  }

  /** The first key that has this value. */
  valueToKey(value: EnumValue): string | undefined {
    const wanted = this.representation === 'string' ? value : this.bitsOf(value);
    return this.entries.find(([, own]) => (this.bitsOf(own) ?? own) === wanted)?.[0];
  }

  /** The keys that make up this value, separated by `|`. As in Qt, later keys are tried first. */
  valueToKeys(value: EnumValue): string | undefined {
    const all = this.bitsOf(value);
    if (all === undefined || this.representation === 'string') return this.valueToKey(value);
    const keys: string[] = [];
    let rest = all;
    for (const [key, own] of [...this.entries].reverse()) {
      const bits = this.bitsOf(own)!;
      if (bits !== all && (bits === 0n || (rest & bits) !== bits)) continue;
      keys.unshift(key);
      rest &= ~bits;
    }
    return keys.length === 0 ? undefined : keys.join('|');
  }

  /** An integer's bits, unsigned; `undefined` if it is not an integer or does not fit the enum's width. @internal */
  bitsOf(value: unknown): bigint | undefined {
    if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
    const integer = BigInt(value as number | bigint);
    const bits = BigInt.asUintN(this.width, integer);
    const signed = BigInt.asIntN(this.width, integer);
    return integer === bits || integer === signed || integer === BigInt.asUintN(64, signed) ? bits : undefined;
  }

  /** The value with these bits, in the form that the enum's own values have. @internal */
  fromBits(bits: bigint): number | bigint {
    const integer = this.isUnsigned ? bits : BigInt.asIntN(this.width, bits);
    return this.representation === 'bigint' ? integer : Number(integer);
  }

  /** @internal */
  lookUpKey(text: string): EnumValue | undefined {
    const exact = this.entries.find(([key]) => key === text);
    const cut = text.lastIndexOf('::');
    if (exact !== undefined || cut < 0 || (cut > 0 && text.slice(0, cut) !== this.scope())) return exact?.[1];
    return this.entries.find(([key]) => key === text.slice(cut + 2))?.[1];
  }

  /** @internal */
  lookUpKeys(text: string): EnumValue | undefined {
    if (this.representation === 'string') return this.lookUpKey(text.trim());
    let bits = 0n;
    for (const key of text.split('|')) {
      // Qt takes `::Key` for a single key, but not in a list.
      const value = key.trim().startsWith('::') ? undefined : this.bitsOf(this.lookUpKey(key.trim()));
      if (value === undefined) return undefined;
      bits |= value;
    }
    return this.fromBits(bits);
  }

  private entryAt(index: number): EnumEntry | undefined {
    return typeof index === 'number' ? this.entries[index] : undefined;
  }

  private narrow(value: EnumValue | undefined): number | string | undefined {
    if (value === undefined || typeof value === 'string') return value;
    return this.width === 64 ? Number(BigInt.asIntN(32, BigInt(value))) : Number(value);
  }

  private widen(value: EnumValue | undefined): bigint | undefined {
    return value === undefined || typeof value === 'string' ? undefined : BigInt.asUintN(64, BigInt(value));
  }
}

export const invalidEnum = new QMetaEnum();

// What Qt's value classes have in common, and how each becomes a type.
import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { INSPECT } from '../../support/values.js';
import { setClassType, typeOfInstance } from '../class-type.js';
import { CONTENT } from '../content.js';
import { NamedType, type Class, type QMetaType } from '../meta-type.js';
import type { Ordering } from '../order.js';
import { acceptedOrThrow, mismatch, Refusal } from '../refusal.js';
import { scalars } from '../scalars.js';
import type { Traits } from '../traits.js';
import { variantType } from '../variant-type.js';

function haveSameFields(a: Value, b: Value): boolean {
  return a === b || variantType.equals(Object.values(a), Object.values(b));
}

/** A value class of Qt's. All of its state is in its own fields. */
export abstract class Value {
  /** Plain data that a slot or property of this type takes in its place. */
  abstract toJSON(): unknown;

  /** Qt's `==`. False for anything of another class. */
  equals(other: this): boolean {
    return other instanceof (typeOfInstance(this) as ValueType<this>).Class && this.isEqualTo(other);
  }

  toString(): string {
    return `${typeOfInstance(this)!.name()}(${JSON.stringify(this)})`;
  }

  /** `equals`, for a value of the same class. @internal */
  isEqualTo(other: this): boolean {
    return haveSameFields(this, other);
  }

  /** @internal */
  [CONTENT](wanted: QMetaType, convert: boolean): unknown {
    return convert && wanted.kind !== 'variant' ? this.toJSON() : this;
  }

  /** @internal */
  [INSPECT](_: number, options: object, inspect: (value: unknown, options: object) => string): string {
    return `${typeOfInstance(this)!.name()} ${inspect(this.toJSON(), options)}`;
  }
}

export interface ValueRules<T> {
  readonly traits: Traits;
  /** Converts from another form, such as text, if that loses nothing. May throw to give a reason. */
  readonly from: (value: unknown, convert: boolean) => T | undefined;
  /** For an ordered type. */
  readonly order?: (a: T, b: T) => Ordering;
  /** For a class that can be changed in place. */
  readonly copy?: (value: T) => T;
  readonly equals?: (a: T, b: T) => boolean;
}

export class ValueType<T extends object> extends NamedType<T> {
  readonly kind = 'value';

  constructor(
    name: string,
    readonly Class: new () => T,
    readonly rules: ValueRules<T>,
  ) {
    super(name, { ...rules.traits, isOrdered: rules.order !== undefined });
  }

  accept(value: unknown, convert: boolean, depth: number): T | Refusal {
    if (value instanceof this.Class) return value;
    try {
      return this.rules.from(value, convert) ?? this.acceptContent(`a ${this.typeName}`, value, convert, depth);
    } catch (error) {
      if (!(error instanceof QMetaError)) throw error;
      const code = (['OUT_OF_RANGE', 'LIMIT_EXCEEDED'] as const).find((one) => one === error.code) ?? 'TYPE_MISMATCH';
      return new Refusal(code, `is no ${this.typeName}: ${error.message.replace(/\.$/, '')}`);
    }
  }

  override order(a: T, b: T): Ordering {
    return this.rules.order?.(a, b);
  }

  override equals(a: T, b: T): boolean {
    return this.rules.equals?.(a, b) ?? haveSameFields(a as object as Value, b as object as Value);
  }

  override copy(value: T): T {
    return this.rules.copy?.(value) ?? value;
  }

  override defaultValue(): T {
    return new this.Class();
  }
}

/** Makes the class a type token of that name. */
export function declareValue<T extends object>(Class: new () => T, name: string, rules: ValueRules<T>): void {
  brand(Class, name);
  setClassType(Class.prototype as object, new ValueType(name, Class, rules));
}

/** The value as the type accepts it, without conversion. Throws if the type refuses it. */
export function checked<T>(type: QMetaType<T>, value: unknown, subject: string): T {
  return acceptedOrThrow(type.accept(value, false, 0), subject);
}

/** An argument that must be an instance of the class, with no conversion. */
export function checkedInstance<T>(Class: Class<T>, value: unknown, subject: string): T {
  if (value instanceof Class) return value;
  throw mismatch(`a ${Class.name}`, value).toError(subject);
}

/** The item at an index that is given as an argument; `undefined` past either end. */
export function itemAt<T>(items: readonly T[], index: number): T | undefined {
  return items[checked(scalars.int, index, 'An index')];
}

/** An argument that may be any form of binary data. The result shares its memory. */
export function checkedBytes(data: unknown, subject: string): Uint8Array {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return data instanceof ArrayBuffer ? new Uint8Array(data) : checked(scalars.bytes, data, subject);
}

/** A `from` for classes whose plain form is text, or `null` for the invalid value. */
export function fromText<T>(parse: (text: string) => T | undefined, invalid?: () => T): ValueRules<T>['from'] {
  return (value, convert) => {
    if (convert && value === null) return invalid?.();
    return convert && typeof value === 'string' ? parse(value) : undefined;
  };
}

import { describeValue, isThenable } from '../support/values.js';
import type { QMetaType } from './meta-type.js';
import { isRefusal, Refusal } from './refusal.js';
import { unwrapped } from './wrappers.js';

/** The part of a Standard Schema (Zod, Valibot, ArkType and others) that qmeta calls. */
export interface StandardSchema {
  readonly '~standard': { readonly validate: (value: unknown) => unknown };
}

interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly { message: string; path?: readonly (PropertyKey | { key: PropertyKey })[] }[];
}

export interface Limits {
  readonly min?: number | bigint | undefined;
  readonly max?: number | bigint | undefined;
  readonly validate?: StandardSchema | undefined;
  /** These only tell a control how to show it. */
  readonly step?: number | bigint | undefined;
  readonly unit?: string | undefined;
  readonly label?: string | undefined;
}

/** Everything that a property demands of its value: a type, then a range, then a schema. */
export class Constraint {
  private readonly min: number | bigint;
  private readonly max: number | bigint;
  readonly hasRange: boolean;

  constructor(
    readonly type: QMetaType,
    readonly limits: Limits,
  ) {
    this.min = limits.min ?? -Infinity;
    this.max = limits.max ?? Infinity;
    this.hasRange = limits.min !== undefined || limits.max !== undefined;
  }

  /** The value to hold, or a `Refusal`. */
  accept(given: unknown, convert: boolean, depth: number): unknown {
    const value = this.acceptTypeAndRange(given, convert, depth);
    const schema = this.limits.validate;
    if (schema === undefined || isRefusal(value)) return value;
    const result = schema['~standard'].validate(value) as SchemaResult;
    if (isThenable(result)) {
      result.then(undefined, () => undefined);
      return new Refusal('VALIDATION_FAILED', 'has an asynchronous schema, but a write cannot wait: use a plain one');
    }
    if (result.issues === undefined) return this.acceptTypeAndRange(result.value, false, depth);
    const issues = result.issues.map(({ message, path = [] }) => {
      const place = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
      return place === '' ? message : `${place}: ${message}`;
    });
    return new Refusal('VALIDATION_FAILED', `refuses ${describeValue(value)}: ${issues.join('; ')}`);
  }

  /** The type's default, moved into the range. `undefined` if the type has none. */
  defaultValue(): unknown {
    const value = this.type.defaultValue();
    if (typeof value !== 'number' && typeof value !== 'bigint') return value;
    return value < this.min ? this.min : value > this.max ? this.max : value;
  }

  acceptTypeAndRange(given: unknown, convert: boolean, depth: number): unknown {
    const value = this.type.accept(given, convert, depth);
    if (!this.hasRange) return value;
    if (typeof value === 'number' || typeof value === 'bigint') {
      if ((value >= this.min && value <= this.max) || this.isRoundedBound(value)) return value;
    } else if (value == null || isRefusal(value)) {
      return value;
    }
    const { min, max } = this.limits;
    const range =
      max === undefined ? `at least ${min}` : min === undefined ? `at most ${max}` : `from ${min} to ${max}`;
    return new Refusal('OUT_OF_RANGE', `must be ${range}, not ${describeValue(given)}`);
  }

  /** A float can land just outside a bound that 32 bits cannot hold, such as 0.1. */
  private isRoundedBound(value: number | bigint): boolean {
    if (unwrapped(this.type).name() !== 'float') return false;
    return value === Math.fround(Number(this.min)) || value === Math.fround(Number(this.max));
  }
}

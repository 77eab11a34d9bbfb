import { describeValue, isThenable } from '../support/values.js';
import type { QMetaType } from './meta-type.js';
import { IntegerType } from './numbers.js';
import { isRefusal, Refusal } from './refusal.js';
import { scalars } from './scalars.js';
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
  /** `step`, `unit` and `label` are not checked. They tell a control how to show the value. */
  readonly step?: number | bigint | undefined;
  readonly unit?: string | undefined;
  readonly label?: string | undefined;
}

function plainValueTest(type: QMetaType, { min, max, validate }: Limits): (value: unknown) => boolean {
  if (validate !== undefined || typeof min === 'bigint' || typeof max === 'bigint') return () => false;
  const isInteger = type instanceof IntegerType;
  const lowest = Math.max(min ?? -Infinity, isInteger ? type.min : -Infinity);
  const highest = Math.min(max ?? Infinity, isInteger ? type.max : Infinity);
  if (isInteger) {
    return (value) =>
      typeof value === 'number' &&
      (value | 0) === value &&
      !Object.is(value, -0) &&
      value >= lowest &&
      value <= highest;
  }
  if (type === scalars.double) {
    return (value) => typeof value === 'number' && !Object.is(value, -0) && value >= lowest && value <= highest;
  }
  if (min !== undefined || max !== undefined) return () => false;
  if (type.kind === 'string') return (value) => typeof value === 'string';
  return type.kind === 'bool' ? (value) => typeof value === 'boolean' : () => false;
}

/** Everything that a property demands of its value: a type, then a range, then a schema. */
export class Constraint {
  private readonly min: number | bigint;
  private readonly max: number | bigint;
  readonly hasRange: boolean;
  /**
   * Fast-path test for the commonest values. A value that passes is valid as it is, needs no copy, and is compared
   * with `===`. A value that fails may still be accepted by the full check.
   */
  readonly isPlain: (value: unknown) => boolean;

  constructor(
    readonly type: QMetaType,
    readonly limits: Limits,
  ) {
    this.min = limits.min ?? -Infinity;
    this.max = limits.max ?? Infinity;
    this.hasRange = limits.min !== undefined || limits.max !== undefined;
    this.isPlain = plainValueTest(type, limits);
  }

  /** The value to store, or a `Refusal`. */
  accept(given: unknown, convert: boolean, depth: number): unknown {
    if (this.isPlain(given)) return given;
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
      const location = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
      return location === '' ? message : `${location}: ${message}`;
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

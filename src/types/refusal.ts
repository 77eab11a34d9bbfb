import { QMetaError, type QMetaErrorCode } from '../support/error.js';
import { describeValue, MAX_NESTING } from '../support/values.js';

const REFUSAL = Symbol.for('qmeta.v2.Refusal');

/** Why a value does not fit. Returned, not thrown: trying overloads in turn must not build stack traces. */
export class Refusal {
  readonly [REFUSAL] = true;
  /** Where in a nested value the fault lies, such as `[2]` and `.name`. */
  private readonly steps: string[] = [];

  constructor(
    readonly code: QMetaErrorCode,
    readonly reason: string,
  ) {}

  /** Records that the refused value was found at `step` inside another. */
  within(step: string): this {
    this.steps.unshift(step);
    return this;
  }

  /** @param subject - What the value was meant for, such as `Battery.level`. */
  describe(subject: string): string {
    const { steps } = this;
    const shown = steps.length > 10 ? [...steps.slice(0, 4), '…', ...steps.slice(-4)] : steps;
    return `${subject}${shown.join('')} ${this.reason}.`;
  }

  toError(subject: string): QMetaError {
    return new QMetaError(this.code, this.describe(subject));
  }
}

export function isRefusal(value: unknown): value is Refusal {
  return typeof value === 'object' && value !== null && (value as Partial<Refusal>)[REFUSAL] === true;
}

export function mismatch(expected: string, value: unknown): Refusal {
  return new Refusal('TYPE_MISMATCH', `must be ${expected}, not ${describeValue(value)}`);
}

export function tooDeep(): Refusal {
  return new Refusal('LIMIT_EXCEEDED', `is cyclic or nests over ${MAX_NESTING} deep`);
}

/** The accepted value, or the refusal thrown as an error about `subject`. */
export function acceptedOrThrow<T>(result: T | Refusal, subject: string): T {
  if (isRefusal(result)) throw result.toError(subject);
  return result;
}

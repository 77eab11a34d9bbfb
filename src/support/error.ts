import { brand } from './shared.js';
import { describeValue } from './values.js';

// For the messages of src/text, which may import only this module.
export { describeValue };

/** Every code that qmeta itself raises. `docs/errors.md` explains each. */
export type QMetaErrorCode =
  // Declarations
  | 'INVALID_DECLARATION'
  | 'DUPLICATE_NAME'
  // Values
  | 'TYPE_MISMATCH'
  | 'OUT_OF_RANGE'
  | 'VALIDATION_FAILED'
  | 'READ_ONLY'
  | 'NOT_SUPPORTED'
  // Objects
  | 'INVALID_ARGUMENT'
  | 'NOT_A_QOBJECT'
  | 'NO_SUCH_PROPERTY'
  | 'NO_SUCH_SIGNAL'
  | 'NO_SUCH_SLOT'
  | 'NO_MATCHING_OVERLOAD'
  | 'OBJECT_DESTROYED'
  | 'COMPUTED_CYCLE'
  | 'NOTIFICATION_LOOP'
  | 'OWNERSHIP_CYCLE'
  // Streams
  | 'NOT_SERIALIZABLE'
  | 'UNKNOWN_TYPE'
  | 'CORRUPT_DATA'
  | 'READ_PAST_END'
  | 'LIMIT_EXCEEDED'
  // Remote
  | 'LISTEN_FAILED'
  | 'CONNECTION_FAILED'
  | 'CONNECTION_CLOSED'
  | 'NO_SUCH_SERVICE'
  | 'UNAUTHORIZED'
  | 'PROTOCOL_ERROR'
  | 'TIMEOUT'
  | 'ABORTED'
  | 'REMOTE_ERROR';

/** The one error class of qmeta. Branch on `code`; the message is for people. */
export class QMetaError extends Error {
  static {
    brand(this, 'QMetaError');
    this.prototype.name = 'QMetaError';
  }

  /** One of qmeta's codes, or the `code` of an error that a remote slot threw. */
  readonly code: QMetaErrorCode | (string & {});

  constructor(code: QMetaErrorCode | (string & {}), message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** @param expected - Such as `batch() takes a function`. */
export function argumentError(expected: string, given: unknown): QMetaError {
  return new QMetaError('INVALID_ARGUMENT', `${expected}, not ${describeValue(given)}.`);
}

export function declarationError(subject: string, problem: string): QMetaError {
  return new QMetaError('INVALID_DECLARATION', `${subject} ${problem}`);
}

/** Whatever was thrown may have getters that throw in turn. */
export function fieldOfThrown(thrown: unknown, name: string): unknown {
  try {
    return (thrown as Record<string, unknown> | null | undefined)?.[name];
  } catch {
    return undefined;
  }
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  const message = fieldOfThrown(thrown, 'message');
  if (typeof message === 'string') return message;
  return typeof thrown === 'object' && thrown !== null ? 'An object without a message was thrown.' : String(thrown);
}

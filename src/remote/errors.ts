// The errors that all protocols raise.
import { fieldOfThrown, messageOf, QMetaError } from '../support/error.js';
import { brand } from '../support/shared.js';
import { describeCause } from '../transport/transport.js';

/**
 * What became of a call that did not succeed.
 * - `'not-sent'`: the call never left this process, so repeating it is safe.
 * - `'unknown'`: no answer came. The call may or may not have run.
 * - `'failed'`: the peer answered, with an error or with a result that cannot be used.
 */
export type CallOutcome = 'not-sent' | 'unknown' | 'failed';

interface CallDetails {
  outcome: CallOutcome;
  service: string;
  member: string;
  elapsedMs: number;
}

/** How a remote call, write or stream fails. An error that a slot threw keeps its `code` and `message`. */
export class CallError extends QMetaError {
  static {
    brand(this, 'CallError');
  }

  declare readonly outcome: CallOutcome;
  declare readonly service: string;
  /** The slot or property. */
  declare readonly member: string;
  declare readonly elapsedMs: number;
  /** Only from a peer with `exposeStacks`. */
  declare readonly remoteStack?: string;

  /** @internal */
  constructor(source: unknown, details: CallDetails) {
    const {
      code = 'INVALID_ARGUMENT',
      cause,
      remoteStack,
    } = source instanceof QMetaError ? (source as CallError) : ({ cause: source } as Partial<CallError>);
    super(code, messageOf(source), cause === undefined ? undefined : { cause });
    Object.assign(this, details, remoteStack && { remoteStack });
  }
}

export function notSentError(source: unknown, service: string, member: string): CallError {
  return new CallError(source, { outcome: 'not-sent', service, member, elapsedMs: 0 });
}

/** @param what - Such as `The call of drain was not sent`. */
export function closedError(what: string, reason: QMetaError): QMetaError {
  const code = reason.code === 'OBJECT_DESTROYED' ? reason.code : 'CONNECTION_CLOSED';
  return new QMetaError(code, `${what}. ${reason.message}`, { cause: reason });
}

export function protocolError(problem: string, cause?: unknown): QMetaError {
  return new QMetaError('PROTOCOL_ERROR', `The qmeta protocol was broken. ${problem}`, { cause });
}

export function limitError(problem: string, limit: string): QMetaError {
  return new QMetaError('LIMIT_EXCEEDED', `${problem} (limits.${limit}).`);
}

/** A class of its own, so that the sender of a signal can tell this error from a value that cannot be encoded. */
export class TooManyReferences extends QMetaError {
  constructor(limit: number, fix: string) {
    const { code, message } = limitError(`The peer can hold only ${limit} objects. ${fix}`, 'references');
    super(code, message);
  }
}

/** The code that a peer is sent for whatever was thrown. */
export function codeOf(error: unknown): string {
  const code = fieldOfThrown(error, 'code');
  return typeof code === 'string' ? code : 'REMOTE_ERROR';
}

/** The error for a connection that closed, for `reason`, before its handshake was complete. */
export function connectError(subject: string, reason: QMetaError, server = 'a qmeta server'): QMetaError {
  if (reason.code !== 'CONNECTION_CLOSED') return new QMetaError(reason.code, `${subject} ${reason.message}`);
  const { cause } = reason;
  // A refusal that came over HTTP carries its own reason.
  if (cause instanceof QMetaError) return new QMetaError(cause.code, `${subject} ${cause.message}`);
  const detail = cause === undefined ? reason.message : `${describeCause(cause)}.`;
  const hint = `Is ${server} running there, and does it use TLS if and only if this URL does?`;
  return new QMetaError('CONNECTION_FAILED', `${subject} ${detail} ${hint}`, { cause });
}

import { messageOf, QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';

/**
 * What became of a call that did not succeed.
 * - `'not-sent'`: it never left this process, so it is safe to make again.
 * - `'unknown'`: no answer came. It may or may not have run.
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

import type { Msg, NatsConnection } from '@nats-io/transport-node';
import { fieldOfThrown, QMetaError } from '../../support/error.js';
import { within } from '../../support/timers.js';
import { describeCause, LINGER_MS } from '../transport.js';

/** The client forgets the broker's limit while it reconnects. Whatever is published meanwhile is lost anyway. */
const USUAL_MAX_PAYLOAD = 1024 * 1024;

/** Called when the broker is lost, or with a subject when the broker refuses a message to that subject. */
export type ProblemListener = (problem: QMetaError, subject?: string) => void;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^authorization/i, ' Credentials go in the URL, before an @, or in the option `nats`.'],
  [/self.signed|unable to (get|verify)/i, ' Name its authority in `nats: { tls: { caFile } }` or NODE_EXTRA_CA_CERTS.'],
];

/** Translates an error of the official client. */
export function brokerError(cause: unknown): QMetaError {
  if (cause instanceof QMetaError) return cause;
  const detail = describeCause(cause);
  const hint = HINTS.find(([pattern]) => pattern.test(detail))?.[1] ?? '';
  if (/^(authorization|permissions) violation/i.test(detail))
    return new QMetaError('UNAUTHORIZED', `The NATS broker refuses this user: ${detail}.${hint}`, { cause });
  return new QMetaError('CONNECTION_FAILED', `The NATS broker cannot be reached: ${detail}.${hint}`, { cause });
}

/** The broker's answer to a message that has a reply subject and no subscriber. */
export function isNoResponders(message: Msg): boolean {
  try {
    return message.data.length === 0 && message.headers?.code === 503;
  } catch {
    return false; // headers are parsed on demand, and a stranger's may be malformed
  }
}

/** One connection of the official client, for any number of users. */
export class Broker {
  private static readonly known = new WeakMap<NatsConnection, Broker>();

  /** Why nothing gets through at present. */
  outage: QMetaError | undefined;
  /** The outage if the connection is closed on purpose. */
  readonly closure = new QMetaError('CONNECTION_FAILED', 'The NATS connection was closed.');
  readonly problemListeners = new Set<ProblemListener>();

  static of(connection: NatsConnection): Broker {
    if (!Broker.known.has(connection)) Broker.known.set(connection, new Broker(connection));
    return Broker.known.get(connection)!;
  }

  private constructor(readonly connection: NatsConnection) {
    void this.followStatus();
    void connection.closed().then((cause) => this.startOutage(cause ? brokerError(cause) : this.closure));
  }

  get maxPayload(): number {
    return this.connection.info?.max_payload ?? USUAL_MAX_PAYLOAD;
  }

  /**
   * Throws during an outage. `receive` must not throw, as that would stop the client from reading for good.
   * @returns A function that unsubscribes.
   */
  subscribe(subject: string, receive: (message: Msg) => void, refused: ProblemListener, queue?: string): () => void {
    if (this.outage !== undefined) throw this.outage;
    const subscription = this.connection.subscribe(subject, {
      queue,
      callback: (error, message) => (error === null ? receive(message) : refused(brokerError(error))),
    });
    return () => subscription.unsubscribe();
  }

  /** Drops a message that cannot be delivered, as the broker does. The listeners learn of the cause. */
  publish(subject: string, payload: Uint8Array | string, reply?: string): void {
    try {
      this.connection.publish(subject, payload, { reply });
    } catch {
      // The connection is closing.
    }
  }

  /** Resolves once the broker has all that was published, or after a short wait if the broker does not answer. */
  flush(): Promise<void> {
    return this.outage === undefined ? within(LINGER_MS, this.connection.flush()) : Promise.resolve();
  }

  private async followStatus(): Promise<void> {
    for await (const status of this.connection.status()) {
      if (status.type === 'reconnect') this.outage = undefined;
      else if (status.type === 'error') this.handleError(status.error);
      else if (status.type === 'disconnect' && this.outage === undefined)
        this.startOutage(new QMetaError('CONNECTION_FAILED', `The NATS broker at ${status.server} is out of reach.`));
    }
  }

  private handleError(cause: Error): void {
    const [error, operation] = [brokerError(cause), fieldOfThrown(cause, 'operation')];
    if (operation === 'publish') this.report(error, String(fieldOfThrown(cause, 'subject')));
    // Each attempt to reconnect with credentials that no longer hold is refused alike.
    else if (operation === undefined && error.code === 'UNAUTHORIZED' && this.outage?.code !== error.code)
      this.startOutage(error);
  }

  private startOutage(outage: QMetaError): void {
    this.outage = outage;
    this.report(outage);
  }

  private report(problem: QMetaError, subject?: string): void {
    for (const onProblem of [...this.problemListeners]) onProblem(problem, subject);
  }
}

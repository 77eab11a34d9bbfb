// How a broker is named: by a URL, or by a connection of the user's.
import type { NatsConnection } from '@nats-io/transport-node';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { describeUrl } from '../address.js';
import { splitBrokerUrl } from '../broker-url.js';
import type { Transport } from '../transport.js';
import { Broker } from './broker.js';
import { sharedBroker, type BrokerSource } from './pool.js';
import { NatsStream } from './stream.js';
import { checkDevice } from './wire.js';

/** A `NatsConnection` of the official client. The type is structural, so that a program compiles without that package. */
export interface NatsConnectionLike {
  publish(...args: never[]): unknown;
  subscribe(...args: never[]): unknown;
  status(): unknown;
  getServer(): string;
}

export interface BrokerOptions {
  /** With a URL: the options of the official client's `connect`, such as `user`, `pass`, `authenticator` and `tls`. */
  nats?: object | undefined;
}

/** @internal */
export interface BrokerLocation {
  readonly source: BrokerSource;
  readonly seeds: readonly string[];
}

/** @internal */
export function describeArgument(given: unknown): string {
  return typeof given === 'string' || given instanceof URL ? describeUrl(given) : describeValue(given);
}

function locateConnection(subject: string, given: unknown, expected = 'a NatsConnection'): BrokerLocation {
  const connection = given as NatsConnection;
  const methods = ['publish', 'subscribe', 'status', 'getServer', 'closed', 'flush'] as const;
  if (!methods.every((name) => typeof connection?.[name] === 'function'))
    throw new QMetaError('INVALID_ARGUMENT', `${subject} takes ${expected}, not ${describeArgument(given)}.`);
  return { source: () => Promise.resolve(Broker.of(connection)), seeds: [connection.getServer()] };
}

/** @internal */
export function locateBroker(subject: string, given: unknown, { nats }: BrokerOptions): BrokerLocation {
  const parts = typeof given === 'string' || given instanceof URL ? splitBrokerUrl(String(given)) : undefined;
  if (parts?.device === '' && parts.name === '')
    return { source: sharedBroker(parts.broker, nats), seeds: parts.broker.seeds };
  const located = locateConnection(subject, given, "a broker's URL of the form nats://host:port, or a NatsConnection");
  if (nats === undefined) return located;
  throw new QMetaError(
    'INVALID_ARGUMENT',
    `${subject} is given the \`nats\` option, but the connection is open already.`,
  );
}

/** A new connection to a device, over a `NatsConnection` of your own, which it leaves open. */
export function natsTransport(connection: NatsConnectionLike, device: string): Transport {
  return new NatsStream(locateConnection('natsTransport()', connection).source, checkDevice(device));
}

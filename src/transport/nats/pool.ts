// The connections to brokers that qmeta opens itself.
import { isDeepStrictEqual } from 'node:util';
import type { connect, NodeConnectionOptions } from '@nats-io/transport-node';
import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import type { BrokerAddress } from '../broker-url.js';
import { Broker, brokerError } from './broker.js';
import { closingLeakedSockets } from './leaked-sockets.js';

/** With its own defaults, the official client gives up after ten attempts, and takes minutes to notice a silent broker. */
const DEFAULTS: NodeConnectionOptions = {
  name: 'qmeta',
  maxReconnectAttempts: -1,
  ignoreAuthErrorAbort: true,
  reconnectTimeWait: 500,
  pingInterval: 5000,
  timeout: 5000,
};

/** Gives a broker that stays connected at least until the signal is aborted. */
export type BrokerSource = (until: AbortSignal) => Promise<Broker>;

async function loadClient(): Promise<typeof connect> {
  // Bundlers let an import fail if it stands in a `try`, or has these comments.
  try {
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ '@nats-io/transport-node')).connect;
  } catch (cause) {
    const message = 'A nats: URL needs the official NATS client. Run: npm install @nats-io/transport-node@3.3';
    throw new QMetaError('NOT_SUPPORTED', message, { cause });
  }
}

const pool = new Set<SharedConnection>();

class SharedConnection {
  private readonly lifetime = new AbortController();
  private readonly broker = this.connect();
  /** Each with a function that stops listening to it. */
  private readonly holders = new Map<AbortSignal, () => void>();

  constructor(readonly options: NodeConnectionOptions) {
    pool.add(this);
    const retire = (): void => this.retire();
    this.broker.then(({ connection }) => connection.closed()).then(retire, retire);
  }

  hold(until: AbortSignal): Promise<Broker> {
    if (!this.holders.has(until)) {
      const stopListening = onAbort(until, () => this.release(until));
      this.holders.set(until, stopListening);
    }
    return this.broker;
  }

  private async connect(): Promise<Broker> {
    const connect = await loadClient();
    try {
      return Broker.of(await closingLeakedSockets(() => connect({ ...this.options }), this.lifetime.signal));
    } catch (cause) {
      throw brokerError(cause);
    }
  }

  private release(holder: AbortSignal): void {
    this.holders.get(holder)?.();
    this.holders.delete(holder);
    if (this.holders.size > 0) return;
    this.retire();
    this.lifetime.abort();
    this.broker.then((broker) => broker.flush().then(() => broker.connection.close())).catch(() => undefined);
  }

  private retire(): void {
    pool.delete(this);
    for (const stopListening of this.holders.values()) stopListening();
  }
}

/** Callers with the same address and equal options share one connection, which is reference-counted. */
export function sharedBroker({ seeds, credentials }: BrokerAddress, given: NodeConnectionOptions = {}): BrokerSource {
  const options: NodeConnectionOptions = {
    ...DEFAULTS,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    ...credentials,
    servers: [seeds, given.servers ?? []].flat(),
    waitOnFirstConnect: false, // nothing could stop that wait
  };
  return (until) => {
    if (until.aborted) return Promise.reject(new QMetaError('ABORTED', 'The broker is no longer needed.'));
    const shared = [...pool].find((one) => isDeepStrictEqual(one.options, options));
    return (shared ?? new SharedConnection(options)).hold(until);
  };
}

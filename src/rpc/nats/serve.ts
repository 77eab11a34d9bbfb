import { lookup } from 'node:dns/promises';
import { withoutBrackets } from '../../transport/address.js';
import { Attempts, RETRY_RULES } from '../../transport/retry-schedule.js';
import { deviceUrl } from '../../transport/broker-url.js';
import { NATS_OPTIONS } from '../../protocols/native/client.js';
import { brokerError, type Broker } from '../../transport/nats/broker.js';
import { checkDevice } from '../../transport/nats/wire.js';
import { NEEDS_TOKEN, type QSimulatorServer } from '../node/server.js';
import { checkArgument } from '../../remote/options.js';
import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { FLAG, type OptionRule } from '../../support/options.js';
import {
  describeArgument,
  locateBroker,
  type BrokerOptions,
  type NatsConnectionLike,
} from '../../transport/nats/locate.js';
import { Offer } from './offer.js';

export interface ServeNatsOptions extends BrokerOptions {
  /** Keeps trying to reach the broker at first: for so many milliseconds, or with `true` until `close`. Default: `false`. */
  wait?: boolean | number | undefined;
  /** With `false`, a server without a `token` may use another machine's broker that admits anyone. Default: `true`. */
  requireToken?: boolean | undefined;
}

const RULES: Record<keyof ServeNatsOptions, OptionRule> = {
  nats: NATS_OPTIONS,
  wait: RETRY_RULES.wait,
  requireToken: FLAG,
};

/** The rule of `startServer`, where a broker's own check of its users does as well as a token. */
async function checkExposure(
  server: QSimulatorServer,
  { connection }: Broker,
  options: ServeNatsOptions,
): Promise<void> {
  if (connection.info?.auth_required === true || connection.info?.tls_verify === true) return;
  const { address } = await lookup(withoutBrackets(connection.getServer().replace(/:\d+$/, '')));
  if (server.needsToken(address, options))
    throw new QMetaError('UNAUTHORIZED', `The broker is on another machine, and admits anyone. ${NEEDS_TOKEN}`);
}

/**
 * Offers a server's services and objects through a NATS broker, until the server's `close`. Its token, `authorize` and
 * limits apply. Servers that give the same device name share new connections among them, but no state.
 * @param broker - `nats://host:port`, or a `NatsConnection` of your own, which is left open.
 * @returns `nats://host:port/device`, without credentials. Append `/name` to acquire a published object.
 */
export async function serveNats(
  server: QSimulatorServer,
  broker: string | URL | NatsConnectionLike,
  device: string,
  options?: ServeNatsOptions,
): Promise<{ url: string }> {
  if (typeof (server as Partial<QSimulatorServer> | undefined)?.needsToken !== 'function')
    throw new QMetaError('INVALID_ARGUMENT', `serveNats() takes a QSimulatorServer, not ${describeArgument(server)}.`);
  const checked = checkArgument<ServeNatsOptions>('serveNats()', options, RULES);
  const { source, seeds } = locateBroker('serveNats()', broker, checked);
  const url = deviceUrl(seeds, checkDevice(device));

  const attempts = new Attempts('The broker', { wait: checked.wait }, true);
  const attempt = async (stopped: AbortSignal): Promise<void> => {
    const reached = await source(stopped);
    if (reached.outage !== undefined) throw reached.outage;
    await checkExposure(server, reached, checked);
    stopped.throwIfAborted();
    const offer = new Offer(server, device, reached, source);
    const stopListening = onAbort(stopped, () => offer.leave());
    await offer.join().catch((cause: unknown) => {
      stopListening();
      offer.leave();
      throw cause;
    });
    stopped.throwIfAborted();
  };

  const { entrances } = server.facilities();
  const stop = (): void => attempts.stop(new QMetaError('ABORTED', 'The server was closed.'));
  entrances.add(stop);
  try {
    await attempts.first((stopped) => attempt(stopped).catch((cause) => Promise.reject(brokerError(cause))));
    return { url };
  } catch (cause) {
    entrances.delete(stop);
    stop();
    const { code, message } = cause as QMetaError;
    throw new QMetaError(code === 'NOT_SUPPORTED' ? code : 'LISTEN_FAILED', `Cannot serve ${url}. ${message}`, {
      cause,
    });
  }
}

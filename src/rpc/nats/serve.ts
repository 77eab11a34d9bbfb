import { lookup } from 'node:dns/promises';
import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { checkArgument, FLAG, type OptionRule } from '../../support/options.js';
import { withoutBrackets } from '../../transport/address.js';
import { deviceUrl } from '../../transport/broker-url.js';
import { brokerError, type Broker } from '../../transport/nats/broker.js';
import { describeArgument, locateBroker } from '../../transport/nats/locate.js';
import type { BrokerOptions, NatsConnectionLike } from '../../transport/nats/locate.js';
import { checkDevice } from '../../transport/nats/wire.js';
import { RETRY_RULES, RetrySchedule } from '../../transport/retry-schedule.js';
import { NATS_OPTIONS } from '../../transport/transport.js';
import { NEEDS_TOKEN, type QSimulatorServer } from '../node/server.js';
import { DeviceSubscription } from './device-subscription.js';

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

/** The same rule as in `startServer`, except that a broker that authenticates its users counts as a token. */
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

  const retries = new RetrySchedule('The broker', { wait: checked.wait }, true);
  const attempt = async (stopped: AbortSignal): Promise<void> => {
    const reached = await source(stopped);
    if (reached.outage !== undefined) throw reached.outage;
    await checkExposure(server, reached, checked);
    stopped.throwIfAborted();
    const subscription = new DeviceSubscription(server, device, reached, source);
    const stopListening = onAbort(stopped, () => subscription.leave());
    await subscription.join().catch((cause: unknown) => {
      stopListening();
      subscription.leave();
      throw cause;
    });
    stopped.throwIfAborted();
  };

  const { stopHandlers } = server.serverContext();
  const stop = (): void => retries.stop(new QMetaError('ABORTED', 'The server was closed.'));
  stopHandlers.add(stop);
  try {
    await retries.connect((stopped) => attempt(stopped).catch((cause) => Promise.reject(brokerError(cause))));
    return { url };
  } catch (cause) {
    stopHandlers.delete(stop);
    stop();
    const { code, message } = cause as QMetaError;
    throw new QMetaError(code === 'NOT_SUPPORTED' ? code : 'LISTEN_FAILED', `Cannot serve ${url}. ${message}`, {
      cause,
    });
  }
}

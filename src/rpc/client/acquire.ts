import { onAbort } from '../../support/abort.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { FLAG, TABLE, type OptionRule } from '../../support/options.js';
import { startTimer } from '../../support/timers.js';
import { describeValue } from '../../support/values.js';
import { QVersionNumber } from '../../types/values/version-number.js';
import { abortError } from '../calls/outgoing-call.js';
import { ABORT_SIGNAL, checkArgument, DURATION, linkSettings } from '../options.js';
import { checkServiceName, toVersion, type PeerInfo } from '../protocol/handshake.js';
import type { Remote } from '../replica/remote-type.js';
import { isTransport, type Transport } from '../transport/transport.js';
import { Acquisition } from './acquisition.js';
import { parseUrl } from './address.js';
import { backOff, isFinal, type ReconnectOptions } from './backoff.js';
import { CLIENT_RULES, dial, routeThrough, routeTo, type ClientOptions, type Opener, type Route } from './dial.js';

export interface AcquireOptions extends ClientOptions {
  /** The version that the object must be published with. Default: the newest there is. */
  version?: string | QVersionNumber | undefined;
  /** What the server is told about this client. */
  peerInfo?: PeerInfo | undefined;
  /** Keeps trying until the object is there: for so many milliseconds, or with `true` for ever. Default: `false`. */
  wait?: boolean | number | undefined;
  /** Gives up acquiring. It has no effect on the replica afterwards. */
  signal?: AbortSignal | undefined;
  /** With `false`, the replica closes when its connection ends. Default: `true`. */
  reconnect?: boolean | ReconnectOptions | undefined;
  /** The way to the server; the first argument is then just the object's name. Only a function allows reconnecting. */
  transport?: Transport | (() => Transport) | undefined;
}

const RULES: Record<keyof AcquireOptions, OptionRule> = {
  ...CLIENT_RULES,
  version: ['a version', () => true],
  peerInfo: TABLE,
  wait: ['true, false or milliseconds', (value) => FLAG[1](value) || DURATION[1](value)],
  signal: ABORT_SIGNAL,
  reconnect: ['true, false or { minDelay, maxDelay }', (value) => FLAG[1](value) || TABLE[1](value)],
  transport: [
    'a Transport, or a function that makes one',
    (value) => typeof value === 'function' || isTransport(value),
  ],
};

function locate(opener: Opener, target: string | URL, options: AcquireOptions): { route: Route; service: string } {
  if (options.transport !== undefined)
    return { route: routeThrough(options.transport), service: checkServiceName(target) };
  const { address, name } = parseUrl(target, true);
  if (name !== '') return { route: routeTo(opener, address, options), service: name };
  throw new QMetaError('INVALID_ARGUMENT', `${describeValue(String(target))} names no object. Add /name to it.`);
}

/** `acquire`, given the platform's way to reach a URL. */
export async function acquireWith<T, Values>(
  opener: Opener,
  target: string | URL,
  given: AcquireOptions | undefined,
): Promise<Remote<T, Values>> {
  const options = checkArgument<AcquireOptions>('acquire()', given, RULES);
  const { token, peerInfo = {}, wait = false, signal, reconnect = true } = options;
  const { route, service } = locate(opener, target, options);
  const settings = linkSettings('acquire()', options);
  const version = options.version === undefined ? new QVersionNumber() : toVersion(options.version);
  const delays = typeof reconnect === 'boolean' ? {} : reconnect;
  const backoff = checkArgument<ReconnectOptions>("acquire()'s reconnect", delays, {
    minDelay: DURATION,
    maxDelay: DURATION,
  });
  const canRedial = !isTransport(options.transport);
  const acquisition = new Acquisition(
    (stopped) => dial(route, { service, version, peerInfo, token }, settings, stopped),
    reconnect !== false && canRedial ? backoff : undefined,
  );

  const { stopper } = acquisition;
  let lastFailure: unknown;
  const giveUp = (): void => stopper.abort(abortError({ verb: 'acquisition', member: service }, signal!));
  const timer = startTimer(
    () => {
      const message = `'${service}' could not be acquired within ${wait} ms. ${messageOf(lastFailure ?? 'Nothing answered.')}`;
      stopper.abort(new QMetaError('TIMEOUT', message, { cause: lastFailure }));
    },
    typeof wait === 'number' ? wait : Infinity,
  );
  const stopListening = onAbort(signal, giveUp);
  if (signal?.aborted === true) giveUp();
  try {
    for (let attempt = 0; !stopper.signal.aborted; attempt++) {
      try {
        return (await acquisition.connect()).object as Remote<T, Values>;
      } catch (error) {
        if (!stopper.signal.aborted && (wait === false || !canRedial || isFinal(error))) throw error;
        lastFailure = error;
      }
      await backOff(attempt, backoff, stopper.signal);
    }
    throw stopper.signal.reason;
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

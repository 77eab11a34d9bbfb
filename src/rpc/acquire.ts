import { QMetaError } from '../support/error.js';
import { TABLE, type OptionRule } from '../support/options.js';
import { QVersionNumber } from '../types/values/version-number.js';
import { checkArgument, linkSettings } from '../remote/options.js';
import { checkServiceName, toVersion, type PeerInfo } from '../protocols/native/handshake.js';
import type { Remote } from '../remote/replica/remote-type.js';
import { isTransport, type Transport } from '../transport/transport.js';
import { Acquisition } from '../remote/replica/replica-set.js';
import { describeUrl, parseUrl } from '../transport/address.js';
import { Attempts, RETRY_RULES, type RetryOptions } from '../transport/retry-schedule.js';
import {
  CLIENT_RULES,
  dial,
  routeThrough,
  routeTo,
  type ClientOptions,
  type Opener,
  type Route,
} from '../protocols/native/client.js';

export interface AcquireOptions extends ClientOptions, RetryOptions {
  /** The version that the object must be published with. Default: the newest there is. */
  version?: string | QVersionNumber | undefined;
  /** What the server is told about this client. */
  peerInfo?: PeerInfo | undefined;
  /** The way to the server; the first argument is then just the object's name. Only a function allows reconnecting. */
  transport?: Transport | (() => Transport) | undefined;
}

const RULES: Record<keyof AcquireOptions, OptionRule> = {
  ...CLIENT_RULES,
  ...RETRY_RULES,
  version: ['a version', () => true],
  peerInfo: TABLE,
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
  const fix = address.kind === 'nats' ? 'Its path must be /device/name.' : 'Add /name to it.';
  throw new QMetaError('INVALID_ARGUMENT', `${describeUrl(target)} names no object. ${fix}`);
}

/** `acquire`, given the platform's way to reach a URL. */
export async function acquireWith<T, Values>(
  opener: Opener,
  target: string | URL,
  given: AcquireOptions | undefined,
): Promise<Remote<T, Values>> {
  const options = checkArgument<AcquireOptions>('acquire()', given, RULES);
  const { token, peerInfo = {} } = options;
  const { route, service } = locate(opener, target, options);
  const settings = linkSettings('acquire()', options);
  const version = options.version === undefined ? new QVersionNumber() : toVersion(options.version);
  const attempts = new Attempts(`'${service}'`, options, !isTransport(options.transport));
  const acquisition = new Acquisition(
    (stopped) => dial(route, { service, version, peerInfo, token }, settings, stopped),
    attempts,
  );
  try {
    return (await attempts.first((stopped) => acquisition.connect(stopped))).object as Remote<T, Values>;
  } catch (error) {
    attempts.stop();
    throw error;
  }
}

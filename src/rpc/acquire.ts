import { connectorFor, NativeClient, openSession, type Connector } from '../protocols/native/client.js';
import { checkServiceName, toVersion, type PeerInfo } from '../remote/connection.js';
import { CLIENT_RULES, linkSettings, type ClientOptions } from '../remote/options.js';
import type { Remote } from '../remote/replica/remote-type.js';
import { QMetaError } from '../support/error.js';
import { checkArgument, TABLE, type OptionRule } from '../support/options.js';
import { describeAddress, describeUrl, parseUrl, type Address } from '../transport/address.js';
import { RETRY_RULES, RetrySchedule, type RetryOptions } from '../transport/retry-schedule.js';
import { isTransport, type Transport } from '../transport/transport.js';
import { QVersionNumber } from '../types/values/version-number.js';

export interface AcquireOptions extends ClientOptions, RetryOptions {
  /** The version that the object must be published with. Default: the newest there is. */
  version?: string | QVersionNumber | undefined;
  /** What the server is told about this client. */
  peerInfo?: PeerInfo | undefined;
  /** A transport to the server; the first argument is then just the object's name. Only a function allows reconnecting. */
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

/** How a platform opens a transport to an address. A failure to connect is reported as the transport closing. */
type Opener = (address: Address, options: ClientOptions, stopped?: AbortSignal) => Transport;

export function connectorTo(opener: Opener, address: Address, options: ClientOptions): Connector {
  return { where: ` at ${describeAddress(address)}`, open: (stopped) => opener(address, options, stopped) };
}

function locate(opener: Opener, target: string | URL, options: AcquireOptions): [Connector, service: string] {
  if (options.transport !== undefined) return [connectorFor(options.transport), checkServiceName(target)];
  const { address, name } = parseUrl(target, true);
  if (name !== '') return [connectorTo(opener, address, options), name];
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
  const [connector, service] = locate(opener, target, options);
  const settings = linkSettings('acquire()', options);
  const version = options.version === undefined ? new QVersionNumber() : toVersion(options.version);
  const retries = new RetrySchedule(`'${service}'`, options, !isTransport(options.transport));
  const hello = { service, version, peerInfo, token };
  const { replicas } = new NativeClient((stopped) => openSession(connector, hello, settings, stopped), retries);
  await replicas.open();
  return replicas.roots[0]!.object as Remote<T, Values>;
}

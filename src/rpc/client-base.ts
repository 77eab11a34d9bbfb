// The parts of `acquire` and `QSimulatorConnection` that are the same in Node and in a browser.
import { connectorFor, openSession, NativeClient, type Connector } from '../protocols/native/client.js';
import type { Greeting } from '../protocols/native/handshake.js';
import { checkServiceName, toVersion, type PeerInfo } from '../remote/connection.js';
import { CLIENT_RULES, linkSettings, type ClientOptions, type LinkSettings } from '../remote/options.js';
import type { Remote } from '../remote/replica/remote-type.js';
import type { QSimulatorConnectionWorker } from '../remote/worker.js';
import { argumentError, QMetaError } from '../support/error.js';
import { checkArgument, TABLE, type OptionRule } from '../support/options.js';
import { describeValue, setEntry } from '../support/values.js';
import { checkPort, DEFAULT_PORT, parseUrl, describeAddress, describeUrl, type Address } from '../transport/address.js';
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

function connectorTo(opener: Opener, address: Address, options: ClientOptions): Connector {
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
  const replicas = new NativeClient((stopped) => openSession(connector, hello, settings, stopped), retries);
  await replicas.open();
  return replicas.roots[0]!.object as Remote<T, Values>;
}

/** The base of both platforms' `QSimulatorConnection`. */
export abstract class ConnectionBase {
  readonly #hello: Omit<Greeting, 'limits'>;
  readonly #options: ClientOptions;
  readonly #settings: LinkSettings;

  /** The server must offer this name with this version. Trailing zeros do not count. */
  constructor(name: string, version: string | QVersionNumber, options?: ClientOptions) {
    this.#options = checkArgument<ClientOptions>('QSimulatorConnection', options, CLIENT_RULES);
    this.#settings = linkSettings('QSimulatorConnection', this.#options);
    const { token } = this.#options;
    this.#hello = { service: checkServiceName(name), version: toVersion(version), peerInfo: {}, token };
  }

  /** Adds to what the server is told on later connections. */
  addPeerInfo(key: string, value: unknown): void {
    if (typeof key !== 'string') throw argumentError('addPeerInfo() takes a key and a value', key);
    setEntry(this.#hello.peerInfo, key, value);
  }

  /**
   * Connects over TCP, or from a browser over a WebSocket; with the `tls` option, encrypted. A receiver that is added
   * straight after awaiting this gets the calls that the server makes on connect.
   */
  async connectToHost(host: string, port: number = DEFAULT_PORT): Promise<QSimulatorConnectionWorker> {
    if (typeof host !== 'string' || host === '' || /[/?#@\s]/.test(host)) {
      const message = `connectToHost() takes a host name or address, not ${describeValue(host)}. For a URL, use connectTo().`;
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
    return this.#connectAt(this.addressOfHost(host, checkPort(port), this.#options.tls !== undefined));
  }

  /** Like `connectToHost`, for a server's URL or a transport. */
  async connectTo(target: string | URL | Transport): Promise<QSimulatorConnectionWorker> {
    if (isTransport(target)) return this.#connect(connectorFor(target));
    const { address, name } = parseUrl(target, false);
    if (name === '' || name === this.#hello.service) return this.#connectAt(address);
    const message = `The URL names the service '${name}', but this connection is for '${this.#hello.service}'.`;
    throw new QMetaError('INVALID_ARGUMENT', message);
  }

  /** @internal */
  protected abstract open(address: Address, options: ClientOptions): Transport;

  /** @internal */
  protected abstract addressOfHost(host: string, port: number, isSecure: boolean): Address;

  #connectAt(address: Address): Promise<QSimulatorConnectionWorker> {
    return this.#connect(connectorTo((to, options) => this.open(to, options), address, this.#options));
  }

  async #connect(connector: Connector): Promise<QSimulatorConnectionWorker> {
    return (await openSession(connector, this.#hello, this.#settings)).worker;
  }
}

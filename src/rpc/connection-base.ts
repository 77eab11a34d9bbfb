import { connectorFor, openSession, type Connector } from '../protocols/native/client.js';
import type { Greeting } from '../protocols/native/handshake.js';
import { checkServiceName, toVersion } from '../remote/connection.js';
import { CLIENT_RULES, linkSettings, type ClientOptions, type LinkSettings } from '../remote/options.js';
import type { QSimulatorConnectionWorker } from '../remote/worker.js';
import { QMetaError } from '../support/error.js';
import { checkArgument } from '../support/options.js';
import { describeValue, setEntry } from '../support/values.js';
import { checkPort, DEFAULT_PORT, parseUrl, type Address } from '../transport/address.js';
import { isTransport, type Transport } from '../transport/transport.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import { connectorTo } from './acquire.js';

/** The part of `QSimulatorConnection` that is the same in Node and in a browser. */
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
    if (typeof key !== 'string') {
      throw new QMetaError('INVALID_ARGUMENT', `addPeerInfo() takes a key and a value, not ${describeValue(key)}.`);
    }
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

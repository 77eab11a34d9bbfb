import { QMetaError } from '../support/error.js';
import { describeValue, setEntry } from '../support/values.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import { checkPort, DEFAULT_PORT, parseUrl } from './address.js';
import { dial } from './dial.js';
import { checkServiceName, toVersion, type Greeting } from './protocol/handshake.js';
import { Requests } from './protocol/requests.js';
import { QSimulatorConnectionWorker } from './worker.js';

/** The client's side of a service: says which one is wanted, and connects to it any number of times. */
export class QSimulatorConnection {
  readonly #hello: Greeting;

  /** The server must offer this name with this version. Trailing zeros do not count. */
  constructor(name: string, version: string | QVersionNumber) {
    this.#hello = { service: checkServiceName(name), version: toVersion(version), peerInfo: {} };
  }

  /** Adds to what the server is told on later connections. */
  addPeerInfo(key: string, value: unknown): void {
    setEntry(this.#hello.peerInfo, key, value);
  }

  /** A receiver that is added straight after awaiting this gets the calls that the server makes on connect. */
  async connectToHost(host: string, port: number = DEFAULT_PORT): Promise<QSimulatorConnectionWorker> {
    if (typeof host !== 'string' || host === '' || host.includes('/')) {
      const message = `connectToHost() takes a host name or address, not ${describeValue(host)}. For a URL, use connectTo().`;
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
    return dial({ host, port: checkPort(port) }, this.#hello, (channel, welcome) => {
      channel.pauseForOneTurn();
      return new QSimulatorConnectionWorker(new Requests(channel), welcome);
    });
  }

  /** Like `connectToHost`, for `tcp://host:port`. */
  async connectTo(url: string | URL): Promise<QSimulatorConnectionWorker> {
    const { host, port, service } = parseUrl(url);
    if (service === '' || service === this.#hello.service) return this.connectToHost(host, port);
    throw new QMetaError(
      'INVALID_ARGUMENT',
      `The URL names the service '${service}', but this connection is for '${this.#hello.service}'.`,
    );
  }
}

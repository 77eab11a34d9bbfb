import { connect, isIP } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import type { ClientOptions } from '../../remote/options.js';
import type { Remote } from '../../remote/replica/remote-type.js';
import type { Address } from '../../transport/address.js';
import { sharedBroker } from '../../transport/nats/pool.js';
import { NatsStream } from '../../transport/nats/stream.js';
import { checkDevice } from '../../transport/nats/wire.js';
import { WEB_SOCKET_OPTIONS } from '../../transport/node/http-guard.js';
import { checkTlsOption, openWebSocket } from '../../transport/node/open-web-socket.js';
import { socketTransport } from '../../transport/node/socket.js';
import type { Transport } from '../../transport/transport.js';
import { webSocketTransport } from '../../transport/web-socket.js';
import { acquireWith, ConnectionBase, type AcquireOptions } from '../client-base.js';

function open(address: Address, { tls, nats }: ClientOptions, stopped?: AbortSignal): Transport {
  if (address.kind === 'nats') {
    const [device, source] = [checkDevice(address.device), sharedBroker(address.broker, { tls, ...nats })];
    // Held between a replica's reconnections too, as only this connection to the broker knows the rest of its cluster.
    if (stopped !== undefined) source(stopped).catch(() => undefined);
    return new NatsStream(source, device);
  }
  if (address.kind === 'ws') return webSocketTransport(openWebSocket(address.url, tls, WEB_SOCKET_OPTIONS));
  checkTlsOption(tls, address.kind === 'tls');
  if (address.kind === 'unix') return socketTransport(connect({ path: address.path }));
  const { host, port } = address;
  if (address.kind === 'tcp') return socketTransport(connect({ host, port }));
  return socketTransport(connectSecurely({ servername: isIP(host) === 0 ? host : undefined, ...tls, host, port }));
}

/**
 * A live replica of a published object, with every property already in place. `release` ends it.
 * @param url - The server's URL and the object's name, as in `tcp://host:port/name`. The scheme can also be `tls`, `ws`,
 * `wss` or `unix`, or `nats` as in `nats://broker:port/device/name`; in a browser, only `ws` or `wss`.
 */
export function acquire<T extends object = Record<string, unknown>, Values = never>(
  url: string | URL,
  options?: AcquireOptions,
): Promise<Remote<T, Values>> {
  return acquireWith(open, url, options);
}

/** The client's side of a service: says which one is wanted, and connects to it any number of times. */
export class QSimulatorConnection extends ConnectionBase {
  /** @internal */
  protected open(address: Address, options: ClientOptions): Transport {
    return open(address, options);
  }

  /** @internal */
  protected addressOfHost(host: string, port: number, isSecure: boolean): Address {
    return { kind: isSecure ? 'tls' : 'tcp', host, port };
  }
}

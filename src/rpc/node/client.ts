import type { IncomingMessage } from 'node:http';
import { connect, isIP } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { WebSocket } from 'ws';
import { QMetaError } from '../../support/error.js';
import { acquireWith, type AcquireOptions } from '../client/acquire.js';
import type { Address } from '../client/address.js';
import { ConnectionBase } from '../client/connection.js';
import type { ClientOptions } from '../client/dial.js';
import type { Remote } from '../replica/remote-type.js';
import type { Transport } from '../transport/transport.js';
import { webSocketTransport } from '../transport/web-socket.js';
import { socketTransport } from './socket.js';
import { WEB_SOCKET_OPTIONS } from './web-gate.js';

/** Turns an HTTP answer into the socket's error, as a refusal says in its body how to be let in. */
function reportRefusal(socket: WebSocket, response: IncomingMessage): void {
  const report = (text: string): void => {
    const code = response.statusCode === 401 || response.statusCode === 403 ? 'UNAUTHORIZED' : 'CONNECTION_FAILED';
    socket.emit(
      'error',
      new QMetaError(code, `The WebSocket was refused with HTTP ${response.statusCode}. ${text}`.trim()),
    );
    socket.terminate();
  };
  if (response.headers['content-type']?.startsWith('text/plain') !== true) return report('');
  response.setEncoding('utf8').once('data', (text: string) => report(text.slice(0, 500)));
  response.once('end', () => report(''));
}

function open(address: Address, { tls }: ClientOptions): Transport {
  const isEncrypted = address.kind === 'tls' || (address.kind === 'ws' && address.url.startsWith('wss:'));
  if (tls !== undefined && !isEncrypted) {
    throw new QMetaError('INVALID_ARGUMENT', 'The `tls` option is given, but the URL is not tls:// or wss://.');
  }
  if (address.kind === 'unix') return socketTransport(connect({ path: address.path }));
  if (address.kind === 'ws') {
    const socket = new WebSocket(address.url, { ...tls, ...WEB_SOCKET_OPTIONS });
    socket.on('unexpected-response', (_, response) => reportRefusal(socket, response));
    return webSocketTransport(socket);
  }
  const { host, port } = address;
  if (!isEncrypted) return socketTransport(connect({ host, port }));
  return socketTransport(connectSecurely({ servername: isIP(host) === 0 ? host : undefined, ...tls, host, port }));
}

/**
 * A live replica of a published object, with every property already in place. `release` ends it.
 * @param url - The server's URL and the object's name, as in `tcp://host:port/name`. The scheme can also be `tls`, `ws`,
 * `wss` or `unix`; in a browser, only `ws` or `wss`.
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

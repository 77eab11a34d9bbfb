// The browser's twin of node/client.ts, whose declarations describe both.
import type { Remote } from '../../remote/replica/remote-type.js';
import { QMetaError } from '../../support/error.js';
import { hostAndPort, type Address } from '../../transport/address.js';
import type { Transport } from '../../transport/transport.js';
import { webSocketTransport } from '../../transport/web-socket.js';
import { acquireWith, ConnectionBase, type AcquireOptions } from '../client-base.js';

function open(address: Address): Transport {
  if (address.kind === 'ws') return webSocketTransport(new WebSocket(address.url));
  const port = address.kind === 'nats' ? "the server's own" : 'the same';
  const message = `A browser cannot open a ${address.kind}: URL. Use ws:// or wss://, which ${port} port takes.`;
  throw new QMetaError('NOT_SUPPORTED', message);
}

export function acquire<T extends object = Record<string, unknown>, Values = never>(
  url: string | URL,
  options?: AcquireOptions,
): Promise<Remote<T, Values>> {
  return acquireWith(open, url, options);
}

export class QSimulatorConnection extends ConnectionBase {
  protected open(address: Address): Transport {
    return open(address);
  }

  protected addressOfHost(host: string, port: number, isSecure: boolean): Address {
    return { kind: 'ws', url: `${isSecure ? 'wss' : 'ws'}://${hostAndPort(host, port)}/` };
  }
}

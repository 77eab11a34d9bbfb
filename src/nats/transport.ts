import { Stream } from '../rpc/node/nats/stream.js';
import { checkDevice } from '../rpc/node/nats/wire.js';
import type { Transport } from '../rpc/transport/transport.js';
import { locateConnection, type NatsConnectionLike } from './brokers.js';

/** A new connection to a device, over a `NatsConnection` of your own, which it leaves open. */
export function natsTransport(connection: NatsConnectionLike, device: string): Transport {
  return new Stream(locateConnection('natsTransport()', connection).source, checkDevice(device));
}

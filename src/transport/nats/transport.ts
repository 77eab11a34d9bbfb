import type { Transport } from '../transport.js';
import { locateConnection, type NatsConnectionLike } from './locate.js';
import { NatsStream } from './stream.js';
import { checkDevice } from './wire.js';

/** A new connection to a device, over a `NatsConnection` of your own, which it leaves open. */
export function natsTransport(connection: NatsConnectionLike, device: string): Transport {
  return new NatsStream(locateConnection('natsTransport()', connection).source, checkDevice(device));
}

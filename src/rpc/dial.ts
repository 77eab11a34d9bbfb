import { QMetaError } from '../support/error.js';
import type { Address } from './address.js';
import { Channel } from './protocol/channel.js';
import { encodeGreeting, onGreeting, type Greeting } from './protocol/handshake.js';
import { Kind } from './protocol/messages.js';
import { dialTcp } from './transport/tcp.js';

/**
 * Connects and shakes hands.
 * @param welcomed - Runs before any frame after the Welcome is read.
 */
export function dial<T>(
  { host, port }: Address,
  hello: Greeting,
  welcomed: (channel: Channel, welcome: Greeting) => T,
): Promise<T> {
  const frame = encodeGreeting(Kind.Hello, hello);
  const channel = new Channel(dialTcp(host, port));
  channel.send(frame);
  return new Promise((resolve, reject) => {
    onGreeting(channel, Kind.Welcome, (welcome) => resolve(welcomed(channel, welcome)));
    channel.onClose((reason) => {
      const failure = `Cannot connect to '${hello.service}' at ${host}:${port}.`;
      if (reason.code !== 'CONNECTION_CLOSED')
        return reject(new QMetaError(reason.code, `${failure} ${reason.message}`));
      const cause = reason.cause as { code?: string; message: string } | undefined;
      const detail = cause === undefined ? reason.message : `${cause.message || cause.code}.`;
      reject(new QMetaError('CONNECTION_FAILED', `${failure} ${detail} Is a qmeta server running there?`, { cause }));
    });
  });
}

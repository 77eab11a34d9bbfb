import { QMetaError } from '../support/error.js';
import { QVersionNumber } from '../types/values/version-number.js';
import { parseUrl } from './address.js';
import { dial } from './dial.js';
import { startDeadline, toVersion } from './protocol/handshake.js';
import { Kind } from './protocol/messages.js';
import { Requests } from './protocol/requests.js';
import type { Remote } from './replica/remote.js';
import { ReplicaLink } from './replica/replica-link.js';

export interface AcquireOptions {
  /** The version that the object must be published with. Default: the newest there is. */
  version?: string | QVersionNumber;
}

/**
 * A live replica of a published object, with every property already in place. `release` ends it.
 * @param url - `tcp://host:port/name`.
 */
export async function acquire<T extends object = Record<string, unknown>>(
  url: string | URL,
  options: AcquireOptions = {},
): Promise<Remote<T>> {
  const { service, ...address } = parseUrl(url);
  if (service === '') throw new QMetaError('INVALID_ARGUMENT', `${String(url)} names no object. Add /name to it.`);
  const version = options.version === undefined ? new QVersionNumber() : toVersion(options.version);
  const requests = await dial(address, { service, version, peerInfo: {} }, (channel) => {
    // A service that is no published object may call us before it refuses.
    channel.on(Kind.Call, () => undefined);
    return new Requests(channel);
  });
  const { channel } = requests;
  const stopDeadline = startDeadline(channel, 'description of the object');
  try {
    return await requests.ask({
      kind: Kind.Acquire,
      subject: `Acquiring '${service}'`,
      write: () => undefined,
      read(snapshot) {
        channel.pauseForOneTurn(); // so that whoever awaits the replica can subscribe before its first signal
        return new ReplicaLink(requests, snapshot).replica as Remote<T>;
      },
    });
  } catch (error) {
    void channel.close(new QMetaError('CONNECTION_CLOSED', 'The object could not be acquired.'));
    throw error;
  } finally {
    stopDeadline();
  }
}

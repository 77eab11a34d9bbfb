// Who may connect.
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { describeValue } from '../../support/values.js';
import type { QVersionNumber } from '../../types/values/version-number.js';
import type { PeerInfo } from '../../protocols/native/handshake.js';

/** What a transport knows about the client at its other end. */
export interface ClientDetails {
  /** Its IP address. */
  readonly address?: string | undefined;
  /** Those of a WebSocket's HTTP request, such as `origin` and `cookie`, by their names in lower case. */
  readonly headers?: Readonly<Record<string, string | string[] | undefined>> | undefined;
  /** Through a NATS broker, which tells no address: the device that it asked for. */
  readonly device?: string | undefined;
}

/** A client that asks for a service. */
export interface ConnectionRequest extends ClientDetails {
  readonly service: string;
  /** The version that it would get, or if there is none the one that it asked for. */
  readonly version: QVersionNumber;
  readonly token: string | undefined;
  readonly peerInfo: Readonly<PeerInfo>;
}

export type Authorize = (request: ConnectionRequest) => boolean | PromiseLike<boolean>;

/** Takes as long wherever the two differ. */
function isSameSecret(expected: string, given: string): boolean {
  let difference = expected.length ^ given.length;
  for (let i = 0; i < expected.length; i++) difference |= expected.charCodeAt(i) ^ given.charCodeAt(i % given.length);
  return difference === 0;
}

export function checkToken(expected: string | undefined, given: string | undefined): void {
  if (expected === undefined || (given !== undefined && isSameSecret(expected, given))) return;
  const problem = given === undefined ? 'The server needs a token. Pass the `token` option.' : 'The token is wrong.';
  throw new QMetaError('UNAUTHORIZED', problem);
}

/** Only `true` admits. What the hook throws stays on the server, and the client may try again. */
export async function askAuthorize(authorize: Authorize, request: ConnectionRequest): Promise<void> {
  let verdict: unknown;
  try {
    verdict = await authorize(request);
  } catch (error) {
    warn(`authorize failed for ${describeValue(request.service)}, so the client is refused. ${messageOf(error)}`);
    throw new QMetaError('REMOTE_ERROR', 'The server could not decide whether to admit this client.');
  }
  if (verdict === true) return;
  throw new QMetaError('UNAUTHORIZED', `This client may not use ${describeValue(request.service)}.`);
}

// The `qmeta/webchannel` entry point for browsers. src/rpc/webchannel.ts has the declarations for both.
import { QMetaError } from '../../../support/error.js';
import { webSocketLink } from '../../../transport/web-socket.js';
import { connectWith, withToken } from '../client/connect.js';
import type { Opener, WebChannelOptions, WebChannelTarget } from '../client/connect.js';

export * from '../common.js';

const open: Opener = (url, { token }) => webSocketLink<string>(new WebSocket(withToken(url, token)), true);

export function connectWebChannel(target: WebChannelTarget, options?: WebChannelOptions): Promise<object> {
  return connectWith(open, target, options);
}

export function serveWebChannel(): never {
  throw new QMetaError('NOT_SUPPORTED', 'A WebChannel host needs Node.');
}

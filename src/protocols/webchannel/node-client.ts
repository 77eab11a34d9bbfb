import { openWebSocket } from '../../transport/node/open-web-socket.js';
import { webSocketLink } from '../../transport/web-socket.js';
import { connectWith, withToken } from './client/connect.js';
import type { Opener, WebChannel, WebChannelOptions, WebChannelTarget } from './client/connect.js';

const open: Opener = (url, { token, tls }, { limits }) => {
  // A header stays out of logs, but can hold only printable ASCII.
  const isPlain = token !== undefined && /^[!-~]+$/.test(token);
  const headers: Record<string, string> = isPlain ? { Authorization: `Bearer ${token}` } : {};
  const socket = openWebSocket(isPlain ? url : withToken(url, token), tls, { headers, maxPayload: limits.frameBytes });
  let onPong: (() => void) | undefined;
  socket.on('pong', () => onPong?.());
  return { ...webSocketLink<string>(socket, true), ping: (callback) => ((onPong = callback), socket.ping()) };
};

/**
 * Replicas of a QWebChannel's objects, with every property already in place. They work like those from `acquire`.
 * @param target - A WebSocket or its URL, `qt.webChannelTransport`, or a function that makes one. Only a URL or a
 * function allows reconnecting.
 */
export function connectWebChannel<Objects = Record<string, Record<string, unknown>>>(
  target: WebChannelTarget,
  options?: WebChannelOptions,
): Promise<WebChannel<Objects>> {
  return connectWith(open, target, options);
}

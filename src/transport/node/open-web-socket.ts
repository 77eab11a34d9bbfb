import type { IncomingMessage } from 'node:http';
import { WebSocket, type ClientOptions } from 'ws';
import { QMetaError } from '../../support/error.js';

/** Turns an HTTP answer into the socket's error, as the body of a refusal says how to be admitted. */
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

/** Whoever gives the option expects encryption. */
export function checkTlsOption(tls: object | undefined, isEncrypted: boolean): void {
  if (tls === undefined || isEncrypted) return;
  throw new QMetaError('INVALID_ARGUMENT', 'The `tls` option is given, but the URL is not tls:// or wss://.');
}

export function openWebSocket(url: string, tls: object | undefined, options: ClientOptions): WebSocket {
  checkTlsOption(tls, url.startsWith('wss:'));
  const socket = new WebSocket(url, { ...tls, ...options });
  return socket.on('unexpected-response', (_, response) => reportRefusal(socket, response));
}

import type { Socket } from 'node:net';
import { LINGER_MS, type Transport } from '../transport.js';

/** How long a closing socket can be kept open by a peer that goes on sending. */
const MAX_LINGER_MS = 10 * LINGER_MS;

/** Over a TCP, TLS or Unix socket, which may still be connecting. */
export function socketTransport(socket: Socket): Transport {
  socket.setNoDelay(true);
  return {
    start(receive, closed) {
      let cause: Error | undefined;
      socket.on('data', receive);
      socket.on('error', (error) => (cause = error));
      socket.on('close', () => closed(cause));
      socket.resume();
    },
    send(chunk) {
      if (socket.writable) socket.write(chunk);
    },
    close() {
      if (socket.connecting || socket.destroyed) return void socket.destroy();
      const giveUp = (): unknown => socket.destroy();
      const timer = setTimeout(giveUp, MAX_LINGER_MS).unref();
      socket.once('close', () => clearTimeout(timer));
      socket.setTimeout(LINGER_MS, giveUp).end();
    },
    takesViews: true,
    bufferedBytes: () => socket.writableLength,
  };
}

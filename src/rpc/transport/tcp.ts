import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import type { Transport } from './transport.js';

/** How long a closing socket waits for its peer to take the last bytes and hang up. */
const LINGER_MS = 1000;

function socketTransport(socket: Socket): Transport {
  socket.setNoDelay(true);
  return {
    start(receive, closed) {
      let cause: Error | undefined;
      socket.on('data', receive);
      socket.on('error', (error) => (cause = error));
      socket.on('close', () => closed(cause));
    },
    send(chunk) {
      if (socket.writable) socket.write(chunk);
    },
    close() {
      if (socket.connecting) return void socket.destroy();
      socket.end();
      setTimeout(() => socket.destroy(), LINGER_MS).unref();
    },
  };
}

/** Usable at once: a failure to connect is reported as the transport closing. */
export function dialTcp(host: string, port: number): Transport {
  return socketTransport(connect({ host, port }));
}

export interface Listener {
  readonly host: string;
  readonly port: number;
  /** Stops accepting, and resolves once the accepted connections have ended. */
  close(): Promise<void>;
}

export function listenTcp(host: string, port: number, accept: (transport: Transport) => void): Promise<Listener> {
  const server = createServer((socket) => accept(socketTransport(socket)));
  return new Promise((resolve, reject) => {
    server.on('error', (cause: NodeJS.ErrnoException) => {
      if (server.listening) return warn(`A connection could not be accepted: ${messageOf(cause)}`);
      const reason = cause.code === 'EADDRINUSE' ? 'the port is in use. Pass 0 to get a free one' : messageOf(cause);
      reject(new QMetaError('LISTEN_FAILED', `Cannot listen on ${host}:${port}: ${reason}.`, { cause }));
    });
    server.listen(port, host, () => {
      const close = (): Promise<void> => new Promise((closed) => server.close(() => closed()));
      resolve({ host, port: (server.address() as AddressInfo).port, close });
    });
  });
}

import { once } from 'node:events';
import { lstat, unlink } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import type { IncomingMessage, Server as NodeHttpServer, ServerResponse } from 'node:http';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { messageOf } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { startTimer } from '../../support/timers.js';
import { TEXT_HEADERS, HttpGuard, type Acceptor } from './http-guard.js';
import type { ListenOptions } from './options.js';
import { socketTransport } from './socket.js';

/** Four bytes tell HTTP from the native protocol, whose first frame is below 64 KiB and so starts with `xx xx 00 00`. */
const SNIFFED_BYTES = 4;
const HTTP_START = /^[A-Z]{3}[A-Z ]/;

/** A burst of reconnecting clients would overflow the default of 511, and wait for TCP to retry. */
const BACKLOG = 4096;

/** A socket file that a killed server left behind refuses connections. Any other file is left alone. */
async function removeIfAbandoned(path: string): Promise<void> {
  if ((await lstat(path).catch(() => undefined))?.isSocket() !== true) return;
  const probe = connect({ path });
  await once(probe, 'connect').catch((error: NodeJS.ErrnoException) =>
    error.code === 'ECONNREFUSED' ? unlink(path) : undefined,
  );
  probe.destroy();
}

/** One port or Unix socket, on which raw connections, WebSockets and HTTP are told apart by their first bytes. */
export class Listener {
  private readonly server: Server;
  private readonly http = createHttpServer();
  private readonly guard: HttpGuard;
  /** The sockets that no protocol has taken over. The key is the peer's address, as TLS wraps a socket in another object. */
  private readonly unclaimed = new Map<unknown, { socket: Socket; stopDeadline: () => void }>();

  constructor(
    private readonly options: ListenOptions,
    private readonly acceptor: Acceptor,
    private readonly handshakeMs: number,
    maxConnections: number,
  ) {
    this.guard = new HttpGuard(options, acceptor, options.host);
    const sniff = (socket: Socket): void => this.sniff(socket);
    this.server = options.tls === undefined ? createServer(sniff) : createTlsServer(options.tls, sniff);
    this.server.prependListener('connection', (socket: Socket) => this.watch(socket));
    // Clients past the server's own limit are told why. Past this limit, they would use too many descriptors.
    this.server.maxConnections = 2 * maxConnections + 64;
    this.http.on('request', (request, response) => this.answer(request, response));
    this.http.on('upgrade', (request, socket, head) => {
      this.claim(socket as Socket);
      this.guard.upgrade(request, socket, head);
    });
  }

  /** @returns The port, except for a Unix socket. */
  async listen(where: { host: string; port: number } | { path: string }): Promise<number> {
    if ('path' in where) await removeIfAbandoned(where.path);
    await once(this.server.listen({ ...where, backlog: BACKLOG }), 'listening');
    this.server.on('error', (error) => warn(`A connection could not be accepted: ${messageOf(error)}`));
    this.http.emit('listening'); // starts Node's checks for requests that never finish
    return (this.server.address() as AddressInfo).port;
  }

  /** Stops accepting, and resolves once the accepted connections have ended. */
  close(): Promise<void> {
    this.http.close();
    for (const { socket } of this.unclaimed.values()) socket.destroy();
    return new Promise((resolve) => this.server.close(() => resolve()));
  }

  private watch(socket: Socket): void {
    const key = keyOf(socket);
    const timer = startTimer(() => socket.destroy(), this.handshakeMs);
    const entry = { socket, stopDeadline: () => clearTimeout(timer) };
    this.unclaimed.set(key, entry);
    socket.once('close', () => {
      entry.stopDeadline();
      if (this.unclaimed.get(key) === entry) this.unclaimed.delete(key);
    });
  }

  private claim(socket: Socket): void {
    this.unclaimed.get(keyOf(socket))?.stopDeadline();
    this.unclaimed.delete(keyOf(socket));
  }

  private sniff(socket: Socket): void {
    socket.on('error', () => undefined);
    let start = Buffer.alloc(0);
    const onData = (chunk: Buffer): void => {
      start = Buffer.concat([start, chunk]);
      if (start.length < SNIFFED_BYTES) return;
      socket.off('data', onData).pause().unshift(start);
      if (HTTP_START.test(start.toString('latin1', 0, SNIFFED_BYTES))) {
        this.http.emit('connection', socket);
        socket.resume();
      } else {
        this.claim(socket);
        this.acceptor.accept(socketTransport(socket), { address: socket.remoteAddress });
      }
    };
    socket.on('data', onData);
  }

  private answer(request: IncomingMessage, response: ServerResponse): void {
    this.unclaimed.get(keyOf(request.socket))?.stopDeadline();
    const refusal = this.guard.refusalOf(request);
    const site = this.options.http as NodeHttpServer | undefined;
    if (refusal !== undefined) response.writeHead(403, TEXT_HEADERS).end(refusal);
    else if (site?.emit('request', request, response) !== true) {
      response
        .writeHead(426, { ...TEXT_HEADERS, Upgrade: 'websocket' })
        .end('This is a qmeta server. It has no pages.');
    }
  }
}

/** A Unix socket has no address to go by, and no TLS in front of it. */
function keyOf(socket: Socket): unknown {
  return socket.remotePort === undefined
    ? socket
    : `${socket.remoteAddress} ${socket.remotePort} ${socket.localAddress}`;
}

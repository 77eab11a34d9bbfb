import { once } from 'node:events';
import { lstat, unlink } from 'node:fs/promises';
import {
  createServer as createHttpServer,
  type IncomingMessage,
  type Server as NodeHttpServer,
  type ServerResponse,
} from 'node:http';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { messageOf } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { startTimer } from '../../support/timers.js';
import type { ListenOptions } from './options.js';
import { socketTransport } from './socket.js';
import { TEXT_HEADERS, WebGate, type Entrance } from './http-guard.js';

/** Four bytes tell them apart: our first frame is below 64 KiB, so its length ends with two zeros. */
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
  private readonly gate: WebGate;
  /** The sockets that no channel has taken over, by their peer's address, as TLS puts another object in their place. */
  private readonly unclaimed = new Map<unknown, { socket: Socket; stopDeadline: () => void }>();

  constructor(
    private readonly options: ListenOptions,
    private readonly entrance: Entrance,
    private readonly handshakeMs: number,
    maxConnections: number,
  ) {
    this.gate = new WebGate(options, entrance, options.host);
    const sniff = (socket: Socket): void => this.sniff(socket);
    this.server = options.tls === undefined ? createServer(sniff) : createTlsServer(options.tls, sniff);
    this.server.prependListener('connection', (socket: Socket) => this.watch(socket));
    // Clients past the server's own limit are told why. Past this one, they would cost too many descriptors.
    this.server.maxConnections = 2 * maxConnections + 64;
    this.http.on('request', (request, response) => this.answer(request, response));
    this.http.on('upgrade', (request, socket, head) => {
      this.claim(socket as Socket);
      this.gate.upgrade(request, socket, head);
    });
  }

  /** @returns The port, if it is no Unix socket. */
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
        this.entrance.accept(socketTransport(socket), { address: socket.remoteAddress });
      }
    };
    socket.on('data', onData);
  }

  private answer(request: IncomingMessage, response: ServerResponse): void {
    this.unclaimed.get(keyOf(request.socket))?.stopDeadline();
    const refusal = this.gate.refusalOf(request);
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

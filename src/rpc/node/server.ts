import { lookup } from 'node:dns/promises';
import type { Server as NodeHttpServer } from 'node:http';
import { BlockList, isIPv6 } from 'node:net';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, QMetaError } from '../../support/error.js';
import { checkArgument } from '../../support/options.js';
import { describeValue } from '../../support/values.js';
import { checkPort, DEFAULT_PORT, hostAndPort } from '../../transport/address.js';
import { refuseUpgrade, HttpGuard, type UpgradeHandler } from '../../transport/node/http-guard.js';
import { Listener } from '../../transport/node/listener.js';
import { ATTACH_RULES, HTTP_SERVER, LISTEN_RULES } from '../../transport/node/options.js';
import type { AccessOptions, AttachOptions, HttpServer, ListenOptions } from '../../transport/node/options.js';
import { routeUpgrades } from '../../transport/node/upgrade-routes.js';
import { ServerBase } from '../server-base.js';

/** Where a server listens. */
export interface ServerAddress {
  host: string;
  port: number;
  /** `tcp://host:port`, or `tls://…`. Append `/name` to acquire a published object. */
  url: string;
  /** The same port as `ws://…` or `wss://…`, for browsers. */
  webSocketUrl: string;
}

export const NEEDS_TOKEN = 'Give the server a `token`, or pass `requireToken: false` to let anyone in.';

/** The system would cut a longer path short, and listen somewhere else. */
const MAX_SOCKET_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

const LOOPBACK_FOR_WILDCARD = new Map(Object.entries({ '0.0.0.0': '127.0.0.1', '::': '::1' }));

function isLoopback(address: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return loopback.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

/** Offers services and published objects. Both can be added while the server runs. */
export class QSimulatorServer extends ServerBase {
  /** @internal */
  readonly routes = new Map<string, UpgradeHandler>();

  /**
   * Listens for raw connections, WebSockets and HTTP on one port; 0 picks a free one. A server can listen in several
   * places at once. Any host but loopback needs the server's `token`, or `requireToken: false`.
   */
  startServer(port?: number, options?: ListenOptions): Promise<ServerAddress>;
  /** Listens on a Unix socket. */
  startServer(socket: { path: string }): Promise<Pick<ServerAddress, 'url'>>;
  async startServer(
    where: number | { path: string } = DEFAULT_PORT,
    given?: ListenOptions,
  ): Promise<Partial<ServerAddress>> {
    if (typeof (where as { path?: unknown } | null)?.path === 'string') {
      checkArgument('startServer() on a Unix socket', given, {});
      return this.#listenAt((where as { path: string }).path);
    }
    const options = checkArgument<ListenOptions>('startServer()', given, LISTEN_RULES);
    const { host = '127.0.0.1' } = options;
    const asked = checkPort(where);
    const port = await this.#listen(hostAndPort(host, asked), options, async (listener) => {
      const { address } = await lookup(host);
      if (this.needsToken(address, options)) throw new Error(`other machines could connect. ${NEEDS_TOKEN}`);
      return listener.listen({ host: address, port: asked });
    });
    const authority = hostAndPort(LOOPBACK_FOR_WILDCARD.get(host) ?? host, port);
    const [raw, web] = options.tls === undefined ? ['tcp', 'ws'] : ['tls', 'wss'];
    return { host, port, url: `${raw}://${authority}`, webSocketUrl: `${web}://${authority}` };
  }

  /** Takes WebSockets from an HTTP server of your own, until `close`, which leaves that server running. */
  attach(httpServer: HttpServer, given?: AttachOptions): void {
    const [expected, isServer] = HTTP_SERVER;
    if (!isServer(httpServer)) {
      throw new QMetaError('INVALID_ARGUMENT', `attach() is given ${describeValue(httpServer)}. Use ${expected}.`);
    }
    const server = httpServer as NodeHttpServer;
    const options = checkArgument<AttachOptions>('attach()', given, ATTACH_RULES);
    const guard = new HttpGuard(options, this);
    const detach = routeUpgrades(server, options.path ?? '/', (request, socket, head) => {
      const { localAddress } = request.socket;
      if (localAddress === undefined || !this.needsToken(localAddress, options))
        guard.upgrade(request, socket, head, options.path);
      else refuseUpgrade(socket, 403, `This server takes clients only from its own machine. ${NEEDS_TOKEN}`);
    });
    this.serverContext().stopHandlers.add(detach);
  }

  /** @internal */
  needsToken(address: string, { requireToken = true }: AccessOptions): boolean {
    return requireToken && this.serverContext().options.token === undefined && !isLoopback(address);
  }

  async #listenAt(given: string): Promise<Pick<ServerAddress, 'url'>> {
    const path = resolve(given);
    await this.#listen(path, {}, (listener) => {
      if (Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES) return listener.listen({ path });
      throw new Error(`the path is longer than ${MAX_SOCKET_PATH_BYTES} bytes`);
    });
    return { url: `unix://${pathToFileURL(path).pathname}` };
  }

  async #listen(
    place: string,
    options: ListenOptions,
    start: (listener: Listener) => Promise<number>,
  ): Promise<number> {
    const { settings, maxConnections, stopHandlers } = this.serverContext();
    let stop: (() => unknown) | undefined;
    try {
      const listener = new Listener(options, this, settings.limits.handshakeMs, maxConnections);
      let isListening = false;
      const listening = start(listener).then((port) => ((isListening = true), port));
      stop = () => (isListening ? listener.close() : listening.then(stop, () => undefined));
      stopHandlers.add(stop);
      return await listening;
    } catch (cause) {
      stopHandlers.delete(stop!);
      if (cause instanceof QMetaError) throw cause;
      const isTaken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
      const reason = isTaken
        ? 'it is in use. Pick another, or port 0 for a free one'
        : messageOf(cause).replace(/\.$/, '');
      throw new QMetaError('LISTEN_FAILED', `Cannot listen on ${place}: ${reason}.`, { cause });
    }
  }
}

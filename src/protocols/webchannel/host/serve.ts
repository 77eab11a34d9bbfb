import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { ConnectionRequest } from '../../../remote/connection.js';
import type { ConnectionSlot, ServerContext } from '../../../remote/host/server-context.js';
import { DIRECTORY_NAME } from '../../../remote/host/services.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { checkArgument, FUNCTION, TEXTS } from '../../../support/options.js';
import { warn } from '../../../support/report.js';
import { startTimer } from '../../../support/timers.js';
import { detailsOf, refuseUpgrade, withFinalSlash, type UpgradeHandler } from '../../../transport/node/http-guard.js';
import { PATH } from '../../../transport/node/options.js';
import { QVersionNumber } from '../../../types/values/version-number.js';
import { ClientSession } from './client-session.js';

export interface ServeOptions {
  /** The WebSocket's path. Default: `'/webchannel'`. */
  path?: string | undefined;
  /** Which of the published objects to offer. Default: all. */
  objects?: readonly string[] | ((name: string) => boolean) | undefined;
}

/** A page cannot set a header on a WebSocket, and so has to put the token in the query. */
function tokenIn({ url, headers }: IncomingMessage): string | undefined {
  return (
    /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ??
    new URLSearchParams(/\?.*/s.exec(url!)?.[0]).get('token') ??
    undefined
  );
}

class WebChannelHost {
  private readonly sessions = new Set<ClientSession>();
  private readonly webSockets: WebSocketServer;

  constructor(
    private readonly server: ServerContext,
    private readonly isOffered: (name: string) => boolean,
  ) {
    const maxPayload = server.settings.limits.frameBytes;
    this.webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      perMessageDeflate: false,
      maxPayload,
    });
    server.services.listeners.add((name) => this.republish(name));
  }

  async upgrade(http: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const { server } = this;
    const hangUp = (): unknown => socket.destroy();
    const slot: ConnectionSlot = { hangUp };
    const timer = startTimer(hangUp, server.settings.limits.handshakeMs);
    socket.on('error', hangUp).once('close', () => {
      clearTimeout(timer);
      if (slot.connection === undefined) server.slots.delete(slot);
    });
    try {
      server.addSlot(slot);
      const request = {
        ...detailsOf(http),
        service: 'WebChannel',
        version: new QVersionNumber(1, 0, 0),
        token: tokenIn(http),
        peerInfo: {},
      };
      const names = await this.admit(request);
      this.webSockets.handleUpgrade(http, socket, head, (webSocket) => {
        clearTimeout(timer);
        const objects = new Map(names.map((name) => [name, this.objectNamed(name)]));
        const session = (slot.connection = new ClientSession(webSocket, server.settings, request, objects));
        this.sessions.add(session);
        session.onClose(() => (server.slots.delete(slot), this.sessions.delete(session)));
      });
    } catch (error) {
      refuseUpgrade(socket, (error as QMetaError).code === 'UNAUTHORIZED' ? 403 : 503, messageOf(error));
    }
  }

  /** The names of the objects that `authorize` allows. Rejects if `authorize` allows none. */
  private async admit(request: ConnectionRequest): Promise<string[]> {
    const { services } = this.server;
    this.server.checkToken(request.token);
    const names = [...new Set(services.services.map(({ name }) => name))].filter(
      (name) => this.objectNamed(name) !== undefined,
    );
    const verdicts = await Promise.allSettled(
      names.map((service) =>
        this.server.authorize({ ...request, service, version: services.matching(service)[0]!.version }),
      ),
    );
    const admitted = names.filter((_, i) => verdicts[i]!.status === 'fulfilled');
    if (admitted.length === 0 && verdicts[0]?.status === 'rejected') throw verdicts[0].reason;
    return admitted;
  }

  private objectNamed(name: string): object | undefined {
    return name !== DIRECTORY_NAME && this.isOffered(name) ? this.server.services.matching(name)[0]?.object : undefined;
  }

  private republish(name: string): void {
    const object = this.objectNamed(name);
    const unaware = [...this.sessions].filter((session) => !session.republish(name, object));
    if (object === undefined || unaware.length === 0) return;
    warn(
      `WebChannel cannot announce '${name}', so ${unaware.length} connected client(s) see it only once they connect again.`,
    );
  }
}

/** `serveWebChannel`, given the parts of the server that it needs. */
export function addWebChannelRoute(
  server: ServerContext,
  routes: Map<string, UpgradeHandler>,
  options?: ServeOptions,
): void {
  const { path = '/webchannel', objects = () => true } = checkArgument<ServeOptions>('serveWebChannel()', options, {
    path: PATH,
    objects: ['an array of names, or a function', (value) => TEXTS[1](value) || FUNCTION[1](value)],
  });
  if (routes.has(withFinalSlash(path))) throw new QMetaError('DUPLICATE_NAME', `This server serves ${path} already.`);
  const host = new WebChannelHost(server, typeof objects === 'function' ? objects : (name) => objects.includes(name));
  routes.set(withFinalSlash(path), (...upgrade) => void host.upgrade(...upgrade));
}

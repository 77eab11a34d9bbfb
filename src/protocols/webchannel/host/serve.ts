import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { PATH } from '../../../transport/node/options.js';
import type { QSimulatorServer } from '../../../rpc/node/server.js';
import { detailsOf, refuseUpgrade, withFinalSlash } from '../../../transport/node/http-guard.js';
import { checkArgument } from '../../../remote/options.js';
import type { ConnectionRequest } from '../../../remote/host/admission.js';
import type { Facilities, Guest } from '../../../remote/host/server-context.js';
import { DIRECTORY_NAME } from '../../../remote/host/services.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { FUNCTION, TEXTS } from '../../../support/options.js';
import { warn } from '../../../support/report.js';
import { startTimer } from '../../../support/timers.js';
import { describeValue } from '../../../support/values.js';
import { QVersionNumber } from '../../../types/values/version-number.js';
import { ClientSession } from './client-session.js';

export interface ServeOptions {
  /** Of the WebSocket. Default: `'/webchannel'`. */
  path?: string | undefined;
  /** Which of the published objects to offer. Default: all. */
  objects?: readonly string[] | ((name: string) => boolean) | undefined;
}

const NO_LOAD = { calls: 0, streams: 0, references: 0, queuedBytes: 0 };

/** A page cannot set a header on a WebSocket, and so has to put it in the query. */
function tokenIn({ url, headers }: IncomingMessage): string | undefined {
  return (
    /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ??
    new URLSearchParams(/\?.*/s.exec(url!)?.[0]).get('token') ??
    undefined
  );
}

class Host {
  private readonly sessions = new Set<ClientSession>();
  private readonly webSockets: WebSocketServer;

  constructor(
    private readonly facilities: Facilities,
    private readonly isOffered: (name: string) => boolean,
  ) {
    const maxPayload = facilities.settings.limits.frameBytes;
    this.webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      perMessageDeflate: false,
      maxPayload,
    });
    facilities.services.watchers.add((name) => this.follow(name));
  }

  async upgrade(http: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const { guests, settings } = this.facilities;
    const hangUp = (): unknown => socket.destroy();
    const waiting: Guest = { load: () => NO_LOAD, whenIdle: async () => {}, end: () => Promise.resolve(void hangUp()) };
    const timer = startTimer(hangUp, settings.limits.handshakeMs);
    const stopWaiting = (): void => void (guests.delete(waiting), clearTimeout(timer));
    socket.on('error', hangUp).once('close', stopWaiting);
    try {
      this.facilities.checkRoom();
      guests.add(waiting);
      const request = {
        ...detailsOf(http),
        service: 'WebChannel',
        version: new QVersionNumber(1, 0, 0),
        token: tokenIn(http),
        peerInfo: {},
      };
      const names = await this.admit(request);
      this.webSockets.handleUpgrade(http, socket, head, (webSocket) => {
        stopWaiting();
        const session = new ClientSession(
          webSocket,
          settings,
          request,
          new Map(names.map((name) => [name, this.objectNamed(name)])),
        );
        for (const all of [guests, this.sessions]) all.add(session);
        session.onClose(() => [guests, this.sessions].forEach((all) => all.delete(session)));
      });
    } catch (error) {
      refuseUpgrade(socket, (error as QMetaError).code === 'UNAUTHORIZED' ? 403 : 503, messageOf(error));
    }
  }

  /** The names of the objects that `authorize` allows. Rejects if it allows none. */
  private async admit(request: ConnectionRequest): Promise<string[]> {
    const { services } = this.facilities;
    this.facilities.checkToken(request.token);
    const names = [...new Set(services.services.map(({ name }) => name))].filter(
      (name) => this.objectNamed(name) !== undefined,
    );
    const verdicts = await Promise.allSettled(
      names.map((service) =>
        this.facilities.authorize({ ...request, service, version: services.matching(service)[0]!.version }),
      ),
    );
    const admitted = names.filter((_, i) => verdicts[i]!.status === 'fulfilled');
    if (admitted.length === 0 && verdicts[0]?.status === 'rejected') throw verdicts[0].reason;
    return admitted;
  }

  private objectNamed(name: string): object | undefined {
    return name !== DIRECTORY_NAME && this.isOffered(name)
      ? this.facilities.services.matching(name)[0]?.object
      : undefined;
  }

  private follow(name: string): void {
    const object = this.objectNamed(name);
    const unaware = [...this.sessions].filter((session) => !session.follow(name, object));
    if (object === undefined || unaware.length === 0) return;
    warn(
      `WebChannel cannot announce '${name}', so ${unaware.length} connected client(s) see it only once they connect again.`,
    );
  }
}

/**
 * Offers a server's published objects to Qt's `qwebchannel.js`, wherever the server takes WebSockets. Its token,
 * `authorize`, Origin checks and limits apply.
 */
export function serveWebChannel(server: QSimulatorServer, options?: ServeOptions): void {
  if (!((server as Partial<QSimulatorServer> | undefined)?.routes instanceof Map)) {
    throw new QMetaError(
      'INVALID_ARGUMENT',
      `serveWebChannel() takes a QSimulatorServer, not ${describeValue(server)}.`,
    );
  }
  const { path = '/webchannel', objects = () => true } = checkArgument<ServeOptions>('serveWebChannel()', options, {
    path: PATH,
    objects: ['an array of names, or a function', (value) => TEXTS[1](value) || FUNCTION[1](value)],
  });
  if (server.routes.has(withFinalSlash(path)))
    throw new QMetaError('DUPLICATE_NAME', `This server serves ${path} already.`);
  const host = new Host(
    server.facilities(),
    typeof objects === 'function' ? objects : (name) => objects.includes(name),
  );
  server.routes.set(withFinalSlash(path), (...upgrade) => void host.upgrade(...upgrade));
}

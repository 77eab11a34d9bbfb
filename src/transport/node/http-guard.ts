// Refuses requests from foreign web pages. A browser lets any page open a WebSocket to a local port, and a page
// can point its own host name at that port, so both the Origin and the Host of a request are checked.
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { withoutBrackets } from '../address.js';
import type { ClientDetails, Transport } from '../transport.js';
import { MAX_MESSAGE_BYTES, webSocketTransport } from '../web-socket.js';
import type { AccessOptions } from './options.js';

export const WEB_SOCKET_OPTIONS = { maxPayload: MAX_MESSAGE_BYTES, perMessageDeflate: false };

export const TEXT_HEADERS = { 'Content-Type': 'text/plain; charset=utf-8', 'X-Content-Type-Options': 'nosniff' };

export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

/** Takes the connections that have passed the checks. */
export interface Acceptor {
  accept(transport: Transport, details: ClientDetails): void;
  /** The WebSockets of other protocols, by their exact path with a slash at its end. */
  readonly routes: ReadonlyMap<string, UpgradeHandler>;
}

export function withFinalSlash(path: string): string {
  return path.replace(/\/?$/, '/');
}

export function pathOf(request: IncomingMessage): string {
  return withFinalSlash(request.url!.replace(/\?.*/s, ''));
}

export function detailsOf(request: IncomingMessage): ClientDetails {
  return { address: request.socket.remoteAddress, headers: request.headers };
}

function urlOf(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** The scheme, host and port. `URL.origin` would be 'null' for an app's own scheme. */
function originOf(url: URL): string {
  return `${url.protocol}//${url.host}`;
}

function hostnameIn(host: string): string | undefined {
  return /[@/\\?#]/.test(host) ? undefined : urlOf(`http://${host}`)?.hostname.replace(/\.$/, '');
}

function parseList<T>(
  list: readonly string[],
  option: string,
  example: string,
  read: (text: string) => T | undefined,
): T[] {
  return list.map((text) => {
    const entry = text.includes('*') ? undefined : read(text);
    if (entry !== undefined) return entry;
    throw new QMetaError(
      'INVALID_ARGUMENT',
      `${option} has ${describeValue(text)}. Write each in full, as in '${example}'.`,
    );
  });
}

export function refuseUpgrade(socket: Duplex, status: number, text: string): void {
  const fields = { ...TEXT_HEADERS, 'Content-Length': Buffer.byteLength(text), Connection: 'close' };
  const head = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.on('error', () => undefined);
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${head.join('')}\r\n${text}`, () => socket.destroy());
}

export class HttpGuard {
  private readonly origins: Set<string>;
  private readonly hosts: Set<string>;
  private readonly webSockets = new WebSocketServer({ noServer: true, clientTracking: false, ...WEB_SOCKET_OPTIONS });

  /** @param ownHost - The name that the server was asked to listen on. */
  constructor(
    { allowedOrigins = [], allowedHosts = [] }: AccessOptions,
    private readonly acceptor: Acceptor,
    ownHost = 'localhost',
  ) {
    const pages = parseList(allowedOrigins, 'allowedOrigins', 'https://app.example', (text) =>
      text.includes('://') ? urlOf(text) : undefined,
    );
    this.origins = new Set(pages.map(originOf));
    const named = parseList(allowedHosts, 'allowedHosts', 'lab.example', hostnameIn);
    const own = [ownHost, hostname(), 'localhost'].map((name) => name.toLowerCase());
    this.hosts = new Set([...named, ...own, ...pages.map((page) => page.hostname)]);
  }

  /** Why the request is refused, if it is. */
  refusalOf({ headers: { host = '', origin } }: IncomingMessage): string | undefined {
    const name = hostnameIn(host) ?? '';
    if (!this.hosts.has(name) && isIP(withoutBrackets(name)) === 0 && !name.endsWith('.localhost')) {
      return `This server does not answer to the host ${describeValue(host)}. Add it to allowedHosts.`;
    }
    if (origin === undefined) return undefined;
    const page = urlOf(origin);
    const isOwnPage =
      /^https?:/.test(origin) && page !== undefined && page.host === urlOf(`${page.protocol}//${host}`)?.host;
    if (isOwnPage || (page !== undefined && this.origins.has(originOf(page)))) return undefined;
    return `A page from ${describeValue(origin)} may not use this server. Add it to allowedOrigins.`;
  }

  /** @param base - The path that routes are below. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, base = '/'): void {
    const refusal = this.refusalOf(request);
    if (refusal !== undefined) return refuseUpgrade(socket, 403, refusal);
    const route = this.acceptor.routes.get(pathOf(request).slice(withFinalSlash(base).length - 1));
    if (route !== undefined) return route(request, socket, head);
    this.webSockets.handleUpgrade(request, socket, head, (webSocket) =>
      this.acceptor.accept(webSocketTransport(webSocket), detailsOf(request)),
    );
  }
}

import { metaObjectOf } from '../../../object/class-record.js';
import { CLIENT_RULES, linkSettings, type ClientOptions, type LinkSettings } from '../../../remote/options.js';
import type { Remote } from '../../../remote/replica/remote-type.js';
import { requireReplica } from '../../../remote/replica/replica.js';
import { argumentError, QMetaError } from '../../../support/error.js';
import { checkArgument } from '../../../support/options.js';
import { nextTurn } from '../../../support/timers.js';
import { isObject } from '../../../support/values.js';
import { describeAddress, parseUrl } from '../../../transport/address.js';
import { RETRY_RULES, RetrySchedule, type RetryOptions } from '../../../transport/retry-schedule.js';
import { webSocketLink, type WebSocketLike } from '../../../transport/web-socket.js';
import { WebChannelClient } from './client.js';
import { UNNOTIFIED } from './host-class.js';
import type { TextTransport } from './host-connection.js';

/** What Qt's own client takes, such as `qt.webChannelTransport` in Qt WebEngine. */
export interface WebChannelTransport {
  send(message: string): void;
  onmessage?: unknown;
}

export type WebChannelTarget =
  string | URL | WebChannelTransport | WebSocketLike | (() => WebChannelTransport | WebSocketLike);

export interface WebChannelOptions extends Omit<ClientOptions, 'exposeStacks' | 'onCallError' | 'nats'>, RetryOptions {}

/** @typeParam Objects - The host's registered objects by their names, as `qmeta types` writes it. */
export interface WebChannel<Objects = Record<string, Record<string, unknown>>> {
  readonly objects: { readonly [Name in keyof Objects]: Remote<Objects[Name]> };
  /** Ends the connection and every replica. */
  close(): Promise<void>;
}

/** How a platform opens a WebSocket. */
export type Opener = (url: string, options: WebChannelOptions, settings: LinkSettings) => TextTransport;

/** Qt's transport never reports a close: it lasts as long as its page. */
function fromQtTransport(transport: WebChannelTransport): TextTransport {
  let closed: (() => void) | undefined;
  return {
    start(receive, onClosed) {
      closed = onClosed;
      // The transport may answer from inside `send`, and with the message already parsed.
      transport.onmessage = ({ data }: { data: unknown }) =>
        queueMicrotask(() => receive(typeof data === 'string' ? data : JSON.stringify(data)));
    },
    send: (text) => transport.send(text),
    close() {
      transport.onmessage = () => undefined;
      nextTurn(() => closed?.());
    },
  };
}

function toTextTransport(given: unknown): TextTransport {
  if (isObject(given) && 'readyState' in given) return webSocketLink<string>(given as WebSocketLike, true);
  if (isObject(given) && 'send' in given) return fromQtTransport(given as WebChannelTransport);
  throw argumentError('connectWebChannel() takes a URL, a WebSocket or qt.webChannelTransport', given);
}

function connectorFor(
  opener: Opener,
  target: WebChannelTarget,
  options: WebChannelOptions,
  settings: LinkSettings,
): [() => TextTransport, string] {
  if (typeof target === 'function') return [() => toTextTransport(target()), ''];
  if (typeof target !== 'string' && !(target instanceof URL)) return [() => toTextTransport(target), ''];
  const { address } = parseUrl(target, false);
  if (address.kind === 'ws') return [() => opener(address.url, options, settings), ` at ${describeAddress(address)}`];
  throw new QMetaError('INVALID_ARGUMENT', 'A WebChannel is reached through a ws:// or wss:// URL.');
}

/** `connectWebChannel`, given the platform's way to open a WebSocket. */
export async function connectWith<Objects>(
  opener: Opener,
  target: WebChannelTarget,
  given: WebChannelOptions | undefined,
): Promise<WebChannel<Objects>> {
  const options = checkArgument<WebChannelOptions>('connectWebChannel()', given, { ...CLIENT_RULES, ...RETRY_RULES });
  const settings = linkSettings('connectWebChannel()', options);
  const retries = new RetrySchedule('the WebChannel', options, typeof target !== 'object' || target instanceof URL);
  const client = new WebChannelClient(...connectorFor(opener, target, options, settings), settings, retries);
  await client.open();
  return { objects: client.objects as WebChannel<Objects>['objects'], close: () => client.close() };
}

/**
 * The properties of a WebChannel replica that have no notify signal. Unless they are constant or bindable, which the
 * host does not say, they keep their first values.
 */
export function unnotifiedProperties(replica: object): string[] {
  const metaObject = metaObjectOf(requireReplica(replica, 'unnotifiedProperties()').object);
  return JSON.parse(metaObject.classInfo(metaObject.indexOfClassInfo(UNNOTIFIED)).value() || '[]') as string[];
}

export function withToken(url: string, token: string | undefined): string {
  return token === undefined ? url : `${url}${url.includes('?') ? '&' : '?'}token=${encodeURIComponent(token)}`;
}

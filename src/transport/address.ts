import { argumentError, QMetaError } from '../support/error.js';
import { describeValue } from '../support/values.js';
import { BROKER_SCHEME, deviceUrl, splitBrokerUrl, type BrokerAddress } from './broker-url.js';

/** The port of Qt's emulator. */
export const DEFAULT_PORT = 0xbeef;

/** Where a server is. */
export type Address =
  | { readonly kind: 'tcp' | 'tls'; readonly host: string; readonly port: number }
  | { readonly kind: 'unix'; readonly path: string }
  | { readonly kind: 'ws'; readonly url: string }
  | { readonly kind: 'nats'; readonly broker: BrokerAddress; readonly device: string };

const WEB_SOCKET_SCHEMES = new Map(Object.entries({ 'ws:': 'ws:', 'wss:': 'wss:', 'http:': 'ws:', 'https:': 'wss:' }));

export function checkPort(port: unknown): number {
  if (typeof port === 'number' && Number.isInteger(port) && port >= 0 && port <= 65535) return port;
  throw argumentError('A port must be a whole number up to 65535', port);
}

export function hostAndPort(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function withoutBrackets(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** For errors. Leaves out a URL's query, which may hold a secret. */
export function describeAddress(address: Address): string {
  if (address.kind === 'unix') return address.path;
  if (address.kind === 'nats') return deviceUrl(address.broker.seeds, address.device);
  return address.kind === 'ws' ? address.url.replace(/\?.*/, '') : hostAndPort(address.host, address.port);
}

/** For errors. Leaves out whatever may be a secret. */
export function describeUrl(text: string | URL): string {
  const shown = String(text).replace(/^(\w+:\/\/)?.*@/s, '$1…@');
  return describeValue(shown.replace(/([?#]).*/s, '$1…'));
}

function parseDeviceUrl(text: string): { address: Address; name: string } {
  const { broker, device, name = '' } = splitBrokerUrl(text) ?? {};
  if (broker !== undefined && device) return { address: { kind: 'nats', broker, device }, name };
  const problem =
    broker === undefined
      ? "is not a URL of the form nats://host:port/device/name, with any '@', '?', '#' and '%' in its parts escaped."
      : 'names no device. Add /device to it.';
  throw new QMetaError('INVALID_ARGUMENT', `${describeUrl(text)} ${problem}`);
}

function split(url: URL, endsWithName: boolean): { address: Address; name: string } | undefined {
  const path = url.pathname.replace(/\/$/, '');
  const cut = endsWithName ? path.lastIndexOf('/') : path.length;
  const name = decodeURIComponent(path.slice(cut + 1));
  const webSocketScheme = WEB_SOCKET_SCHEMES.get(url.protocol);
  if (webSocketScheme !== undefined) {
    return { address: { kind: 'ws', url: `${webSocketScheme}//${url.host}${url.pathname}${url.search}` }, name };
  }
  if (url.search !== '') return undefined;
  if (url.protocol === 'unix:' && url.host === '' && cut > 0) {
    return { address: { kind: 'unix', path: decodeURIComponent(path.slice(0, cut)) }, name };
  }
  if ((url.protocol !== 'tcp:' && url.protocol !== 'tls:') || url.hostname === '') return undefined;
  const port = url.port === '' ? DEFAULT_PORT : Number(url.port);
  const address = { kind: url.protocol === 'tcp:' ? 'tcp' : 'tls', host: withoutBrackets(url.hostname), port } as const;
  return { address, name: decodeURIComponent(path.slice(1)) };
}

/**
 * The server and the name in a URL. The name is empty if there is none.
 * @param endsWithName - Whether the last part of a WebSocket's or a Unix socket's path is the name.
 */
export function parseUrl(text: string | URL, endsWithName: boolean): { address: Address; name: string } {
  if (BROKER_SCHEME.test(String(text))) return parseDeviceUrl(String(text));
  let problem =
    'is not a URL of the form scheme://host:port/name, with tcp, tls, ws or wss, or unix:///path/name, or nats://host:port/device/name.';
  try {
    const url = new URL(text);
    if (!/^(tcp|tls|unix|wss?|https?):$/.test(url.protocol)) fail();
    if (url.username !== '' || url.password !== '') problem = 'holds a password. Use the `token` option.';
    else if (url.hash !== '') problem = "has a '#'. In a name, write it as %23.";
    else return split(url, endsWithName) ?? fail();
  } catch {
    // reported below, with the form that is wanted
  }
  return fail();

  function fail(): never {
    throw new QMetaError('INVALID_ARGUMENT', `${describeUrl(text)} ${problem}`);
  }
}

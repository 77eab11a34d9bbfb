import { QMetaError } from '../support/error.js';
import { describeValue } from '../support/values.js';

/** The port of Qt's emulator. */
export const DEFAULT_PORT = 0xbeef;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function checkPort(port: unknown): number {
  if (typeof port === 'number' && Number.isInteger(port) && port >= 0 && port <= 65535) return port;
  throw new QMetaError('INVALID_ARGUMENT', `A port must be a whole number up to 65535, not ${describeValue(port)}.`);
}

/** The parts of `tcp://host:port/service`. The port and the service may be left out. */
export function parseUrl(text: string | URL): Address & { service: string } {
  try {
    const url = new URL(text);
    if (url.protocol === 'tcp:' && url.hostname !== '') {
      const host = url.hostname.replace(/^\[|\]$/g, '');
      const service = decodeURIComponent(url.pathname.replace(/^\/|\/$/g, ''));
      return { host, port: url.port === '' ? DEFAULT_PORT : Number(url.port), service };
    }
  } catch {
    // reported below, with the form that is wanted
  }
  throw new QMetaError(
    'INVALID_ARGUMENT',
    `${describeValue(String(text))} is not a URL of the form tcp://host:port/service.`,
  );
}

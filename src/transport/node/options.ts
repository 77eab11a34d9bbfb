// The options of listening. Their types are structural, so that a program compiles without Node's types.
import { FLAG, NAME, TEXTS, type OptionRule } from '../../support/options.js';
import { TLS_OPTIONS } from '../transport.js';

/** A server from `node:http` or `node:https`. */
export interface HttpServer {
  listen(...args: never[]): unknown;
  emit(event: string, ...args: never[]): unknown;
}

export interface AccessOptions {
  /** Pages that may connect besides the server's own, such as `'http://localhost:5173'`. */
  allowedOrigins?: readonly string[] | undefined;
  /** Host names that HTTP requests may use besides IP addresses, `localhost` and this machine's name. */
  allowedHosts?: readonly string[] | undefined;
  /** With `false`, other machines can connect although the server has no `token`. Default: `true`. */
  requireToken?: boolean | undefined;
}

export interface ListenOptions extends AccessOptions {
  /** Default: `'127.0.0.1'`. */
  host?: string | undefined;
  /** Encrypts everything on the port: the options of `tls.createServer`, such as `key` and `cert`. */
  tls?: object | undefined;
  /** Gets the plain HTTP requests on the port that pass the Origin and Host checks. This server need not listen itself. */
  http?: HttpServer | undefined;
}

export interface AttachOptions extends AccessOptions {
  /** WebSockets at this path and below it are taken, and others left to other listeners. Default: `'/'`. */
  path?: string | undefined;
}

export const HTTP_SERVER: OptionRule = [
  'a server from node:http; for an Express app, http.createServer(app)',
  (value) => typeof value === 'object' && typeof (value as { setTimeout?: unknown } | null)?.setTimeout === 'function',
];

export const PATH: OptionRule = [
  "a path that starts with '/'",
  (value) => typeof value === 'string' && value.startsWith('/'),
];

const ACCESS_RULES: Record<keyof AccessOptions, OptionRule> = {
  allowedOrigins: TEXTS,
  allowedHosts: TEXTS,
  requireToken: FLAG,
};

export const ADDRESS_RULES = { ...ACCESS_RULES, host: NAME, tls: TLS_OPTIONS };

export const LISTEN_RULES: Record<keyof ListenOptions, OptionRule> = { ...ADDRESS_RULES, http: HTTP_SERVER };

export const ATTACH_RULES: Record<keyof AttachOptions, OptionRule> = {
  ...ACCESS_RULES,
  path: PATH,
};

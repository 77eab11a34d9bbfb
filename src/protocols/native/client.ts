import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { NAME, TABLE, type OptionRule } from '../../support/options.js';
import { describeValue, isObject } from '../../support/values.js';
import { LINK_RULES, type LinkOptions, type LinkSettings } from '../../remote/options.js';
import { Channel, describeCause } from './channel.js';
import { encodeGreeting, onGreeting, startHandshakeDeadline, type Greeting } from './handshake.js';
import { Kind } from './messages.js';
import { Session } from './session.js';
import { isTransport, type Transport } from '../../transport/transport.js';
import { describeAddress, type Address } from '../../transport/address.js';

export interface ClientOptions extends LinkOptions {
  /** What the server's `token`, or its `authorize`, asks for. */
  token?: string | undefined;
  /** For `tls:`, `wss:` and `nats:` in Node: the options of `tls.connect`, such as `ca`. */
  tls?: object | undefined;
  /** For `nats:`: the options of the official client's `connect`, such as `user`, `pass` and `authenticator`. */
  nats?: object | undefined;
}

export const TLS_OPTIONS: OptionRule = ["an object of Node's TLS options", isObject];

export const NATS_OPTIONS: OptionRule = ["an object of the NATS client's options", TABLE[1]];

export const CLIENT_RULES: Record<keyof ClientOptions, OptionRule> = {
  ...LINK_RULES,
  token: NAME,
  tls: TLS_OPTIONS,
  nats: NATS_OPTIONS,
};

/**
 * How a platform reaches an address. A failure to connect is reported as the transport closing.
 * @param stopped - If the caller may come back for another connection: aborted once it will not.
 */
export type Opener = (address: Address, options: ClientOptions, stopped?: AbortSignal) => Transport;

/** A way to a server that can be taken any number of times. */
export interface Route {
  /** For errors, such as ` at 127.0.0.1:48879`. */
  readonly where: string;
  open(stopped?: AbortSignal): Transport;
}

export function routeTo(opener: Opener, address: Address, options: ClientOptions): Route {
  return { where: ` at ${describeAddress(address)}`, open: (stopped) => opener(address, options, stopped) };
}

const usedTransports = new WeakSet<Transport>();

export function routeThrough(source: Transport | (() => Transport)): Route {
  const open = (): Transport => {
    const transport = typeof source === 'function' ? source() : source;
    if (!isTransport(transport) || usedTransports.has(transport)) {
      const message = `Each connection needs a new Transport, and ${describeValue(transport)} is none.`;
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
    usedTransports.add(transport);
    return transport;
  };
  return { where: '', open };
}

/** Why a connection could not be made, from why it ended. */
export function failure(subject: string, reason: QMetaError, server = 'a qmeta server'): QMetaError {
  if (reason.code !== 'CONNECTION_CLOSED') return new QMetaError(reason.code, `${subject} ${reason.message}`);
  const { cause } = reason;
  // A refusal that came over HTTP has said why.
  if (cause instanceof QMetaError) return new QMetaError(cause.code, `${subject} ${cause.message}`);
  const detail = cause === undefined ? reason.message : `${describeCause(cause)}.`;
  const hint = `Is ${server} running there, and does it use TLS if and only if this URL does?`;
  return new QMetaError('CONNECTION_FAILED', `${subject} ${detail} ${hint}`, { cause });
}

/** Connects and shakes hands. The frames after the Welcome wait until the caller has had its turn. */
export async function dial(
  route: Route,
  hello: Omit<Greeting, 'limits'>,
  settings: LinkSettings,
  signal?: AbortSignal,
): Promise<Session> {
  const subject = `Cannot connect to '${hello.service}'${route.where}.`;
  const frame = encodeGreeting(Kind.Hello, { ...hello, limits: settings.limits });
  let channel: Channel;
  try {
    channel = new Channel(route.open(signal), settings);
  } catch (cause) {
    if (cause instanceof QMetaError) throw cause;
    throw new QMetaError('CONNECTION_FAILED', `${subject} ${describeCause(cause)}.`, { cause });
  }
  const stopDeadline = startHandshakeDeadline(channel);
  const stopListening = onAbort(signal, () => channel.abort(new QMetaError('ABORTED', 'The client gave up.')));
  channel.send(frame);
  return new Promise<Session>((resolve, reject) => {
    channel.onClose((reason) => reject(failure(subject, reason)));
    onGreeting(channel, Kind.Welcome, (welcome) => {
      stopDeadline();
      channel.pauseForOneTurn();
      resolve(new Session(channel, welcome));
    });
  }).finally(stopListening);
}

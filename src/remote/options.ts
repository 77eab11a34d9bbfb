// What both ends of a connection can be configured with.
import { checkArgument, DURATION, FLAG, FUNCTION, NAME, TABLE, wholeNumber } from '../support/options.js';
import type { OptionRule } from '../support/options.js';
import { NATS_OPTIONS, TLS_OPTIONS } from '../transport/transport.js';
import type { QSimulatorConnectionWorker } from './worker.js';

/** What one end allows on each of its connections. */
export interface Limits {
  /** The size of a message. The lower of the two ends' limits holds in both directions. Default: 16 MiB. */
  frameBytes: number;
  /** Calls from the peer that run at once. Further calls wait at the peer. Default: 1,024. */
  calls: number;
  /** Streams that the peer has open. Default: 1,024. */
  streams: number;
  /** Objects held by reference. The lower of the two ends' limits holds in both directions. Default: 16,384. */
  references: number;
  /** The bytes that may be queued for a slow peer. Default: 64 MiB, or four frames if that is more. */
  queuedBytes: number;
  /** The values that replicas hold, as they were sent. Default: 256 MiB. */
  replicaBytes: number;
  /** From connecting to being admitted. Default: 10,000. */
  handshakeMs: number;
}

export interface LinkOptions {
  /** Milliseconds until a call fails with `TIMEOUT`, or `Infinity`. Default: 30,000. */
  timeout?: number | undefined;
  /** Milliseconds between checks of a quiet link, or `Infinity`. Three missed checks end it. Default: 5,000. */
  heartbeat?: number | undefined;
  /** Sends the stack of a slot's error along, as `remoteStack`. Default: `false`. */
  exposeStacks?: boolean | undefined;
  /** Called with each error that a request or a stream from the peer fails with, stack and all. For logging. */
  onCallError?: ((error: unknown, peer: QSimulatorConnectionWorker) => void) | undefined;
  limits?: Partial<Limits> | undefined;
}

export interface ClientOptions extends LinkOptions {
  /** The secret that the server's `token`, or its `authorize`, asks for. */
  token?: string | undefined;
  /** For `tls:`, `wss:` and `nats:` in Node: the options of `tls.connect`, such as `ca`. */
  tls?: object | undefined;
  /** For `nats:`: the options of the official client's `connect`, such as `user`, `pass` and `authenticator`. */
  nats?: object | undefined;
}

export interface CallOptions {
  /** Milliseconds, or `Infinity`. Default: the connection's timeout. */
  timeout?: number | undefined;
  /** Aborting rejects the call or ends the stream, and aborts the slot's `currentCall().signal`. */
  signal?: AbortSignal | undefined;
}

export const NO_OPTIONS: CallOptions = {};

/** `LinkOptions`, with every default filled in. */
export interface LinkSettings {
  readonly timeout: number;
  readonly heartbeat: number;
  readonly exposeStacks: boolean;
  readonly onCallError: LinkOptions['onCallError'];
  readonly limits: Limits;
}

/** The lowest frame limit. The longest error still fits. */
export const MIN_FRAME_BYTES = 64 * 1024;

export const LINK_RULES: Record<keyof LinkOptions, OptionRule> = {
  timeout: DURATION,
  heartbeat: DURATION,
  exposeStacks: FLAG,
  onCallError: FUNCTION,
  limits: TABLE,
};

export const CLIENT_RULES: Record<keyof ClientOptions, OptionRule> = {
  ...LINK_RULES,
  token: NAME,
  tls: TLS_OPTIONS,
  nats: NATS_OPTIONS,
};

export const LIMIT_RULES: Record<keyof Limits, OptionRule> = {
  frameBytes: wholeNumber(MIN_FRAME_BYTES, 2 ** 30),
  calls: wholeNumber(1),
  streams: wholeNumber(0),
  references: wholeNumber(0, 2 ** 30),
  queuedBytes: wholeNumber(128 * 1024, Number.MAX_SAFE_INTEGER),
  replicaBytes: wholeNumber(0, Number.MAX_SAFE_INTEGER),
  handshakeMs: DURATION,
};

export const DEFAULT_LIMITS: Limits = {
  frameBytes: 16 * 1024 * 1024,
  calls: 1024,
  streams: 1024,
  references: 16_384,
  queuedBytes: 64 * 1024 * 1024,
  replicaBytes: 256 * 1024 * 1024,
  handshakeMs: 10_000,
};

/** @param options - Already checked, except for `limits`. */
export function linkSettings(subject: string, options: LinkOptions, limitRules = LIMIT_RULES): LinkSettings {
  const given = checkArgument<Partial<Limits>>(`${subject}'s limits`, options.limits, limitRules);
  const queuedBytes = Math.max(DEFAULT_LIMITS.queuedBytes, 4 * (given.frameBytes ?? 0));
  const { timeout = 30_000, heartbeat = 5_000, exposeStacks = false, onCallError } = options;
  return { timeout, heartbeat, exposeStacks, onCallError, limits: { ...DEFAULT_LIMITS, queuedBytes, ...given } };
}

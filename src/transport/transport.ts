import { messageOf, QMetaError } from '../support/error.js';
import { TABLE, type OptionRule } from '../support/options.js';
import { isObject } from '../support/values.js';

/**
 * An ordered, reliable stream of bytes to one peer. A transport may split and join the chunks in any way. qmeta adds
 * framing, flow control and heartbeats.
 */
export interface Transport {
  /**
   * Starts delivery. Neither function may be called from within `start`, `send` or `close`.
   * @param closed - To be called once, and last, whichever side ends the stream or if it cannot be opened.
   */
  start(receive: (chunk: Uint8Array) => void, closed: (cause?: Error) => void): void;
  /** Takes ownership of the bytes. May be called as soon as `start` has returned. */
  send(chunk: Uint8Array): void;
  /** Ends the stream once what was sent has left, or soon if the peer stops reading. */
  close(): void;
  /** The sent bytes that are still in this process. Exposes a peer that acknowledges bytes without reading them. */
  bufferedBytes?(): number;
  /** Whether `send` leaves the chunk's ArrayBuffer alone, so that the buffer can hold later chunks too. @internal */
  readonly takesViews?: boolean;
}

/** What a transport knows about the client at its other end. */
export interface ClientDetails {
  /** The client's IP address. */
  readonly address?: string | undefined;
  /** The headers of a WebSocket's HTTP request, such as `origin` and `cookie`, by their names in lower case. */
  readonly headers?: Readonly<Record<string, string | string[] | undefined>> | undefined;
  /** Through a NATS broker, which gives no address: the device that the client asked for. */
  readonly device?: string | undefined;
}

export const TLS_OPTIONS: OptionRule = ["an object of Node's TLS options", isObject];

export const NATS_OPTIONS: OptionRule = ["an object of the NATS client's options", TABLE[1]];

/** How long a closing transport waits for a peer that neither reads nor hangs up. */
export const LINGER_MS = 1000;

export function isTransport(value: unknown): value is Transport {
  const { start, send, close } = (value ?? {}) as Record<string, unknown>;
  return [start, send, close].every((method) => typeof method === 'function');
}

/** The error for a connection whose transport ended without a goodbye. */
export function lossError(cause: unknown): QMetaError {
  const detail = cause === undefined ? '' : `: ${describeCause(cause)}`;
  return new QMetaError('CONNECTION_CLOSED', `The connection was lost${detail}.`, { cause });
}

/** Node leaves the message empty when every address of a host refused. */
export function describeCause(cause: unknown): string {
  return messageOf(cause).trim().replace(/\.$/, '') || String((cause as { code?: unknown }).code);
}

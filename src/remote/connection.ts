// A connection of any protocol: what a client asks for, and what the server and the worker need of it once admitted.
import { argumentError, type QMetaError } from '../support/error.js';
import type { ClientDetails } from '../transport/transport.js';
import { QVersionNumber } from '../types/values/version-number.js';
import type { Dispatcher } from './calls/dispatcher.js';
import type { Reply } from './calls/reply.js';
import type { CallOptions, LinkSettings } from './options.js';
import type { QSimulatorConnectionWorker } from './worker.js';

/** What the two ends of a connection tell each other about themselves. */
export type PeerInfo = Record<string, unknown>;

/** A client that asks for a service. */
export interface ConnectionRequest extends ClientDetails {
  readonly service: string;
  /** The version that the client would get, or if there is none the version that it asked for. */
  readonly version: QVersionNumber;
  readonly token: string | undefined;
  readonly peerInfo: Readonly<PeerInfo>;
}

/** What connections hold at one moment. */
export interface Load {
  /** Calls in flight, in either direction. */
  calls: number;
  /** Streams that the server produces. */
  streams: number;
  /** Objects held in either direction, acquired objects included. */
  references: number;
  /** Bytes that are queued for peers, or not yet acknowledged. */
  queuedBytes: number;
}

/** One connection, after its handshake. */
export interface PeerConnection {
  readonly settings: LinkSettings;
  readonly peer: Pick<ConnectionRequest, 'service' | 'version' | 'peerInfo'>;
  /** On a server: the request with which the client was admitted. */
  readonly request?: ConnectionRequest | undefined;
  readonly worker: QSimulatorConnectionWorker;
  readonly dispatcher: Pick<Dispatcher<never>, 'receivers' | 'whenIdle'>;
  /** Set from the moment that the connection starts to close. */
  readonly closeReason: QMetaError | undefined;
  load(): Load;
  /** Calls a slot of the peer's receivers. Both methods throw if nothing was sent, or if the protocol has no such calls. */
  callByName(slot: string, args: readonly unknown[], options: CallOptions): Reply;
  sendByName(slot: string, args: readonly unknown[]): void;
  /** Resolves once the peer has received every request made so far, or the connection has ended. */
  flush(): Promise<void>;
  /** @param flushMs - How long queued one-way requests may take to reach the peer first. */
  close(reason: QMetaError, flushMs?: number): Promise<void>;
  onClose(handler: () => void): void;
}

export function checkServiceName(name: unknown): string {
  if (typeof name === 'string' && name !== '') return name;
  throw argumentError("A service's name must be a non-empty string", name);
}

export function toVersion(given: unknown): QVersionNumber {
  const version = typeof given === 'string' && /^\d+(\.\d+)*$/.test(given) ? QVersionNumber.fromString(given) : given;
  const isWhole = version instanceof QVersionNumber && !version.isNull();
  if (isWhole && (version === given || version.segmentCount() === String(given).split('.').length)) return version;
  throw argumentError("A version must be digits and dots such as '2.0.0', or a QVersionNumber", given);
}

// What a server offers to another protocol that shares its port, its objects and its rules.
import type { QMetaError } from '../../support/error.js';
import type { LinkSettings } from '../options.js';
import type { QSimulatorConnectionWorker } from '../worker.js';
import type { ConnectionRequest } from './admission.js';
import type { Services } from './services.js';

/** What connections hold at one moment. */
export interface Load {
  /** In flight, in either direction. */
  calls: number;
  /** Those that the server serves. */
  streams: number;
  /** Objects held in either direction, the acquired ones included. */
  references: number;
  /** What waits for peers, or has not been confirmed by them. */
  queuedBytes: number;
}

/** A connection of that protocol. */
export interface Guest {
  /** Once it is admitted. */
  readonly worker?: QSimulatorConnectionWorker | undefined;
  load(): Load;
  whenIdle(): Promise<void>;
  end(reason: QMetaError): Promise<void>;
}

export interface Facilities {
  readonly settings: LinkSettings;
  readonly services: Services;
  readonly guests: Set<Guest>;
  /** What `close` stops before it ends the connections. */
  readonly entrances: Set<() => unknown>;
  /** Each throws or rejects with the reason for a refusal. */
  checkRoom(): void;
  checkToken(token: string | undefined): void;
  authorize(request: ConnectionRequest): Promise<void>;
}

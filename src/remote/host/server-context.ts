import { messageOf, QMetaError } from '../../support/error.js';
import { checkArgument, FUNCTION, NAME, wholeNumber, type OptionRule } from '../../support/options.js';
import { warn } from '../../support/report.js';
import { describeValue } from '../../support/values.js';
import type { ConnectionRequest, PeerConnection } from '../connection.js';
import { limitError } from '../errors.js';
import { LIMIT_RULES, LINK_RULES, linkSettings, type Limits, type LinkOptions, type LinkSettings } from '../options.js';
import { Services } from './services.js';

export type Authorize = (request: ConnectionRequest) => boolean | PromiseLike<boolean>;

export interface ServerLimits extends Limits {
  /** Connections at once, including those in their handshake. Default: 4,096. */
  connections: number;
}

export interface ServerOptions extends LinkOptions {
  /** A secret that every client must present, over any transport. */
  token?: string | undefined;
  /** Called for each connection that has the token, before the service is looked up. Only `true` admits the client. */
  authorize?: Authorize | undefined;
  limits?: Partial<ServerLimits> | undefined;
}

export const SERVER_RULES: Record<keyof ServerOptions, OptionRule> = {
  ...LINK_RULES,
  token: NAME,
  authorize: FUNCTION,
};

/** A client that counts against `limits.connections`, from its first byte until its protocol deletes the slot. */
export interface ConnectionSlot {
  /** Set once the client is admitted. */
  connection?: PeerConnection;
  /** Ends a client that is still in its handshake. */
  hangUp(reason: QMetaError): unknown;
}

/** Takes the same time wherever the two secrets differ. */
function isSameSecret(expected: string, given: string): boolean {
  let difference = expected.length ^ given.length;
  for (let i = 0; i < expected.length; i++) difference |= expected.charCodeAt(i) ^ given.charCodeAt(i % given.length);
  return difference === 0;
}

/** What all the protocols of one server share: its settings, its services, its clients, and the rules of admission. */
export class ServerContext {
  readonly options: ServerOptions;
  readonly settings: LinkSettings;
  readonly maxConnections: number;
  readonly services = new Services();
  /** Oldest first. */
  readonly slots = new Set<ConnectionSlot>();
  /** Each stops a source of new connections. The server's `close` calls them before it ends the connections. */
  readonly stopHandlers = new Set<() => unknown>();

  constructor(options: ServerOptions | undefined) {
    this.options = checkArgument<ServerOptions>('QSimulatorServer', options, SERVER_RULES);
    const limitRules = { ...LIMIT_RULES, connections: wholeNumber(1) };
    this.settings = linkSettings('QSimulatorServer', this.options, limitRules);
    this.maxConnections = this.options.limits?.connections ?? 4096;
  }

  /** The admitted connections, oldest first. */
  connections(): PeerConnection[] {
    return [...this.slots].flatMap(({ connection }) => connection ?? []);
  }

  /** Throws if the server is full. */
  addSlot(slot: ConnectionSlot): void {
    if (this.slots.size < this.maxConnections) return void this.slots.add(slot);
    throw limitError(`The server is full with ${this.maxConnections} connections`, 'connections');
  }

  checkToken(given: string | undefined): void {
    const { token } = this.options;
    if (token === undefined || (given !== undefined && isSameSecret(token, given))) return;
    const problem = given === undefined ? 'The server needs a token. Pass the `token` option.' : 'The token is wrong.';
    throw new QMetaError('UNAUTHORIZED', problem);
  }

  /** Rejects unless the `authorize` hook admits the client. What the hook throws stays here, and the client may retry. */
  async authorize(request: ConnectionRequest): Promise<void> {
    const { authorize = () => true } = this.options;
    let verdict: unknown;
    try {
      verdict = await authorize(request);
    } catch (error) {
      warn(`authorize failed for ${describeValue(request.service)}, so the client is refused. ${messageOf(error)}`);
      throw new QMetaError('REMOTE_ERROR', 'The server could not decide whether to admit this client.');
    }
    if (verdict === true) return;
    throw new QMetaError('UNAUTHORIZED', `This client may not use ${describeValue(request.service)}.`);
  }
}

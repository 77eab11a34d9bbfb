import { messageOf, QMetaError } from '../support/error.js';
import { FUNCTION, NAME, type OptionRule } from '../support/options.js';
import { warn } from '../support/report.js';
import { within } from '../support/timers.js';
import { describeValue } from '../support/values.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import {
  checkArgument,
  DURATION,
  LIMIT_RULES,
  LINK_RULES,
  linkSettings,
  wholeNumber,
  type Limits,
  type LinkOptions,
  type LinkSettings,
} from '../remote/options.js';
import { Channel } from '../protocols/native/channel.js';
import {
  checkServiceName,
  encodeGreeting,
  onGreeting,
  startHandshakeDeadline,
  toVersion,
  type Greeting,
  type PeerInfo,
} from '../protocols/native/handshake.js';
import { Kind, limitError } from '../protocols/native/messages.js';
import { Session } from '../protocols/native/session.js';
import { acceptFromPort, type MessageEndpoint } from '../transport/port.js';
import { isTransport, LINGER_MS, type Transport } from '../transport/transport.js';
import type { QSimulatorConnectionWorker } from '../remote/worker.js';
import {
  askAuthorize,
  checkToken,
  type Authorize,
  type ClientDetails,
  type ConnectionRequest,
} from '../remote/host/admission.js';
import type { Facilities, Guest, Load } from '../remote/host/server-context.js';
import { Publication } from '../protocols/native/host.js';
import { DIRECTORY_NAME, Services, type Service, type ServiceInfo } from '../remote/host/services.js';

const DEFAULT_CONNECTIONS = 4096;

export interface ServerLimits extends Limits {
  /** Connections at once, those in their handshake included. Default: 4,096. */
  connections: number;
}

export interface ServerOptions extends LinkOptions {
  /** A secret that every client must present, over any transport. */
  token?: string | undefined;
  /** Asked for each connection that has the token, before the service is looked at. Only `true` admits it. */
  authorize?: Authorize | undefined;
  limits?: Partial<ServerLimits> | undefined;
}

export const SERVER_RULES: Record<keyof ServerOptions, OptionRule> = {
  ...LINK_RULES,
  token: NAME,
  authorize: FUNCTION,
};

export interface PublishOptions {
  /** Default: `'1.0.0'`. */
  version?: string | QVersionNumber | undefined;
}

export interface CloseOptions {
  /** How long the calls that are running may take to finish first. Default: they are cut off. */
  drainMs?: number | undefined;
}

/** What a server holds at one moment, over all its connections. */
export interface ServerStatistics extends Load {
  connections: number;
}

/** All of `QSimulatorServer` that is the same in Node and in a browser. */
export abstract class ServerBase {
  /** @internal */
  protected readonly settings: LinkSettings;
  /** @internal */
  protected readonly maxConnections: number;
  /** What `close` has to stop before it ends the connections. @internal */
  protected readonly entrances = new Set<() => unknown>();

  readonly #options: ServerOptions;
  readonly #services = new Services();
  /** A channel has no session until it is admitted. */
  readonly #connections = new Map<Channel, Session | undefined>();
  readonly #guests = new Set<Guest>();

  constructor(options?: ServerOptions) {
    this.#options = checkArgument<ServerOptions>('QSimulatorServer', options, SERVER_RULES);
    const limitRules = { ...LIMIT_RULES, connections: wholeNumber(1) };
    this.settings = linkSettings('QSimulatorServer', this.#options, limitRules);
    this.maxConnections = this.#options.limits?.connections ?? DEFAULT_CONNECTIONS;
    this.publish(DIRECTORY_NAME, this.#services);
  }

  /**
   * Offers a service. Several versions of one name can stand side by side.
   * @param peerInfo - What each client is told about the service.
   * @param onClient - Called for each client, before its first call arrives. If it throws, that client is dropped.
   */
  registerServer(
    name: string,
    version: string | QVersionNumber,
    peerInfo: PeerInfo,
    onClient: (client: QSimulatorConnectionWorker) => unknown,
  ): void {
    if (typeof onClient !== 'function') {
      const message = `registerServer() takes a name, a version, peer info and a function, not ${describeValue(onClient)}.`;
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
    this.#register(name, version, peerInfo, undefined, ({ incoming, worker }) => {
      incoming.serve(Kind.Acquire, () => {
        const message = `'${name}' is a service, not a published object. Reach it with a QSimulatorConnection.`;
        throw new QMetaError('NO_SUCH_SERVICE', message);
      });
      return onClient(worker);
    });
  }

  /**
   * Offers an object for `acquire`, until it is destroyed. It is also a service of that name whose receiver is the
   * object, so a `QSimulatorConnection` can call its slots.
   */
  publish(name: string, object: object, options?: PublishOptions): void {
    const { version = '1.0.0' } = checkArgument<PublishOptions>('publish()', options, { version: ['', () => true] });
    const publication = new Publication(object);
    const service = this.#register(name, version, {}, object, (session) => publication.admit(session));
    const watching = publication.feed.state.onDestroyed(() => {
      this.#services.remove(service);
      for (const session of service.sessions) publication.dismiss(session);
    });
    service.onRemoved = () => watching.unsubscribe();
  }

  /**
   * Stops offering a service or an object, in every version if none is given, and ends its connections. Its replicas
   * become stale, and take to whatever is published under the name next.
   * @returns Whether there was one.
   */
  unregister(name: string, version?: string | QVersionNumber): boolean {
    const services = this.#services.matching(name, version === undefined ? undefined : toVersion(version));
    for (const service of services) {
      this.#services.remove(service);
      for (const session of service.sessions) void session.close(`'${name}' is no longer on offer.`, 'NO_SUCH_SERVICE');
    }
    return services.length > 0;
  }

  /** Takes a connection that you have opened. Its handshake, the token and `authorize` apply as to any other. */
  accept(transport: Transport, details: ClientDetails = {}): void {
    if (!isTransport(transport)) {
      throw new QMetaError('INVALID_ARGUMENT', `accept() takes a Transport, not ${describeValue(transport)}.`);
    }
    const channel = new Channel(transport, this.settings);
    const refusal = this.#refusalIfFull();
    if (refusal !== undefined) return channel.abort(refusal);
    this.#connections.set(channel, undefined);
    channel.onClose(() => this.#connections.delete(channel));
    const stopDeadline = startHandshakeDeadline(channel);
    onGreeting(channel, Kind.Hello, (hello) => {
      this.#admit(channel, hello, details, stopDeadline).catch((error: QMetaError) => channel.close(error));
    });
  }

  /** Takes the connections that `portTransport` makes at the other end of a port or worker, until `close`. */
  servePort(endpoint: MessageEndpoint): void {
    this.entrances.add(acceptFromPort(endpoint, (transport) => this.accept(transport)));
  }

  /** What it offers: the list in `qmeta.directory`. */
  services(): ServiceInfo[] {
    return this.#services.services;
  }

  /** Our end of each admitted connection, oldest first. */
  clients(): QSimulatorConnectionWorker[] {
    return [...this.#sessions(), ...this.#guests].flatMap(({ worker }) => worker ?? []);
  }

  statistics(): ServerStatistics {
    const loads = [...this.#sessions(), ...this.#guests].map((connection) => connection.load());
    const sum = (name: keyof Load): number => loads.reduce((all, load) => all + load[name], 0);
    const connections = this.#connections.size + this.#guests.size;
    return {
      connections,
      calls: sum('calls'),
      streams: sum('streams'),
      references: sum('references'),
      queuedBytes: sum('queuedBytes'),
    };
  }

  /** Stops listening and ends every connection. The services stay registered, so it can be started again. */
  async close(options?: CloseOptions): Promise<void> {
    const { drainMs } = checkArgument<CloseOptions>('close()', options, { drainMs: DURATION });
    const stopped = [...this.entrances].map((stop) => stop());
    this.entrances.clear();
    if (drainMs !== undefined) {
      const busy = [...this.#sessions().map(({ incoming }) => incoming), ...this.#guests];
      await within(drainMs, Promise.all(busy.map((one) => one.whenIdle())));
    }
    const reason = new QMetaError('CONNECTION_CLOSED', 'The server was closed.');
    const closed = [...this.#connections].map(
      ([channel, session]) => session?.close(reason.message, reason.code, LINGER_MS) ?? channel.close(reason),
    );
    await Promise.all([...stopped, ...closed, ...[...this.#guests].map((guest) => guest.end(reason))]);
  }

  /** @internal */
  facilities(): Facilities {
    const { token, authorize } = this.#options;
    return {
      settings: this.settings,
      services: this.#services,
      guests: this.#guests,
      entrances: this.entrances,
      checkRoom: () => {
        const refusal = this.#refusalIfFull();
        if (refusal !== undefined) throw refusal;
      },
      checkToken: (given) => checkToken(token, given),
      authorize: async (request) => authorize && askAuthorize(authorize, request),
    };
  }

  /** @internal */
  protected get hasToken(): boolean {
    return this.#options.token !== undefined;
  }

  #refusalIfFull(): QMetaError | undefined {
    if (this.#connections.size + this.#guests.size < this.maxConnections) return undefined;
    return limitError(`The server is full with ${this.maxConnections} connections`, 'connections');
  }

  #sessions(): Session[] {
    return [...this.#connections.values()].filter((session) => session !== undefined);
  }

  #register(
    name: string,
    given: unknown,
    peerInfo: PeerInfo,
    object: object | undefined,
    admit: Service['admit'],
  ): Service {
    const version = toVersion(given);
    const greeting = { service: checkServiceName(name), version, peerInfo, limits: this.settings.limits };
    const service = {
      name,
      version,
      object,
      admit,
      welcome: encodeGreeting(Kind.Welcome, greeting),
      sessions: new Set<Session>(),
    };
    this.#services.add(service);
    return service;
  }

  /** Rejects with the reason for a refusal. */
  async #admit(channel: Channel, hello: Greeting, details: ClientDetails, onAdmitted: () => void): Promise<void> {
    const { service: name, token, peerInfo } = hello;
    channel.pause();
    checkToken(this.#options.token, token);
    const version = this.#services.matching(name, hello.version)[0]?.version ?? hello.version;
    const request: ConnectionRequest = { ...details, service: name, version, token, peerInfo };
    if (this.#options.authorize !== undefined) await askAuthorize(this.#options.authorize, request);
    if (channel.closeReason !== undefined) return;
    // Looked up again, as it may have gone while `authorize` ran.
    const [service] = version.isNull() ? [] : this.#services.matching(name, version);
    if (service === undefined) throw this.#services.refusal(name, version);

    onAdmitted();
    channel.send(service.welcome);
    const session = new Session(channel, { ...hello, version }, request);
    this.#connections.set(channel, session);
    service.sessions.add(session);
    channel.onClose(() => service.sessions.delete(session));
    try {
      const greeted = service.admit(session);
      channel.resume();
      await greeted;
    } catch (error) {
      if (channel.closeReason !== undefined) return; // the client left while it was being greeted
      const message = `The service '${name}' failed to take a client. ${messageOf(error)}`;
      warn(message);
      throw new QMetaError('REMOTE_ERROR', message);
    }
  }
}

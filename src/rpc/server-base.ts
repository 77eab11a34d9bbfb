import { checkedStateOf } from '../object/object-state.js';
import { NativeHost } from '../protocols/native/host.js';
import { checkServiceName, toVersion, type Load, type PeerInfo } from '../remote/connection.js';
import { ServerContext, type ServerOptions } from '../remote/host/server-context.js';
import { DIRECTORY_NAME, type Service, type ServiceInfo } from '../remote/host/services.js';
import type { QSimulatorConnectionWorker } from '../remote/worker.js';
import { argumentError, QMetaError } from '../support/error.js';
import { checkArgument, DURATION } from '../support/options.js';
import { nextTurn, within } from '../support/timers.js';
import { acceptFromPort, type MessageEndpoint } from '../transport/port.js';
import { isTransport, LINGER_MS, type ClientDetails, type Transport } from '../transport/transport.js';
import type { QVersionNumber } from '../types/values/version-number.js';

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

/** The part of `QSimulatorServer` that is the same in Node and in a browser. */
export abstract class ServerBase {
  readonly #context: ServerContext;
  readonly #native: NativeHost;

  constructor(options?: ServerOptions) {
    this.#context = new ServerContext(options);
    this.#native = new NativeHost(this.#context);
    this.publish(DIRECTORY_NAME, this.#context.services);
  }

  /**
   * Offers a service. Several versions of one name can be offered at once.
   * @param peerInfo - What each client is told about the service.
   * @param onClient - Called for each client, before its first call arrives. If the function throws, that client is dropped.
   */
  registerServer(
    name: string,
    version: string | QVersionNumber,
    peerInfo: PeerInfo,
    onClient: (client: QSimulatorConnectionWorker) => unknown,
  ): void {
    if (typeof onClient !== 'function')
      throw argumentError('registerServer() takes a name, a version, peer info and a function', onClient);
    this.#register(name, version, peerInfo, undefined, onClient);
  }

  /**
   * Offers an object for `acquire`, until it is destroyed. The name is also a service whose receiver is the object,
   * so a `QSimulatorConnection` can call the object's slots.
   */
  publish(name: string, object: object, options?: PublishOptions): void {
    const { version = '1.0.0' } = checkArgument<PublishOptions>('publish()', options, { version: ['', () => true] });
    const state = checkedStateOf(object, 'publish()');
    state.assertAlive('publish it');
    const service = this.#register(name, version, {}, object, (client) => client.addReceiver(object));
    const watching = state.onDestroyed(() => {
      this.#context.services.remove(service);
      const reason = new QMetaError(
        'OBJECT_DESTROYED',
        `The published ${state.record.metaObject.className()} was destroyed.`,
      );
      // Not at once, so that a slot that destroyed its own object still gets its reply out.
      for (const one of service.connections)
        nextTurn(() => void one.dispatcher.whenIdle().then(() => one.close(reason)));
    });
    service.onRemoved = () => watching.unsubscribe();
  }

  /**
   * Stops offering a service or an object, in every version if none is given, and ends its connections. Its replicas
   * become stale, and reconnect to whatever is published under the name next.
   * @returns Whether anything was offered under the name.
   */
  unregister(name: string, version?: string | QVersionNumber): boolean {
    const services = this.#context.services.matching(name, version === undefined ? undefined : toVersion(version));
    for (const service of services) {
      this.#context.services.remove(service);
      for (const one of service.connections)
        void one.close(new QMetaError('NO_SUCH_SERVICE', `'${name}' is no longer on offer.`));
    }
    return services.length > 0;
  }

  /** Takes a connection that you have opened. Its handshake, the token and `authorize` apply as usual. */
  accept(transport: Transport, details: ClientDetails = {}): void {
    if (!isTransport(transport)) throw argumentError('accept() takes a Transport', transport);
    this.#native.accept(transport, details);
  }

  /** Takes the connections that `portTransport` makes at the other end of a port or worker, until `close`. */
  servePort(endpoint: MessageEndpoint): void {
    this.#context.stopHandlers.add(acceptFromPort(endpoint, (transport) => this.accept(transport)));
  }

  /** What the server offers: the list in `qmeta.directory`. */
  services(): ServiceInfo[] {
    return this.#context.services.services;
  }

  /** Our end of each admitted connection, oldest first. */
  clients(): QSimulatorConnectionWorker[] {
    return this.#context.connections().map(({ worker }) => worker);
  }

  statistics(): ServerStatistics {
    const total = { connections: this.#context.slots.size, calls: 0, streams: 0, references: 0, queuedBytes: 0 };
    for (const connection of this.#context.connections())
      for (const [name, count] of Object.entries(connection.load()) as [keyof Load, number][]) total[name] += count;
    return total;
  }

  /** Stops listening and ends every connection. The services stay registered, so the server can be started again. */
  async close(options?: CloseOptions): Promise<void> {
    const { drainMs } = checkArgument<CloseOptions>('close()', options, { drainMs: DURATION });
    const context = this.#context;
    const stopped = [...context.stopHandlers].map((stop) => stop());
    context.stopHandlers.clear();
    if (drainMs !== undefined)
      await within(drainMs, Promise.all(context.connections().map((one) => one.dispatcher.whenIdle())));
    const reason = new QMetaError('CONNECTION_CLOSED', 'The server was closed.');
    const closed = [...context.slots].map((slot) => slot.connection?.close(reason, LINGER_MS) ?? slot.hangUp(reason));
    await Promise.all([...stopped, ...closed]);
  }

  /** What a protocol needs in order to serve this server's objects. @internal */
  serverContext(): ServerContext {
    return this.#context;
  }

  #register(
    name: string,
    given: unknown,
    peerInfo: PeerInfo,
    object: object | undefined,
    onClient: Service['onClient'],
  ): Service {
    const version = toVersion(given);
    const service: Service = {
      name: checkServiceName(name),
      version,
      peerInfo,
      object,
      onClient,
      connections: new Set(),
    };
    this.#native.prepare(service);
    this.#context.services.add(service);
    return service;
  }
}

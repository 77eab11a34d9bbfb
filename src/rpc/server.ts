import { stateOf } from '../object/object-state.js';
import { messageOf, QMetaError } from '../support/error.js';
import { warn } from '../support/report.js';
import { describeValue } from '../support/values.js';
import type { QVersionNumber } from '../types/values/version-number.js';
import { checkPort, DEFAULT_PORT } from './address.js';
import { Channel } from './protocol/channel.js';
import {
  checkServiceName,
  encodeGreeting,
  onGreeting,
  toVersion,
  type Greeting,
  type PeerInfo,
} from './protocol/handshake.js';
import { Kind } from './protocol/messages.js';
import { Requests } from './protocol/requests.js';
import { Publication } from './replica/publication.js';
import { Services, type Service } from './services.js';
import { listenTcp, type Listener } from './transport/tcp.js';
import type { Transport } from './transport/transport.js';
import { QSimulatorConnectionWorker } from './worker.js';

const LOOPBACK = '127.0.0.1';

export interface PublishOptions {
  /** Default: `'1.0.0'`. */
  version?: string | QVersionNumber;
}

/** Where a server listens. */
export interface ServerAddress {
  host: string;
  port: number;
  /** `tcp://host:port`. Append `/name` to acquire a published object. */
  url: string;
}

/** Offers services and published objects on one port. Both can be added while it runs. */
export class QSimulatorServer {
  readonly #services = new Services();
  readonly #channels = new Set<Channel>();
  #listening: Promise<Listener> | undefined;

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
    this.#register(name, version, peerInfo, (client, requests) => {
      requests.serve(Kind.Acquire, () => {
        const message = `'${name}' is a service, not a published object. Reach it with a QSimulatorConnection.`;
        throw new QMetaError('NO_SUCH_SERVICE', message);
      });
      return onClient(client);
    });
  }

  /**
   * Offers an object for `acquire`, until it is destroyed. It is also a service of that name whose receiver is the
   * object, so a `QSimulatorConnection` can call its slots.
   */
  publish(name: string, object: object, options: PublishOptions = {}): void {
    const publication = new Publication(object);
    const service = this.#register(name, options.version ?? '1.0.0', {}, (client, requests) => {
      client.addReceiver(object);
      publication.serve(requests);
    });
    stateOf(object).onDestroyed(() => this.#services.remove(service));
  }

  /** Listens on 127.0.0.1. Port 0 picks a free one. */
  async startServer(port: number = DEFAULT_PORT): Promise<ServerAddress> {
    if (this.#listening !== undefined)
      throw new QMetaError('LISTEN_FAILED', 'This server is already started. Close it first.');
    const listening = (this.#listening = listenTcp(LOOPBACK, checkPort(port), (transport) => this.#accept(transport)));
    try {
      const listener = await listening;
      return { host: listener.host, port: listener.port, url: `tcp://${listener.host}:${listener.port}` };
    } catch (error) {
      if (this.#listening === listening) this.#listening = undefined;
      throw error;
    }
  }

  /** Stops listening and ends every connection. The services stay registered, so it can be started again. */
  async close(): Promise<void> {
    const listening = this.#listening;
    this.#listening = undefined;
    const stopped = (await listening?.catch(() => undefined))?.close();
    const reason = new QMetaError('CONNECTION_CLOSED', 'The server was closed.');
    await Promise.all([stopped, ...[...this.#channels].map((channel) => channel.close(reason))]);
  }

  #register(name: string, given: string | QVersionNumber, peerInfo: PeerInfo, admit: Service['admit']): Service {
    const version = toVersion(given);
    const welcome = encodeGreeting(Kind.Welcome, { service: checkServiceName(name), version, peerInfo });
    const service = { name, version, welcome, admit };
    this.#services.add(service);
    return service;
  }

  #accept(transport: Transport): void {
    const channel = new Channel(transport);
    this.#channels.add(channel);
    void channel.finished.then(() => this.#channels.delete(channel));
    onGreeting(channel, Kind.Hello, (hello) => void this.#admit(channel, hello));
  }

  async #admit(channel: Channel, hello: Greeting): Promise<void> {
    const service = this.#services.find(hello.service, hello.version);
    if (service === undefined) return channel.close(this.#services.refusal(hello.service, hello.version));
    try {
      channel.send(service.welcome);
      const requests = new Requests(channel);
      await service.admit(new QSimulatorConnectionWorker(requests, { ...hello, version: service.version }), requests);
    } catch (error) {
      if (channel.closeReason !== undefined) return; // the client left while it was being greeted
      const message = `The service '${service.name}' failed to take a client. ${messageOf(error)}`;
      warn(message);
      await channel.close(new QMetaError('REMOTE_ERROR', message));
    }
  }
}

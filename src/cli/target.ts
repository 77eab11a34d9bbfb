import { HOST_SERVICE, type HostModel } from '../emulator/model.js';
import { DIRECTORY_NAME } from '../remote/host/services.js';
import { acquire, QSimulatorConnection, release } from '../rpc/index.js';
import type { QSimulatorConnectionWorker, Remote, ServiceDirectory, ServiceInfo } from '../rpc/index.js';
import { listDevices, type DeviceInfo } from '../rpc/nats/index.js';
import { connectWebChannel, type WebChannel } from '../rpc/webchannel.js';
import { QMetaError } from '../support/error.js';
import { suggest } from '../support/suggest.js';
import { describeValue } from '../support/values.js';
import { BROKER_SCHEME, splitBrokerUrl } from '../transport/broker-url.js';

export interface TargetOptions {
  readonly url: string;
  readonly token?: string;
  readonly json?: boolean;
  readonly timeout: number;
}

const PEER_NAME = 'qmeta command';

/** The server that a command talks to. */
export class Target {
  readonly isJson: boolean;
  private readonly url: string;
  private readonly isBroker: boolean;
  private readonly closers: (() => Promise<void>)[] = [];
  private channel: Promise<WebChannel | undefined> | undefined;
  private serviceList: Promise<readonly ServiceInfo[]> | undefined;

  constructor(private readonly options: TargetOptions) {
    this.isJson = options.json === true;
    // Normalizes a URL that was typed by hand, or copied from a browser's address bar.
    const typed = options.url.trim();
    // In a broker's URL a '#' may be part of a password, whose start would then show in an error.
    const url = (BROKER_SCHEME.test(typed) ? typed : typed.replace(/#.*/, '')).replace(/\/$/, '');
    this.url = /^\d+$/.test(url) ? `http://127.0.0.1:${url}` : url.includes(':/') ? url : `http://${url}`;
    const { device, name } = splitBrokerUrl(this.url) ?? {};
    if (name)
      throw new QMetaError('INVALID_ARGUMENT', `--url ends with the device. Leave ${describeValue(name)} out of it.`);
    this.isBroker = device === '';
  }

  /**
   * The channel, if the server is a WebChannel host. WebChannel is tried first: a qmeta server rejects it at once,
   * whereas a Qt host would leave qmeta's handshake unanswered.
   */
  webChannel(): Promise<WebChannel | undefined> {
    const { token, timeout } = this.options;
    if (!/^(ws|http)s?:/i.test(this.url)) return Promise.resolve(undefined);
    return (this.channel ??= connectWebChannel(this.url, { token, timeout }).catch((error: QMetaError) => {
      if (error.code !== 'CONNECTION_FAILED') throw error;
      return undefined;
    }));
  }

  /** The broker's devices, if the URL names a broker and no device. */
  async devices(): Promise<DeviceInfo[] | undefined> {
    return this.isBroker ? listDevices(this.url) : undefined;
  }

  async services(): Promise<readonly ServiceInfo[]> {
    if (this.isBroker) {
      const message = 'The URL names no device. Add /device to it; `qmeta inspect` with this URL lists them.';
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
    const channel = await this.webChannel();
    if (channel !== undefined)
      return Object.keys(channel.objects).map((name) => ({ name, version: '', kind: 'object' }));
    return (this.serviceList ??= this.acquire<ServiceDirectory>(DIRECTORY_NAME).then(({ services }) => services));
  }

  async acquire<T extends object>(name: string, version?: string): Promise<Remote<T>> {
    const channel = await this.webChannel();
    if (channel !== undefined) return channel.objects[name] as Remote<T>;
    const { token, timeout } = this.options;
    const url = this.url.replace(/(\?.*)?$/, (query) => `/${encodeURIComponent(name)}${query}`);
    const replica = await acquire<T>(url, { version, token, timeout, peerInfo: { name: PEER_NAME } });
    this.closers.push(() => release(replica));
    return replica;
  }

  async connect({ name, version }: ServiceInfo): Promise<QSimulatorConnectionWorker> {
    const { token, timeout } = this.options;
    const connection = new QSimulatorConnection(name, version, { token, timeout });
    connection.addPeerInfo('name', PEER_NAME);
    const worker = await connection.connectTo(this.url);
    this.closers.push(() => worker.close());
    return worker;
  }

  /** The emulator's host object, if the server is an emulator. */
  async emulator(): Promise<Remote<HostModel> | undefined> {
    return (await this.webChannel()) === undefined && (await this.services()).some(({ name }) => name === HOST_SERVICE)
      ? this.acquire<HostModel>(HOST_SERVICE)
      : undefined;
  }

  /** The newest version of the service with the longest name that a path starts with, and the steps after that name. */
  async split(path: string): Promise<{ service: ServiceInfo; steps: string[] }> {
    await this.webChannel();
    const services = await this.services().catch((error: QMetaError) => {
      // `authorize` may allow access to an object, but not to the directory.
      if (error.code !== 'UNAUTHORIZED') throw error;
      return [{ name: path.replace(/\.[^.]*$/, ''), version: '', kind: 'object' } as const];
    });
    const service = services
      .filter(({ name }) => `${path}.`.startsWith(`${name}.`))
      .sort((a, b) => a.name.length - b.name.length)
      .at(-1);
    if (service !== undefined)
      return { service, steps: path === service.name ? [] : path.slice(service.name.length + 1).split('.') };
    const first = path.split('.')[0]!;
    const names = services.map(({ name }) => name);
    throw new QMetaError('NO_SUCH_SERVICE', `There is no object ${describeValue(first)}.${suggest(first, names)}`);
  }

  /** Closes the connections made so far, as a server may offer more objects than it accepts connections. */
  async releaseAll(): Promise<void> {
    await Promise.all(this.closers.splice(0).map((close) => close()));
  }

  async close(): Promise<void> {
    await Promise.all([this.releaseAll(), (await this.channel)?.close()]);
  }
}

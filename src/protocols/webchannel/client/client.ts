import { connectError } from '../../../remote/errors.js';
import type { LinkSettings } from '../../../remote/options.js';
import { ReplicaSet } from '../../../remote/replica/replica-set.js';
import type { Replica } from '../../../remote/replica/replica.js';
import { QMetaError } from '../../../support/error.js';
import { setEntry } from '../../../support/values.js';
import type { RetrySchedule } from '../../../transport/retry-schedule.js';
import { MessageType } from '../messages.js';
import { HostConnection, type TextTransport } from './host-connection.js';
import { HostObjects } from './host-objects.js';

/** The client's side of the handshake: asks a host for its registered objects, again on each new connection. */
export class WebChannelClient extends ReplicaSet {
  readonly objects: Record<string, unknown> = {};
  private registered = new Map<string, Replica>();
  /** The names of released objects, which a reconnection must not bring back. */
  private readonly released = new Set<string>();
  private host: HostObjects | undefined;

  /** @param where - For errors, such as ` at ws://127.0.0.1:1234/`. */
  constructor(
    private readonly openTransport: () => TextTransport,
    private readonly where: string,
    private readonly settings: LinkSettings,
    retries: RetrySchedule,
  ) {
    super(retries);
  }

  override close(reason = new QMetaError('CONNECTION_CLOSED', 'The channel was closed.')): Promise<void> {
    return super.close(reason);
  }

  protected get closeReason(): QMetaError | undefined {
    return this.host?.connection.closeReason;
  }

  protected async connect(signal: AbortSignal): Promise<void> {
    const connection = new HostConnection(this.openTransport(), this.settings, {
      signal: (message) => host.receiveSignal(message),
      update: (message) => host.receiveUpdate(message),
      closed: (reason) => this.connectionLost(host.byId.takeAll(), reason),
    });
    const host: HostObjects = (this.host = new HostObjects(connection));
    const request = { verb: 'opening', member: 'the channel', read: (data: unknown) => this.receiveInit(host, data) };
    const timeout = this.settings.limits.handshakeMs;
    try {
      await connection.request(() => ({ type: MessageType.Init }), request, { timeout, signal }).reply;
    } catch (error) {
      void connection.close(error as QMetaError);
      throw connectError(
        `Cannot connect to the WebChannel${this.where}.`,
        connection.closeReason!,
        'a WebChannel host',
      );
    }
  }

  protected async disconnect(reason: QMetaError): Promise<void> {
    for (const object of this.host?.byId.values() ?? []) object.unsubscribeAll();
    await this.host?.connection.close(reason);
  }

  private receiveInit(host: HostObjects, data: unknown): void {
    this.registered = host.register(data, this.registered);
    host.connection.open();
    host.connection.send({ type: MessageType.Idle });
    for (const [name, replica] of this.registered) {
      if (this.released.has(name)) host.release(host.byId.get(name)!, true);
      else setEntry(this.objects, name, replica.object);
      replica.onRelease = () => this.release(name, replica);
    }
    this.connected([...this.registered.values()], 'The host no longer has this object.');
  }

  /** The connection closes with the last of the registered objects. */
  private async release(name: string, replica: Replica): Promise<void> {
    const object = this.host?.byId.get(name);
    this.released.add(name);
    if (object !== undefined) this.host!.release(object, true);
    replica.close(new QMetaError('CONNECTION_CLOSED', 'The replica was released.'));
    if ([...this.registered.values()].every(({ status }) => status === 'closed')) await this.close();
  }
}

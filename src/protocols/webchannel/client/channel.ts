import type { Attempts } from '../../../transport/retry-schedule.js';
import { failure } from '../../native/client.js';
import type { LinkSettings } from '../../../remote/options.js';
import { reachableFrom } from '../../../remote/replica/paths.js';
import type { Replica } from '../../../remote/replica/replica.js';
import { QMetaError } from '../../../support/error.js';
import { setEntry } from '../../../support/values.js';
import { MessageType } from '../messages.js';
import { HostObjects } from './host-objects.js';
import { Link, type TextTransport } from './link.js';

/** The replicas of one host, through any number of connections. */
export class Channel {
  readonly objects: Record<string, unknown> = {};
  private registered = new Map<string, Replica>();
  /** Those that were released, and are not to come back with a reconnection. */
  private readonly released = new Set<string>();
  private stale: Replica[] = [];
  private current: HostObjects | undefined;
  private state: 'new' | 'valid' | 'stale' | 'closed' = 'new';

  /** @param where - For errors, such as ` at ws://127.0.0.1:1234/`. */
  constructor(
    private readonly open: () => TextTransport,
    private readonly where: string,
    private readonly settings: LinkSettings,
    private readonly attempts: Attempts,
  ) {}

  /** One attempt. It resolves once every value is in place. */
  async connect(signal: AbortSignal): Promise<void> {
    const link: Link = new Link(this.open(), this.settings, {
      signal: (message) => all.takeSignal(message),
      update: (message) => all.takeUpdate(message),
      ended: (reason) => this.lose(all, reason),
    });
    const all: HostObjects = (this.current = new HostObjects(link));
    const expectation = { verb: 'opening', member: 'the channel', read: (data: unknown) => this.arrive(all, data) };
    try {
      await link.ask(() => ({ type: MessageType.Init }), expectation, {
        timeout: this.settings.limits.handshakeMs,
        signal,
      }).reply;
    } catch (error) {
      void link.close(error as QMetaError);
      throw failure(`Cannot connect to the WebChannel${this.where}.`, link.closeReason!, 'a WebChannel host');
    }
  }

  async close(reason = new QMetaError('CONNECTION_CLOSED', 'The channel was closed.')): Promise<void> {
    this.state = 'closed';
    this.attempts.stop();
    for (const object of this.current?.byId.values() ?? []) object.stopListening();
    const finished = this.current?.link.close(reason);
    for (const replica of this.stale.splice(0)) replica.close(reason);
    await finished;
  }

  private arrive(all: HostObjects, data: unknown): void {
    this.registered = all.register(data, this.registered);
    all.link.open();
    all.link.send({ type: MessageType.Idle });
    for (const [name, replica] of this.registered) {
      if (this.released.has(name)) all.release(all.byId.get(name)!, true);
      else setEntry(this.objects, name, replica.object);
      replica.onRelease = () => this.release(name, replica);
    }
    if (all.link.closeReason !== undefined) throw all.link.closeReason;
    this.state = 'valid';
    for (const replica of this.stale.splice(0)) {
      if (replica.owner !== undefined) replica.markValid();
      else replica.close(new QMetaError('OBJECT_DESTROYED', 'The host no longer has this object.'));
    }
  }

  /** The connection goes with the last of the registered objects. */
  private async release(name: string, replica: Replica): Promise<void> {
    const object = this.current?.byId.get(name);
    this.released.add(name);
    if (object !== undefined) this.current!.release(object, true);
    replica.close(new QMetaError('CONNECTION_CLOSED', 'The replica was released.'));
    if ([...this.registered.values()].every(({ current }) => current === 'closed')) await this.close();
  }

  private lose(all: HostObjects, reason: QMetaError): void {
    const mayReturn = this.attempts.mayReconnect && (this.state === 'valid' || this.state === 'stale');
    const kept = reachableFrom(mayReturn ? [...this.registered.values()] : []);
    const replicas = [...all.byId.values()].map(({ replica }) => replica);
    const wasValid = this.state === 'valid';
    all.byId.clear();
    if (wasValid) this.state = 'stale';
    this.stale = [...new Set([...this.stale, ...kept.keys()])];
    for (const replica of replicas) {
      if (kept.has(replica)) replica.markStale(reason);
      else replica.close(reason);
    }
    if (!wasValid || !mayReturn) return;
    const onFailure = (error: QMetaError): void => this.stale.forEach((replica) => replica.markStale(error));
    this.attempts.again((stopped) => this.connect(stopped), onFailure).catch((error: QMetaError) => this.close(error));
  }
}

import type { Reply } from '../../../remote/calls/reply.js';
import type { CallOptions } from '../../../remote/options.js';
import { OwnerLink } from '../../../remote/replica/owner-link.js';
import type { Replica } from '../../../remote/replica/replica.js';
import { MessageType, type Message } from '../messages.js';
import type { HostClass } from './host-class.js';
import type { HostObjects } from './host-objects.js';

/** One of the host's objects on one connection: encodes its replica's calls, writes and subscriptions. */
export class HostObject extends OwnerLink {
  readonly key = undefined;
  private readonly subscribed = new Set<number>();

  constructor(
    private readonly host: HostObjects,
    readonly id: string,
    readonly hostClass: HostClass,
    replica: Replica,
  ) {
    super(replica, hostClass.record.metaObject, id);
    for (const signal of replica.state.record.signals)
      if (replica.state.signal(signal).first !== undefined) this.setSubscribed(signal.key, true);
  }

  /** The overload is chosen here and called by its index, as a host would run the nearest whatever the arguments are. */
  call(slot: string, given: readonly unknown[], options: CallOptions): Reply {
    const { host, id: object } = this;
    const match = this.pickSlot(slot, given);
    const method = this.hostClass.methods.get(match.method.key);
    const message = (): Message => ({ type: MessageType.Invoke, object, method, args: host.toJson(match.args) });
    const read = (data: unknown): unknown => host.fromJson(data);
    return host.connection.request(message, { verb: 'call', member: slot, read }, options).reply;
  }

  write(name: string, value: unknown, options: CallOptions, onSettled: () => void): Promise<unknown> {
    if (!this.hostClass.properties.has(name)) throw this.missingError('NO_SUCH_PROPERTY', name);
    return this.host.writes.start(this, name, value, options, onSettled);
  }

  setSubscribed(key: string, isSubscribed: boolean): void {
    const signal = this.hostClass.methods.get(key);
    if (signal === undefined || this.hostClass.notifyIndices.has(signal)) return;
    if (this.subscribed.has(signal) !== isSubscribed) this.sendSubscription(signal, isSubscribed);
  }

  /** A host counts subscriptions over all its clients, and keeps those of a client that leaves. */
  unsubscribeAll(): void {
    for (const signal of this.subscribed) this.sendSubscription(signal, false);
  }

  emit(index: unknown, args: () => unknown[]): void {
    const { state } = this.replica;
    const method = state.record.signals.find(({ key }) => this.hostClass.methods.get(key) === index);
    if (method !== undefined && state.signal(method).first !== undefined) state.signal(method).emit(...args());
  }

  release(): Promise<void> {
    return Promise.resolve(this.host.release(this));
  }

  protected describeMissing(member: string): string {
    return `The host's object has no ${member} any more.`;
  }

  private sendSubscription(signal: number, isSubscribed: boolean): void {
    this.subscribed[isSubscribed ? 'add' : 'delete'](signal);
    const type = isSubscribed ? MessageType.Connect : MessageType.Disconnect;
    this.host.connection.send({ type, object: this.id, signal });
  }
}

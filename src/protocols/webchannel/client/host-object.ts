import { bestOverload, noMatchError } from '../../../object/meta/overloads.js';
import { notSentError } from '../../../remote/calls/call-error.js';
import type { Reply } from '../../../remote/calls/reply.js';
import type { CallOptions } from '../../../remote/options.js';
import type { OwnerLink, Replica } from '../../../remote/replica/replica.js';
import { QMetaError } from '../../../support/error.js';
import { MessageType } from '../messages.js';
import type { HostClass } from './host-class.js';
import type { HostObjects } from './host-objects.js';

/** One of the host's objects on one connection. After a reconnection, its replica may be of an earlier class. */
export class HostObject implements OwnerLink {
  private readonly connected = new Set<number>();

  constructor(
    private readonly all: HostObjects,
    readonly id: string,
    readonly hostClass: HostClass,
    readonly replica: Replica,
  ) {
    replica.owner = this;
    for (const signal of replica.state.record.signals)
      if (replica.state.signal(signal).first !== undefined) this.listen(signal.key, true);
  }

  /** The overload is chosen here and called by its index, as a host would run the nearest whatever the arguments are. */
  call(slot: string, given: readonly unknown[], options: CallOptions): Reply {
    const { record, methods } = this.hostClass;
    const candidates = record.metaObject.findMethods(slot).filter((method) => !method.isSignal());
    const match = bestOverload(candidates, given);
    if (match === undefined) {
      const error = candidates.length > 0 ? noMatchError(candidates, given) : this.lostError('NO_SUCH_SLOT', slot);
      throw notSentError(error, this.id, slot);
    }
    const { all, id } = this;
    return all.link.ask(
      () => ({
        type: MessageType.Invoke,
        object: id,
        method: methods.get(match.method.key),
        args: all.toJson(match.args),
      }),
      { verb: 'call', member: slot, read: (data) => all.fromJson(data) },
      options,
    ).reply;
  }

  write(name: string, value: unknown, options: CallOptions, onSettled: () => void): Promise<unknown> {
    if (!this.hostClass.properties.has(name))
      throw notSentError(this.lostError('NO_SUCH_PROPERTY', name), this.id, name);
    return this.all.writes.start(this, name, value, options, onSettled);
  }

  listen(signal: string, isHeard: boolean): void {
    const index = this.hostClass.methods.get(signal);
    if (index === undefined || this.hostClass.notifyIndices.has(index) || this.connected.has(index) === isHeard) return;
    this.connected[isHeard ? 'add' : 'delete'](index);
    this.all.link.send({
      type: isHeard ? MessageType.Connect : MessageType.Disconnect,
      object: this.id,
      signal: index,
    });
  }

  /** A host counts connections over all its clients, and does not forget those of one that leaves. */
  stopListening(): void {
    for (const signal of this.connected) this.all.link.send({ type: MessageType.Disconnect, object: this.id, signal });
    this.connected.clear();
  }

  emit(index: unknown, args: () => unknown[]): void {
    const { state } = this.replica;
    const method = state.record.signals.find(({ key }) => this.hostClass.methods.get(key) === index);
    if (method !== undefined && state.signal(method).first !== undefined) state.signal(method).emit(...args());
  }

  release(): Promise<void> {
    return Promise.resolve(this.all.release(this));
  }

  private lostError(code: string, name: string): QMetaError {
    return new QMetaError(code, `The host's object has no ${name} any more.`);
  }
}

import { ReplaySubject } from 'rxjs';
import { destroy } from '../../object/lifetime.js';
import { bestOverload, noMatchError } from '../../object/meta/overloads.js';
import { stateOf, type ObjectState } from '../../object/object-state.js';
import { batch } from '../../object/reactive/scheduler.js';
import { QMetaError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import { readValue, readVariant, writeValue } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { resultType } from '../exposure.js';
import { Kind, protocolError } from '../protocol/messages.js';
import type { Requests } from '../protocol/requests.js';
import { readClasses } from './class-description.js';
import {
  isWritableByPeers,
  readArguments,
  readIndex,
  readObjectId,
  ROOT_OBJECT,
  sharedMembers,
  writeArguments,
  type SharedMembers,
} from './members.js';
import { createReplica, type ReplicaBackend } from './replica-class.js';

/** `'stale'` is for a replica that has lost its link and may get it back. */
export type ReplicaState = 'valid' | 'stale' | 'closed';

export const replicaLinks = shared('replicaLinks', () => new WeakMap<object, ReplicaLink>());

interface Mirror {
  readonly index: number;
  /** What reading the property gives. */
  shown: unknown;
  /** The last value that the owner sent. It is shown once none of our own writes is still on its way. */
  owners: unknown;
  writesInFlight: number;
}

/** Keeps one replica in step with its owner. */
export class ReplicaLink implements ReplicaBackend {
  readonly replica: object;
  readonly states = new ReplaySubject<ReplicaState>(1);
  /** The outcome of the latest assignment. */
  lastWrite: Promise<void> = Promise.resolve();

  private readonly state: ObjectState;
  private readonly members: SharedMembers;
  private readonly mirrors: Mirror[];
  private readonly mirrorsByName: Map<string, Mirror>;

  /** @param snapshot - The reply to Acquire: the class, then each property's value. */
  constructor(
    private readonly requests: Requests,
    snapshot: StreamReader,
  ) {
    this.replica = createReplica(readClasses(readVariant(snapshot).data), this);
    this.state = stateOf(this.replica);
    this.members = sharedMembers(this.state.record.metaObject);
    this.mirrors = this.members.properties.map(({ data }, index) => {
      const value = readValue(snapshot, data.type);
      return { index, shown: value, owners: value, writesInFlight: 0 };
    });
    this.mirrorsByName = new Map(this.members.properties.map((property, i) => [property.name(), this.mirrors[i]!]));
    replicaLinks.set(this.replica, this);
    this.states.next('valid');

    const { channel } = requests;
    channel.on(Kind.Changes, (reader) => this.applyChanges(reader));
    channel.on(Kind.Emit, (reader) => this.emit(reader));
    channel.onClose(() => {
      this.states.next('closed');
      this.states.complete();
      destroy(this.replica);
    });
    this.state.onDestroyed(() => this.release());
  }

  release(): Promise<void> {
    return this.requests.channel.close(new QMetaError('CONNECTION_CLOSED', 'The replica was released.'));
  }

  get(name: string): unknown {
    return this.mirrorsByName.get(name)!.shown;
  }

  set(name: string, value: unknown): void {
    const mirror = this.mirrorsByName.get(name)!;
    const property = this.members.properties[mirror.index]!;
    if (!isWritableByPeers(property)) throw property.readOnlyError();
    this.lastWrite = this.requests.ask({
      kind: Kind.Write,
      subject: `The write of ${property.subject}`,
      write(writer) {
        writer.uint32(ROOT_OBJECT);
        writer.uint32(mirror.index);
        writeValue(writer, property.data.type, value, property.subject);
      },
      read: () => undefined,
      onReply: () => {
        mirror.writesInFlight--;
        batch(() => this.showOwnersValue(mirror));
      },
    });
    this.lastWrite.catch(() => undefined); // a plain assignment learns of a refusal by the value going back
    mirror.writesInFlight++;
    mirror.shown = value;
  }

  async call(name: string, given: unknown[]): Promise<unknown> {
    const candidates = this.state.record.metaObject.findMethods(name);
    const match = bestOverload(candidates, given);
    if (match === undefined) throw noMatchError(candidates, given);
    const { method, args } = match;
    return this.requests.ask({
      kind: Kind.Invoke,
      subject: `The call of ${method.subject}`,
      write: (writer) => {
        writer.uint32(ROOT_OBJECT);
        writer.uint32(this.members.methods.indexOf(method));
        writeArguments(writer, method, args);
      },
      read: (reader) => readValue(reader, resultType(method)),
    });
  }

  private applyChanges(reader: StreamReader): void {
    readObjectId(reader);
    // All is read before any is shown, so that a damaged frame changes nothing.
    const changes = Array.from({ length: reader.count() }, () => {
      const index = readIndex(reader, this.mirrors);
      return { mirror: this.mirrors[index]!, value: readValue(reader, this.members.properties[index]!.data.type) };
    });
    batch(() => {
      for (const { mirror, value } of changes) {
        mirror.owners = value;
        this.showOwnersValue(mirror);
      }
    });
  }

  private showOwnersValue(mirror: Mirror): void {
    if (mirror.writesInFlight > 0) return;
    mirror.shown = mirror.owners;
    this.state.cellOf(this.members.properties[mirror.index]!).invalidate();
  }

  private emit(reader: StreamReader): void {
    readObjectId(reader);
    const method = this.members.methods[readIndex(reader, this.members.methods)]!;
    if (!method.isSignal()) throw protocolError(`${method.subject} is not a signal.`);
    method.call(this.replica, readArguments(reader, method));
  }
}

import { QMetaProperty } from '../../object/meta/meta-property.js';
import { checkedStateOf, type ObjectState } from '../../object/object-state.js';
import type { Cell } from '../../object/reactive/cell.js';
import type { AnySlot, Connection } from '../../object/signals/connection.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { member } from '../../support/values.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { readValue, writeValue, writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { Description } from '../../types/stream/type-description.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { resultSubject, resultType, warnOfUntypedSlots, warnOnce, warnUntyped } from '../exposure.js';
import type { Channel } from '../protocol/channel.js';
import { encodeFrame, Kind, type Frame } from '../protocol/messages.js';
import type { Answer, Requests } from '../protocol/requests.js';
import { describeClass } from './class-description.js';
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

function warnOfGaps({ properties, methods, omitted }: SharedMembers): void {
  for (const one of properties) if (one.data.isUntyped) warnUntyped(one, one.subject, '@property(t.int)');
  for (const one of methods) if (one.isSignal() && one.isUntyped) warnUntyped(one, one.subject(), '@signal(t.string)');
  for (const one of omitted) {
    const subject = one instanceof QMetaProperty ? one.subject : one.subject();
    warnOnce(
      one,
      `${subject} holds a QObject, so replicas do not have it. Publish that object under a name of its own.`,
    );
  }
}

/** The owner's side of a replicated object. It observes the object only while there is a replica. */
export class Publication {
  private readonly state: ObjectState;
  private readonly members: SharedMembers;
  private readonly description: Description;
  private readonly subscribers = new Set<Channel>();
  private connections: Connection[] = [];
  /** The cell of each shared property, and the version of it that the subscribers have. */
  private readonly cells: Cell[];
  private readonly sentVersions = new Map<Cell, number>();

  constructor(object: object) {
    this.state = checkedStateOf(object, 'publish()');
    this.state.assertAlive('publish it');
    const { metaObject } = this.state.record;
    this.members = sharedMembers(metaObject);
    this.description = describeClass(metaObject, this.members);
    this.cells = this.members.properties.map((property) => this.state.cellOf(property));
    warnOfUntypedSlots(metaObject);
    warnOfGaps(this.members);
  }

  serve(requests: Requests): void {
    const { channel } = requests;
    requests.serve(Kind.Acquire, () => this.subscribe(channel));
    requests.serve(Kind.Invoke, (reader) => this.invoke(reader));
    requests.serve(Kind.Write, (reader) => this.write(reader, channel));
    const reason = `The published ${this.state.record.metaObject.className()} was destroyed.`;
    // Deferred, so that a slot that destroys its own object still gets its reply out.
    const hangUp = (): void => queueMicrotask(() => void channel.close(new QMetaError('OBJECT_DESTROYED', reason)));
    const watching = this.state.onDestroyed(hangUp);
    channel.onClose(() => {
      watching.unsubscribe();
      this.subscribers.delete(channel);
      if (this.subscribers.size === 0) for (const connection of this.connections.splice(0)) connection.unsubscribe();
    });
  }

  private subscribe(channel: Channel): Answer {
    if (this.subscribers.size === 0) this.startObserving();
    this.subscribers.add(channel);
    return {
      result: undefined,
      write: (writer) => {
        writeVariant(writer, this.description);
        for (const index of this.cells.keys()) this.writeProperty(writer, index);
      },
    };
  }

  private startObserving(): void {
    const sendIfUnsent: AnySlot = (cell) => {
      const sent = this.sentVersions.get(cell as Cell);
      if (sent !== undefined && sent !== (cell as Cell).version) this.sendChanges();
    };
    this.connections = [this.state.changesSignal().attach({ call: sendIfUnsent, slot: undefined }, 0)];
    for (const cell of this.cells) this.sentVersions.set(cell, cell.version);
    this.members.methods.forEach((method, index) => {
      if (!method.isSignal()) return;
      const call: AnySlot = (...args) => {
        const frame = encodeFrame(Kind.Emit, (writer) => {
          writer.uint32(ROOT_OBJECT);
          writer.uint32(index);
          writeArguments(writer, method, args);
        });
        for (const subscriber of this.subscribers) subscriber.send(frame);
      };
      this.connections.push(this.state.signal(method).attach({ call, slot: undefined }, 0));
    });
  }

  /** Sends all that differs, not just the property being announced, so that a replica changes in one step too. */
  private sendChanges(): void {
    const changed: number[] = [];
    this.cells.forEach((cell, index) => {
      cell.refresh();
      if (this.sentVersions.get(cell) === cell.version) return;
      this.sentVersions.set(cell, cell.version);
      if (cell.failure === undefined) changed.push(index);
      // Not an uncaught error: the getter may be running only because a peer is watching.
      else warn(`Replicas keep their last ${cell.binding.property.subject}. ${messageOf(cell.failure.error)}`);
    });
    if (changed.length > 0) this.sendValues(changed, this.subscribers);
  }

  private sendValues(indices: readonly number[], channels: Iterable<Channel>): void {
    let frame: Frame;
    try {
      frame = encodeFrame(Kind.Changes, (writer) => {
        writer.uint32(ROOT_OBJECT);
        writer.uint32(indices.length);
        for (const index of indices) {
          writer.uint32(index);
          this.writeProperty(writer, index);
        }
      });
    } catch (error) {
      // A replica that ends is better than one that is silently wrong.
      const message = `Replicas are closed, because a change cannot be sent. ${messageOf(error)}`;
      warn(message);
      for (const channel of [...channels]) void channel.close(new QMetaError('NOT_SERIALIZABLE', message));
      return;
    }
    for (const channel of channels) channel.send(frame);
  }

  private writeProperty(writer: StreamWriter, index: number): void {
    const property = this.members.properties[index]!;
    writeValue(writer, property.data.type, member(this.state.object, property.name()), property.subject);
  }

  private invoke(reader: StreamReader): Answer {
    readObjectId(reader);
    const method = this.members.methods[readIndex(reader, this.members.methods)]!;
    if (method.isSignal())
      throw new QMetaError('NO_SUCH_SLOT', `${method.subject()} is a signal, which only its owner emits.`);
    this.state.assertAlive(`call ${method.name()}`);
    const args = acceptedOrThrow(method.acceptArguments(readArguments(reader, method)), method.subject());
    return {
      result: method.call(this.state.object, args),
      write: (writer, result) => writeValue(writer, resultType(method), result, resultSubject(method)),
    };
  }

  private write(reader: StreamReader, writer: Channel): Answer {
    readObjectId(reader);
    const index = readIndex(reader, this.members.properties);
    const property = this.members.properties[index]!;
    const cell = this.cells[index]!;
    const { version } = cell;
    try {
      if (!isWritableByPeers(property)) throw property.readOnlyError();
      this.state.assertAlive(`set ${property.name()}`);
      property.write(this.state.object, readValue(reader, property.data.type));
    } finally {
      // The writer already shows its own value, so it needs ours even if that has not changed.
      if (cell.version === version && this.subscribers.has(writer)) this.sendValues([index], [writer]);
    }
    return { result: undefined, write: () => undefined };
  }
}

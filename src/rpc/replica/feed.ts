import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { ObjectState } from '../../object/object-state.js';
import type { Cell } from '../../object/reactive/cell.js';
import { enqueue, scheduler, type Delivery } from '../../object/reactive/scheduler.js';
import type { AnySlot, Connection } from '../../object/signals/connection.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { member } from '../../support/values.js';
import { writeValue } from '../../types/stream/codec.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import type { Channel } from '../protocol/channel.js';
import { encodeFrame, Kind, type Frame } from '../protocol/messages.js';
import { ROOT_OBJECT, writeArguments, type SharedMembers } from './members.js';

/**
 * Sends an object's changes and signals to its replicas, and observes the object only while there is one.
 * What goes wrong here is logged, not thrown: it happens only because a peer is watching, and must not let that peer
 * stop the process.
 */
export class Feed implements Delivery {
  isQueued = false;
  private readonly subscribers = new Set<Channel>();
  private readonly connections: Connection[] = [];
  private readonly cells: Cell[];
  /** The version of each cell that the subscribers have. */
  private readonly sentVersions = new Map<Cell, number>();
  /** Emitted during a batch. They follow its changes, so that a replica's slots see the state that local ones see. */
  private readonly heldSignals: Frame[] = [];

  constructor(
    private readonly state: ObjectState,
    private readonly members: SharedMembers,
  ) {
    this.cells = members.properties.map((property) => state.cellOf(property));
  }

  subscribe(channel: Channel): void {
    if (this.subscribers.size === 0) this.startObserving();
    this.subscribers.add(channel);
  }

  unsubscribe(channel: Channel): void {
    this.subscribers.delete(channel);
    if (this.subscribers.size === 0) for (const connection of this.connections.splice(0)) connection.unsubscribe();
  }

  /** Sends all that is new, not just the property being announced, so that a replica changes in one step too. */
  deliver(): void {
    const changed: number[] = [];
    this.cells.forEach((cell, index) => {
      if (cell.isAwake) cell.refresh();
      if (this.sentVersions.get(cell) === cell.version) return;
      this.sentVersions.set(cell, cell.version);
      if (cell.failure === undefined) changed.push(index);
      else warn(`Replicas keep their last ${cell.binding.property.subject}. ${messageOf(cell.failure.error)}`);
    });
    if (changed.length > 0) this.sendValues(changed, this.subscribers);
    for (const frame of this.heldSignals.splice(0)) for (const subscriber of this.subscribers) subscriber.send(frame);
  }

  resend(index: number, channel: Channel): void {
    if (this.subscribers.has(channel)) this.sendValues([index], [channel]);
  }

  writeProperty(writer: StreamWriter, index: number): void {
    const property = this.members.properties[index]!;
    const { failure } = this.cells[index]!;
    if (failure !== undefined) {
      throw new QMetaError('REMOTE_ERROR', `${property.subject} cannot be read. ${messageOf(failure.error)}`);
    }
    writeValue(writer, property.data.type, member(this.state.object, property.name()), property.subject);
  }

  private startObserving(): void {
    const onChange: AnySlot = (cell) => {
      const sent = this.sentVersions.get(cell as Cell);
      if (sent !== undefined && sent !== (cell as Cell).version) this.deliver();
    };
    this.connections.push(this.state.changesSignal().listen(onChange));
    for (const cell of this.cells) this.sentVersions.set(cell, cell.version);
    this.members.methods.forEach((method, index) => {
      if (!method.isSignal()) return;
      this.connections.push(this.state.signal(method).listen((...args) => this.sendSignal(method, index, args)));
    });
  }

  private sendSignal(method: QMetaMethod, index: number, args: readonly unknown[]): void {
    try {
      this.heldSignals.push(
        encodeFrame(Kind.Emit, (writer) => {
          writer.uint32(ROOT_OBJECT);
          writer.uint32(index);
          writeArguments(writer, method, args);
        }),
      );
    } catch (error) {
      return warn(`Replicas miss an emit of ${method.subject}. ${messageOf(error)}`);
    }
    if (scheduler.batchDepth > 0) enqueue(this);
    else this.deliver();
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
}

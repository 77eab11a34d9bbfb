// What goes wrong here is logged, not thrown: it happens only because a peer is watching, and must not let that peer
// stop the process.
import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { ObjectState } from '../../object/object-state.js';
import type { Cell } from '../../object/properties/cell.js';
import { enqueue, restOfStep, scheduler, type Delivery } from '../../reactive/scheduler.js';
import type { AnySlot, Connection } from '../../object/signals/connection.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { member } from '../../support/values.js';
import { encodeWithId, type Frame } from '../../protocols/native/frame.js';
import { Kind, writeError } from '../../protocols/native/messages.js';
import { sharedMembers, type SharedMembers } from '../members.js';

/** A property's value, encoded for every peer; or why it could not be. */
export interface Update {
  readonly feed: Feed;
  readonly index: number;
  readonly frame: Frame | undefined;
  readonly error?: unknown;
}

export interface FeedSubscriber {
  readonly frameBytes: number;
  /** All of one step. */
  changed(updates: readonly Update[]): void;
  emitted(feed: Feed, frame: Frame): void;
  destroyed(feed: Feed): void;
}

const feeds = new WeakMap<ObjectState, Feed>();

/** Signals from inside a batch follow its changes, so that a replica's slots see the state that local ones see. */
const heldSignals: Delivery & { signals: { feed: Feed; method: QMetaMethod; frame: Frame }[] } = {
  isQueued: false,
  signals: [],
  deliver() {
    for (const { feed, method, frame } of this.signals.splice(0)) feed.deliverSignal(method, frame);
  },
};

function warnOfMissedEmit(method: QMetaMethod, error: unknown): void {
  warn(`Replicas miss an emit of ${method.subject}. ${messageOf(error)}`);
}

/** Encodes an object's changes and signals for its replicas, and observes the object only while there is one. */
export class Feed {
  readonly members: SharedMembers;
  /** Lets a peer that has reconnected tell that it is the same object. It is no secret. */
  readonly key = BigInt(1 + Math.floor(Math.random() * 2 ** 53));

  private readonly subscribers = new Set<FeedSubscriber>();
  private readonly connections: Connection[] = [];
  private readonly cells: Cell[];
  /** The version of each cell that the subscribers have, by slot. */
  private readonly sentVersions: number[] = [];
  private frameBytes = 0;

  private constructor(readonly state: ObjectState) {
    this.members = sharedMembers(state.record.metaObject);
    this.cells = this.members.properties.map((property) => state.cellOf(property));
  }

  static of(state: ObjectState): Feed {
    if (!feeds.has(state)) feeds.set(state, new Feed(state));
    return feeds.get(state)!;
  }

  subscribe(subscriber: FeedSubscriber): void {
    this.frameBytes = Math.max(this.frameBytes, subscriber.frameBytes);
    if (this.subscribers.size === 0) this.startObserving();
    this.subscribers.add(subscriber);
  }

  unsubscribe(subscriber: FeedSubscriber): void {
    this.subscribers.delete(subscriber);
    if (this.subscribers.size === 0) for (const connection of this.connections.splice(0)) connection.unsubscribe();
  }

  /** The property's present value, or what its getter throws. */
  update(index: number, frameBytes: number): Update {
    const { data, subject } = this.members.properties[index]!;
    const cell = this.cells[index]!;
    let value: unknown;
    try {
      // Through the cell, so that a value that is seen in the middle of a batch counts as a version.
      value = cell.isActive ? cell.read() : member(this.state.object, data.name);
    } catch (cause) {
      const error = new QMetaError('REMOTE_ERROR', `${subject} cannot be read. ${messageOf(cause)}`);
      const frame = encodeWithId(Kind.NoValue, 0, (writer) => (writer.uint32(index), writeError(writer, error)));
      return { feed: this, index, frame };
    }
    try {
      // A property that is to hold a QObject may have none yet.
      const isUnset = value === undefined && data.type.resolved().kind === 'object';
      const frame = encodeWithId(
        Kind.Value,
        0,
        (writer) => {
          writer.uint32(index);
          if (isUnset) writer.uint32(0);
          else this.members.places[index]!.write(writer, value);
        },
        frameBytes,
      );
      return { feed: this, index, frame };
    } catch (error) {
      return { feed: this, index, frame: undefined, error };
    }
  }

  deliverSignal(method: QMetaMethod, frame: Frame): void {
    this.deliverChanges();
    for (const subscriber of this.subscribers) {
      try {
        subscriber.emitted(this, frame);
      } catch (error) {
        warnOfMissedEmit(method, error);
      }
    }
  }

  private startObserving(): void {
    const onChange: AnySlot = (cell) => {
      if (!this.isSent(cell as Cell)) this.deliverChanges();
    };
    this.connections.push(this.state.changesSignal().listen(onChange));
    for (const cell of this.cells) this.sentVersions[cell.binding.slot] = cell.version;
    this.members.methods.forEach((method, index) => {
      if (!method.isSignal()) return;
      this.connections.push(this.state.signal(method).listen((...args) => this.takeSignal(method, index, args)));
    });
    this.connections.push(
      this.state.onDestroyed(() => {
        heldSignals.deliver();
        for (const subscriber of this.subscribers) subscriber.destroyed(this);
      }),
    );
  }

  /** Sends all that is new in this step, also of other objects, so that replicas change in one step too. */
  private deliverChanges(): void {
    const own = this.takeUpdates();
    if (own.length === 0) return;
    let others: Set<Feed> | undefined;
    for (const { state } of restOfStep() as Partial<Cell>[]) {
      const feed = state === this.state ? undefined : state && feeds.get(state);
      if (feed !== undefined) (others ??= new Set()).add(feed);
    }
    if (others === undefined) return this.subscribers.forEach((subscriber) => subscriber.changed(own));

    const steps = new Map<FeedSubscriber, Update[]>();
    for (const update of [own, ...[...others].map((feed) => feed.takeUpdates())].flat()) {
      for (const subscriber of update.feed.subscribers) {
        if (!steps.has(subscriber)) steps.set(subscriber, []);
        steps.get(subscriber)!.push(update);
      }
    }
    for (const [subscriber, updates] of steps) subscriber.changed(updates);
  }

  private isSent({ binding, version }: Cell): boolean {
    return this.sentVersions[binding.slot] === version;
  }

  private takeUpdates(): Update[] {
    const updates: Update[] = [];
    if (this.subscribers.size === 0) return updates;
    this.cells.forEach((cell, index) => {
      cell.refresh();
      if (this.isSent(cell)) return;
      this.sentVersions[cell.binding.slot] = cell.version;
      if (cell.failure === undefined) updates.push(this.update(index, this.frameBytes));
      else warn(`Replicas keep their last ${cell.binding.property.subject}. ${messageOf(cell.failure.error)}`);
    });
    return updates;
  }

  private takeSignal(method: QMetaMethod, index: number, args: readonly unknown[]): void {
    try {
      const frame = encodeWithId(
        Kind.Emit,
        0,
        (writer) => (writer.uint32(index), this.members.codecs[index]!.writeArguments(writer, args)),
        this.frameBytes,
      );
      heldSignals.signals.push({ feed: this, method, frame });
    } catch (error) {
      return warnOfMissedEmit(method, error);
    }
    if (scheduler.batchDepth > 0) enqueue(heldSignals);
    else heldSignals.deliver();
  }
}

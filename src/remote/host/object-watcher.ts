// Failures here are logged, not thrown: they happen only because a peer is watching, and that peer must not be able to
// stop the process.
import type { ObjectState } from '../../object/object-state.js';
import type { Cell } from '../../object/properties/cell.js';
import type { Connection } from '../../object/signals/connection.js';
import { Signal } from '../../object/signals/signal.js';
import { enqueue, restOfStep, scheduler, type Delivery } from '../../reactive/scheduler.js';
import { messageOf } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { member } from '../../support/values.js';
import { sharedMembers, type SharedMembers } from '../members.js';

/** A property that has a new value. All subscribers get the same object, so a protocol can encode it once for all. */
export interface Change {
  readonly watcher: ObjectWatcher;
  /** The member's index in `watcher.members`. */
  readonly index: number;
  /** A protocol caches its encoding under a symbol of its own. */
  [encoding: symbol]: unknown;
}

/** One emit of a signal. */
export interface Emission extends Change {
  readonly args: readonly unknown[];
}

export interface Subscriber {
  /** Gets all the changes of one step together, so that replicas can change in one step too. */
  changed(changes: readonly Change[]): void;
  /** Called during the emit, as the arguments may be modified afterwards: the time to encode them. */
  emitted(emission: Emission): void;
  /** Called once the changes that came before the emit, or in its batch, have been delivered. */
  signalDue(emission: Emission): void;
  destroyed(watcher: ObjectWatcher): void;
}

const watchers = new WeakMap<ObjectState, ObjectWatcher>();

/** Signals from inside a batch follow its changes, so that a replica's slots see the state that local slots see. */
const queuedSignals: Delivery & { queue: Emission[] } = {
  isQueued: false,
  queue: [],
  deliver() {
    for (const emission of this.queue.splice(0)) emission.watcher.deliverSignal(emission);
  },
};

/** Observes one object for the connections of all protocols, and only while it has a subscriber. */
export class ObjectWatcher {
  readonly members: SharedMembers;
  /** Lets a peer that has reconnected recognise the object. The key is not a secret. */
  readonly key = BigInt(1 + Math.floor(Math.random() * 2 ** 53));

  private readonly subscribers = new Set<Subscriber>();
  private readonly connections: Connection[] = [];
  private readonly cells: Cell[];
  /** The version of each cell that the subscribers have been given, by slot. */
  private readonly deliveredVersions: number[] = [];
  /** The indices of the cells that may have changed, so that a write costs the same however many properties exist. */
  private stale: number[] = [];
  /** Whether an index is in `stale`. A `Set` would triple the cost of a write. */
  private readonly isListed: boolean[] = [];

  private constructor(readonly state: ObjectState) {
    this.members = sharedMembers(state.record.metaObject);
    this.cells = this.members.properties.map((property) => state.cellOf(property));
  }

  static of(state: ObjectState): ObjectWatcher {
    if (!watchers.has(state)) watchers.set(state, new ObjectWatcher(state));
    return watchers.get(state)!;
  }

  subscribe(subscriber: Subscriber): void {
    if (this.subscribers.size === 0) this.startObserving();
    this.subscribers.add(subscriber);
  }

  unsubscribe(subscriber: Subscriber): void {
    this.subscribers.delete(subscriber);
    if (this.subscribers.size === 0) for (const connection of this.connections.splice(0)) connection.unsubscribe();
  }

  /** A property's current value. Throws what its getter throws. */
  read(index: number): unknown {
    const cell = this.cells[index]!;
    // Through the cell, so that a value that is read in the middle of a batch counts as a version.
    return cell.isActive ? cell.read() : member(this.state.object, this.members.properties[index]!.name());
  }

  deliverSignal(emission: Emission): void {
    this.deliverChanges();
    for (const subscriber of this.subscribers) subscriber.signalDue(emission);
  }

  /** Delivers this object's changes together with those of the other watched objects in the same step. */
  private deliverChanges(): void {
    const own = this.takeChanges();
    if (own.length === 0) return;
    let others: Set<ObjectWatcher> | undefined;
    for (const { state } of restOfStep() as Partial<Cell>[]) {
      const watcher = state === this.state ? undefined : state && watchers.get(state);
      if (watcher !== undefined) (others ??= new Set()).add(watcher);
    }
    if (others === undefined) return this.subscribers.forEach((subscriber) => subscriber.changed(own));

    const steps = new Map<Subscriber, Change[]>();
    for (const change of [own, ...[...others].map((watcher) => watcher.takeChanges())].flat()) {
      for (const subscriber of change.watcher.subscribers) {
        if (!steps.has(subscriber)) steps.set(subscriber, []);
        steps.get(subscriber)!.push(change);
      }
    }
    for (const [subscriber, changes] of steps) subscriber.changed(changes);
  }

  private startObserving(): void {
    const { state, connections } = this;
    connections.push(state.changesSignal().listen((cell) => this.isDelivered(cell as Cell) || this.deliverChanges()));
    connections.push((state.stale ??= new Signal()).listen((cell) => this.markStale(cell as Cell)));
    for (const cell of this.cells) {
      this.deliveredVersions[cell.binding.slot] = cell.version;
      if (!cell.isClean) this.markStale(cell);
    }
    this.members.methods.forEach((method, index) => {
      if (method.isSignal()) connections.push(state.signal(method).listen((...args) => this.onEmit(index, args)));
    });
    connections.push(state.onDestroyed(() => this.onDestroyed()));
  }

  private markStale({ binding }: Cell): void {
    const index = this.members.indices.get(binding.property)!;
    if (this.isListed[index] !== true) this.stale.push(index);
    this.isListed[index] = true;
  }

  private isDelivered({ binding, version }: Cell): boolean {
    return this.deliveredVersions[binding.slot] === version;
  }

  private takeChanges(): Change[] {
    const changes: Change[] = [];
    if (this.subscribers.size === 0 || this.stale.length === 0) return changes;
    if (this.stale.length > 1) this.stale.sort((a, b) => a - b);
    for (const index of this.stale) {
      const cell = this.cells[index]!;
      cell.refresh();
      if (this.isDelivered(cell)) continue;
      this.deliveredVersions[cell.binding.slot] = cell.version;
      if (cell.failure === undefined) changes.push({ watcher: this, index });
      else warn(`Replicas keep their last ${cell.binding.property.subject}. ${messageOf(cell.failure.error)}`);
    }
    // A getter that writes a property can make a cell stale again, after the loop has passed the cell.
    for (const index of this.stale) {
      const cell = this.cells[index]!;
      this.isListed[index] = !cell.isClean || !this.isDelivered(cell);
    }
    this.stale = this.stale.filter((index) => this.isListed[index]);
    return changes;
  }

  private onEmit(index: number, args: readonly unknown[]): void {
    const emission = { watcher: this, index, args };
    for (const subscriber of this.subscribers) subscriber.emitted(emission);
    queuedSignals.queue.push(emission);
    if (scheduler.batchDepth > 0) enqueue(queuedSignals);
    else queuedSignals.deliver();
  }

  private onDestroyed(): void {
    queuedSignals.deliver();
    for (const subscriber of this.subscribers) subscriber.destroyed(this);
  }
}

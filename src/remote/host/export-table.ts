import { scheduler } from '../../reactive/scheduler.js';
import { QMetaError } from '../../support/error.js';
import type { Change, Emission, ObjectWatcher, Subscriber } from './object-watcher.js';

const RELEASED = { code: 'OBJECT_DESTROYED', message: 'The replica was released, or is no property any more.' };

/** A local object that one peer can reach. */
export interface Export<Handle> {
  readonly watcher: ObjectWatcher;
  /** What the protocol identifies the object by. */
  readonly handle: Handle;
  /** How many messages have handed the object to the peer, less the number that the peer has released. */
  refCount: number;
  /** The exported objects that refer to this object, each with the number of its properties that do. */
  referrers: Map<Export<Handle>, number> | undefined;
  /** The exported objects in each of this object's properties, by the property's index. */
  references: Map<number, readonly Export<Handle>[]> | undefined;
}

/**
 * The objects that one peer can reach, and their changes that wait for the peer. An object stays exported while its
 * `refCount` is above 0, or a property of an object that stays refers to it. A protocol's subclass adds the encoding.
 */
export abstract class ExportTable<Handle> implements Subscriber {
  protected readonly entries = new Map<ObjectWatcher, Export<Handle>>();
  /** The properties that changed while the peer was busy. Only their latest values are sent. */
  readonly postponed = new Map<ObjectWatcher, Set<number>>();
  /** Objects that have lost a reference since the last `collectGarbage`. */
  private readonly garbageCandidates: Export<Handle>[] = [];

  /** Whether changes must be postponed. The protocol calls `flush` once they need not be. */
  protected abstract isBusy(): boolean;
  /** Sends changes as one step. */
  protected abstract sendChanges(changes: readonly Change[]): void;
  /** Tells the peer of an object that is no longer exported. */
  protected abstract sendRemoval(entry: Export<Handle>, reason: Pick<QMetaError, 'code' | 'message'>): void;
  abstract emitted(emission: Emission): void;
  abstract signalDue(emission: Emission): void;

  changed(changes: readonly Change[]): void {
    if (!this.isBusy()) return this.sendChanges(changes);
    for (const { watcher, index } of changes)
      this.postponed.set(watcher, (this.postponed.get(watcher) ?? new Set<number>()).add(index));
  }

  destroyed(watcher: ObjectWatcher): void {
    this.flush(true);
    const className = watcher.state.record.metaObject.className();
    this.withdraw(watcher, new QMetaError('OBJECT_DESTROYED', `The ${className} was destroyed by its owner.`));
    this.collectGarbage();
  }

  /** Sends the latest value of each postponed property. By default, not while an open batch leaves them half-updated. */
  flush(evenInBatch = false): void {
    if (this.postponed.size === 0 || (scheduler.batchDepth > 0 && !evenInBatch)) return;
    const changes = [...this.postponed].flatMap(([watcher, indices]) =>
      [...indices].map((index) => ({ watcher, index })),
    );
    this.postponed.clear();
    this.sendChanges(changes);
  }

  /** Sends a property's value although it has not changed, to correct a peer's optimistic write. */
  resend(watcher: ObjectWatcher, index: number): void {
    this.changed([{ watcher, index }]);
  }

  connectionLost(): void {
    for (const watcher of this.entries.keys()) watcher.unsubscribe(this);
    this.entries.clear();
    this.postponed.clear();
  }

  /** The caller subscribes to the watcher, once it is ready for changes. */
  protected add(watcher: ObjectWatcher, handle: Handle): Export<Handle> {
    const entry = { watcher, handle, refCount: 0, referrers: undefined, references: undefined };
    this.entries.set(watcher, entry);
    return entry;
  }

  private remove(entry: Export<Handle>): void {
    entry.watcher.unsubscribe(this);
    this.entries.delete(entry.watcher);
    this.postponed.delete(entry.watcher);
    for (const targets of entry.references?.values() ?? []) this.removeReferences(entry, targets);
  }

  /** Removes an object whatever refers to it, and tells the peer. */
  protected withdraw(watcher: ObjectWatcher, reason: QMetaError): void {
    const entry = this.entries.get(watcher);
    if (entry === undefined) return;
    this.remove(entry);
    this.sendRemoval(entry, reason);
  }

  /** Records the objects in a property's new value. */
  protected setReferences(entry: Export<Handle>, index: number, targets: readonly Export<Handle>[]): void {
    for (const target of targets) (target.referrers ??= new Map()).set(entry, (target.referrers.get(entry) ?? 0) + 1);
    this.removeReferences(entry, entry.references?.get(index) ?? []);
    if (targets.length > 0) (entry.references ??= new Map()).set(index, targets);
    else entry.references?.delete(index);
  }

  protected release(entry: Export<Handle>, count: number): void {
    entry.refCount -= count;
    this.garbageCandidates.push(entry);
    this.collectGarbage();
  }

  /** Removes the objects that the peer can no longer reach, and tells the peer. */
  protected collectGarbage(): void {
    for (let entry; (entry = this.garbageCandidates.pop());) {
      for (const garbage of this.entries.get(entry.watcher) === entry ? unreachableWith(entry) : []) {
        this.remove(garbage);
        this.sendRemoval(garbage, RELEASED);
      }
    }
  }

  private removeReferences(referrer: Export<Handle>, targets: readonly Export<Handle>[]): void {
    for (const target of targets) {
      const left = target.referrers!.get(referrer)! - 1;
      if (left > 0) target.referrers!.set(referrer, left);
      else if (target.referrers!.delete(referrer)) this.garbageCandidates.push(target);
    }
  }
}

/** An object and its direct and indirect referrers, if the peer holds none of them; otherwise nothing. */
function unreachableWith<Handle>(start: Export<Handle>): Iterable<Export<Handle>> {
  if (start.refCount > 0) return [];
  const visited = new Set([start]);
  for (const { referrers } of visited) {
    for (const referrer of referrers?.keys() ?? []) {
      if (referrer.refCount > 0) return [];
      visited.add(referrer);
    }
  }
  return visited;
}

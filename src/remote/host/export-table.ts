import { freeId } from '../../protocols/native/messages.js';
import type { Feed } from './object-watcher.js';

/** How many freed objects the peer can still name. */
const MAX_FORMER_OBJECTS = 1024;

/** One of our objects, as one peer knows it. */
export interface Export {
  readonly id: number;
  readonly feed: Feed;
  /** How many messages have handed it over, less those that the peer has released. */
  grants: number;
  /** The exported objects that refer to it, and in how many of their properties. */
  holders: Map<Export, number> | undefined;
  /** What its own properties refer to, by their index. */
  held: Map<number, readonly Export[]> | undefined;
}

/** The objects that one peer can reach. One stays while it is granted, or a property of one that stays refers to it. */
export class ExportTable {
  readonly byId = new Map<number, Export>();
  readonly byFeed = new Map<Feed, Export>();
  private lastId = 0;
  /** Those that have lost a reason to stay. */
  private readonly suspects: Export[] = [];
  private readonly former = new Map<number, WeakRef<object>>();

  add(feed: Feed): Export {
    this.lastId = freeId(this.lastId, this.byId);
    const entry = { id: this.lastId, feed, grants: 0, holders: undefined, held: undefined };
    this.former.delete(entry.id);
    this.byId.set(entry.id, entry);
    this.byFeed.set(feed, entry);
    return entry;
  }

  remove(entry: Export): void {
    this.byId.delete(entry.id);
    this.byFeed.delete(entry.feed);
    for (const targets of entry.held?.values() ?? []) this.letGo(entry, targets);
    this.former.set(entry.id, new WeakRef(entry.feed.state.object));
    if (this.former.size > MAX_FORMER_OBJECTS) this.former.delete(this.former.keys().next().value!);
  }

  formerObject(id: number): object | undefined {
    return this.former.get(id)?.deref();
  }

  /** Records what a property now refers to. */
  hold(entry: Export, index: number, targets: readonly Export[]): void {
    for (const target of targets) (target.holders ??= new Map()).set(entry, (target.holders.get(entry) ?? 0) + 1);
    this.letGo(entry, entry.held?.get(index) ?? []);
    if (targets.length > 0) (entry.held ??= new Map()).set(index, targets);
    else entry.held?.delete(index);
  }

  release(entry: Export, grants: number): void {
    entry.grants -= grants;
    this.suspects.push(entry);
  }

  /** Removes and returns those that nothing keeps any more. */
  collect(): Export[] {
    const freed: Export[] = [];
    for (let entry; (entry = this.suspects.pop());) {
      for (const garbage of this.byId.get(entry.id) === entry ? unkeptAround(entry) : []) {
        this.remove(garbage);
        freed.push(garbage);
      }
    }
    return freed;
  }

  private letGo(holder: Export, targets: readonly Export[]): void {
    for (const target of targets) {
      const left = target.holders!.get(holder)! - 1;
      if (left > 0) target.holders!.set(holder, left);
      else if (target.holders!.delete(holder)) this.suspects.push(target);
    }
  }
}

/** Walks up from an object. Unless it meets a granted one, all that it has met keep only each other, and can go. */
function unkeptAround(start: Export): Iterable<Export> {
  if (start.grants > 0) return [];
  const met = new Set([start]);
  for (const { holders } of met) {
    for (const holder of holders?.keys() ?? []) {
      if (holder.grants > 0) return [];
      met.add(holder);
    }
  }
  return met;
}

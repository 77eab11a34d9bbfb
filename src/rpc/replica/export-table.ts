import { freeId } from '../protocol/messages.js';
import type { Feed } from './feed.js';

/** One of our objects, as one peer knows it. */
export interface Export {
  readonly id: number;
  readonly feed: Feed;
  /** How many messages have handed it over, less those that the peer has released. */
  grants: number;
  /** How many properties of exported objects refer to it. */
  holders: number;
  /** What its own properties refer to, by their index. */
  held: Map<number, readonly Export[]> | undefined;
}

function heldBy(entry: Export): Export[] {
  return [...(entry.held?.values() ?? [])].flat();
}

/** The objects that one peer can reach. One stays while it is granted, or a property of one that stays refers to it. */
export class ExportTable {
  readonly byId = new Map<number, Export>();
  readonly byFeed = new Map<Feed, Export>();
  private lastId = 0;
  /** Those that have lost a reason to stay. */
  private suspects: Export[] = [];

  add(feed: Feed): Export {
    const entry = { id: (this.lastId = freeId(this.lastId, this.byId)), feed, grants: 0, holders: 0, held: undefined };
    this.byId.set(entry.id, entry);
    this.byFeed.set(feed, entry);
    return entry;
  }

  remove(entry: Export): void {
    this.byId.delete(entry.id);
    this.byFeed.delete(entry.feed);
    this.letGo(heldBy(entry));
  }

  /** Records what a property now refers to. */
  hold(entry: Export, index: number, targets: readonly Export[]): void {
    for (const target of targets) target.holders++;
    this.letGo(entry.held?.get(index) ?? []);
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
    let mayBeInCycle = false;
    for (let entry; (entry = this.suspects.pop());) {
      if (entry.grants > 0 || this.byId.get(entry.id) !== entry) continue;
      mayBeInCycle ||= entry.holders > 0 && (entry.held?.size ?? 0) > 0;
      if (entry.holders > 0) continue;
      this.remove(entry);
      freed.push(entry);
    }
    if (!mayBeInCycle) return freed;

    const all = [...this.byId.values()];
    const reachable = new Set(all.filter(({ grants }) => grants > 0));
    for (const entry of reachable) for (const target of heldBy(entry)) reachable.add(target);
    const unreachable = all.filter((entry) => !reachable.has(entry));
    for (const entry of unreachable) this.remove(entry);
    this.suspects = [];
    return freed.concat(unreachable);
  }

  private letGo(targets: readonly Export[]): void {
    for (const target of targets) {
      target.holders--;
      this.suspects.push(target);
    }
  }
}

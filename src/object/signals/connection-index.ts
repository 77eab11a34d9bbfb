import type { ConnectionNode, Receiver, Target } from './connection.js';

/** The receiver to look for: `undefined` for any, and `null` for connections that have none. */
export type ReceiverQuery = Receiver | null | undefined;

const ANY = {};
const NONE = {};

/** Whether a search finds a connection. An `undefined` slot stands for any; qmeta's own connections are never found. */
export function matches(target: Target, slot: unknown, receiver: ReceiverQuery): boolean {
  if (target.slot === undefined || (slot !== undefined && target.slot !== slot)) return false;
  return receiver === undefined || (target.receiver ?? null) === receiver;
}

/** Files each connection of one signal under every search that `matches` it, so that none needs a scan. */
export class ConnectionIndex {
  /**
   * By receiver, then by slot. Weak, so that no key need be deleted: in a large `Map`, a key that is deleted and added
   * again takes longer to find each time.
   */
  private readonly groups = new WeakMap<object, WeakMap<object, Set<ConnectionNode>>>();

  constructor(first: ConnectionNode | undefined) {
    for (let node = first; node !== undefined; node = node.next) this.add(node);
  }

  add(node: ConnectionNode): void {
    node.index = this;
    for (const group of this.groupsOf(node.target)) group.add(node);
  }

  delete(node: ConnectionNode): void {
    node.index = undefined;
    for (const group of this.groupsOf(node.target)) group.delete(node);
  }

  find(slot: unknown = ANY, receiver: ReceiverQuery): ReadonlySet<ConnectionNode> {
    return this.groups.get(receiver === null ? NONE : (receiver ?? ANY))?.get(slot as object) ?? new Set();
  }

  private groupsOf({ slot, receiver = NONE as Receiver }: Target): Set<ConnectionNode>[] {
    if (slot === undefined) return [];
    return [this.group(ANY, ANY), this.group(ANY, slot), this.group(receiver, ANY), this.group(receiver, slot)];
  }

  private group(receiver: object, slot: object): Set<ConnectionNode> {
    let bySlot = this.groups.get(receiver);
    if (bySlot === undefined) this.groups.set(receiver, (bySlot = new WeakMap()));
    let group = bySlot.get(slot);
    if (group === undefined) bySlot.set(slot, (group = new Set()));
    return group;
  }
}

import type { ConnectionNode, Receiver, Target } from './connection.js';

/** The receiver to look for: `undefined` for any, and `null` for connections that have none. */
export type ReceiverQuery = Receiver | null | undefined;

/** Whether a search finds a connection. An `undefined` slot stands for any; qmeta's own connections are never found. */
export function matches(target: Target, slot: unknown, receiver: ReceiverQuery): boolean {
  if (target.slot === undefined || (slot !== undefined && target.slot !== slot)) return false;
  return receiver === undefined || (target.receiver ?? null) === receiver;
}

/** Most slots and receivers have one connection to a signal, which needs no set. */
type Group = ConnectionNode | Set<ConnectionNode> | undefined;

function sizeOf(group: Group): number {
  return group instanceof Set ? group.size : Number(group !== undefined);
}

/** Files the connections of one signal under their slots and receivers, so that a search for either needs no scan. */
export class ConnectionIndex {
  /** Leaves out qmeta's own connections. */
  size = 0;
  /** Weak, so that no key need be deleted: in a large `Map`, one that is deleted and added again gets slower each time. */
  private readonly groups = new WeakMap<object, Group>();

  constructor(first: ConnectionNode | undefined) {
    for (let node = first; node !== undefined; node = node.next) this.add(node);
  }

  add(node: ConnectionNode): void {
    node.index = this;
    const { slot, receiver } = node.target;
    if (slot === undefined) return;
    this.size++;
    this.file(slot, node);
    if (receiver !== undefined) this.file(receiver, node);
  }

  delete(node: ConnectionNode): void {
    node.index = undefined;
    const { slot, receiver } = node.target;
    if (slot === undefined) return;
    this.size--;
    this.unfile(slot, node);
    if (receiver !== undefined) this.unfile(receiver, node);
  }

  /** For a search that names a slot, a receiver or both. */
  find(slot: unknown, receiver: ReceiverQuery): ConnectionNode[] {
    const [ofSlot, ofReceiver] = [this.groups.get((slot ?? receiver)!), this.groups.get((receiver ?? slot)!)];
    const group = sizeOf(ofSlot) < sizeOf(ofReceiver) ? ofSlot : ofReceiver;
    const nodes = group instanceof Set ? [...group] : group === undefined ? [] : [group];
    return nodes.filter(({ target }) => matches(target, slot, receiver));
  }

  private file(key: object, node: ConnectionNode): void {
    const group = this.groups.get(key);
    if (group instanceof Set) group.add(node);
    else this.groups.set(key, group === undefined ? node : new Set([group, node]));
  }

  private unfile(key: object, node: ConnectionNode): void {
    const group = this.groups.get(key);
    if (group instanceof Set) group.delete(node);
    else this.groups.set(key, undefined);
  }
}

declare global {
  // So that our declarations compile without the `esnext.disposable` library.
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

// Compilers that lower `using` fall back on the registered symbol where the engine has none.
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** A link from a signal to a slot. It fits `using` and RxJS's `Subscription.add`. */
export interface Connection {
  /** True once the connection has ended, and from the start if `Unique` refused it. */
  readonly closed: boolean;
  /** Ends the connection, and cancels its queued calls. Calling this twice is harmless. */
  unsubscribe(): void;
  [Symbol.dispose](): void;
}

export type AnySlot = (...args: unknown[]) => unknown;

/** What a connection needs to know about the object that owns the slot. */
export interface Receiver {
  readonly isDestroyed: boolean;
  inbound: Set<ConnectionNode> | undefined;
}

/** Where a connection leads. `receiver` and `slot` together identify it for `Unique` and `disconnect`. */
export interface Target {
  readonly call: AnySlot;
  /** `undefined` for internal connections, which `disconnect` does not end. */
  readonly slot: object | undefined;
  readonly receiver?: Receiver | undefined;
  /** Called if the connection ends because the sender is destroyed. */
  readonly onSenderDestroyed?: () => void;
}

/** A connection, which is also its own entry in the signal's list. */
export class ConnectionNode implements Connection {
  /** What an emit calls: the target, a wrapper for `Queued` or `SingleShot`, or a no-op once the node is closed. */
  call: AnySlot;
  /** Kept after removal, so that an emit that has reached this node can continue. */
  next: ConnectionNode | undefined = undefined;
  /** The first node points to the last one. A node that is in no list points to itself. */
  previous: ConnectionNode = this;
  /** The signal's index, if it has one. All nodes of a list share it. */
  index: ConnectionIndex | undefined = undefined;
  closed = false;
  /** Ended on request. If `SingleShot` or the sender's destruction ended it, queued calls still arrive. */
  cancelled = false;

  /** @param serial - Grows along the list, so an emit can tell which connections are newer than itself. */
  constructor(
    readonly signal: { detach(node: ConnectionNode): void },
    readonly target: Target,
    readonly serial: number,
  ) {
    this.call = target.call;
  }

  unsubscribe(): void {
    this.cancelled = true;
    this.signal.detach(this);
  }

  declare [Symbol.dispose]: () => void;

  static {
    this.prototype[DISPOSE] = function (this: ConnectionNode): void {
      this.unsubscribe();
    };
  }
}

/** The receiver to look for: `undefined` for any, and `null` for connections that have none. */
export type ReceiverQuery = Receiver | null | undefined;

/** Whether a search finds a connection. An `undefined` slot stands for any; internal connections are never found. */
export function matches(target: Target, slot: unknown, receiver: ReceiverQuery): boolean {
  if (target.slot === undefined || (slot !== undefined && target.slot !== slot)) return false;
  return receiver === undefined || (target.receiver ?? null) === receiver;
}

/** Most slots and receivers have one connection to a signal, which needs no set. */
type Group = ConnectionNode | Set<ConnectionNode> | undefined;

function sizeOf(group: Group): number {
  return group instanceof Set ? group.size : Number(group !== undefined);
}

/** Indexes the connections of one signal by slot and by receiver, so that a search for either needs no scan. */
export class ConnectionIndex {
  /** How many connections are indexed. Internal connections are not. */
  size = 0;
  /** Weak, so that no key need be deleted: a large `Map` gets slower each time a key is deleted and added again. */
  private readonly groups = new WeakMap<object, Group>();

  constructor(first: ConnectionNode | undefined) {
    for (let node = first; node !== undefined; node = node.next) this.add(node);
  }

  add(node: ConnectionNode): void {
    node.index = this;
    const { slot, receiver } = node.target;
    if (slot === undefined) return;
    this.size++;
    this.addToGroup(slot, node);
    if (receiver !== undefined) this.addToGroup(receiver, node);
  }

  delete(node: ConnectionNode): void {
    node.index = undefined;
    const { slot, receiver } = node.target;
    if (slot === undefined) return;
    this.size--;
    this.removeFromGroup(slot, node);
    if (receiver !== undefined) this.removeFromGroup(receiver, node);
  }

  /** The connections that match. The search must name a slot, a receiver or both. */
  find(slot: unknown, receiver: ReceiverQuery): ConnectionNode[] {
    const [ofSlot, ofReceiver] = [this.groups.get((slot ?? receiver)!), this.groups.get((receiver ?? slot)!)];
    const group = sizeOf(ofSlot) < sizeOf(ofReceiver) ? ofSlot : ofReceiver;
    const nodes = group instanceof Set ? [...group] : group === undefined ? [] : [group];
    return nodes.filter(({ target }) => matches(target, slot, receiver));
  }

  private addToGroup(key: object, node: ConnectionNode): void {
    const group = this.groups.get(key);
    if (group instanceof Set) group.add(node);
    else this.groups.set(key, group === undefined ? node : new Set([group, node]));
  }

  private removeFromGroup(key: object, node: ConnectionNode): void {
    const group = this.groups.get(key);
    if (group instanceof Set) group.delete(node);
    else this.groups.set(key, undefined);
  }
}

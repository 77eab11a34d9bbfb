import type { ConnectionIndex } from './connection-index.js';
import type { Signal } from './signal.js';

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
  /** True once it has ended, and from the start if `Unique` refused it. */
  readonly closed: boolean;
  /** Ends it, and cancels its queued calls. Calling this twice is harmless. */
  unsubscribe(): void;
  [Symbol.dispose](): void;
}

export type AnySlot = (...args: unknown[]) => unknown;

/** What a connection needs to know about the object at its far end. */
export interface Receiver {
  readonly isDestroyed: boolean;
  inbound: Set<ConnectionNode> | undefined;
}

/** Where a connection leads. `receiver` and `slot` together identify it for `Unique` and `disconnect`. */
export interface Target {
  readonly call: AnySlot;
  /** `undefined` for qmeta's own connections, which `disconnect` leaves alone. */
  readonly slot: object | undefined;
  readonly receiver?: Receiver | undefined;
  /** Called if the connection ends because the sender is destroyed. */
  readonly onSenderDestroyed?: () => void;
}

/** A connection, which is also its own entry in the signal's list. */
export class ConnectionNode implements Connection {
  /** What an emit calls: the target, a wrapper that queues it or disconnects first, or once it is closed a no-op. */
  call: AnySlot;
  /** Kept after removal, so that an emit that stands on this node can go on. */
  next: ConnectionNode | undefined = undefined;
  /** For the first node, the last. For one that is in no list, itself. */
  previous: ConnectionNode = this;
  /** The same for all nodes of a list. */
  index: ConnectionIndex | undefined = undefined;
  closed = false;
  /** Ended on request, as opposed to by `SingleShot` or by the sender's end, whose queued calls still arrive. */
  cancelled = false;

  /** @param serial - Grows along the list, so an emit can tell which connections are newer than itself. */
  constructor(
    readonly signal: Signal<unknown[]>,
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

import { argumentError, QMetaError } from '../../support/error.js';
import { reportError, reportRejection } from '../../support/report.js';
import { brand, shared } from '../../support/shared.js';
import { variantType } from '../../types/variant-type.js';
import { connectionFlags, QUEUED, SINGLE_SHOT, UNIQUE } from './connection-type.js';
import { ConnectionIndex, ConnectionNode, matches } from './connection.js';
import type { AnySlot, Connection, Receiver, ReceiverQuery, Target } from './connection.js';

const serials = shared('connectionSerials', () => ({ last: 0 }));

/** A search of more connections than this builds an index. */
const MAX_SCAN = 16;

function skip(): void {}

export type SignalStatus = 'open' | 'blocked' | 'destroyed';

/** What a signal needs of its `QMetaMethod`: the names by which messages and logs show the signal. */
interface SignalMethod {
  readonly subject: string;
  methodSignature(): string;
}

/** A signal without `emit`: all that a replica or a property's `Changed` signal offers. */
export interface ReadonlySignal<Args extends unknown[] = []> {
  /**
   * Calls `slot` on each later emit, oldest connection first.
   * A slot that throws is reported to the error handler, and the remaining slots still run.
   * @param type - `ConnectionType` constants, combined with `|`.
   */
  connect(slot: (...args: Args) => unknown, type?: number): Connection;
  /**
   * Ends every connection to `slot`, or with no argument every connection to any slot.
   * @returns Whether there was such a connection.
   */
  disconnect(slot?: (...args: Args) => unknown): boolean;
}

/** An event with typed arguments. Put `@signal` on the field to make it part of the meta-object. */
export class Signal<Args extends unknown[] = []> implements ReadonlySignal<Args> {
  static {
    brand(this, 'Signal');
  }

  // Every object carries each of its signals, so to save fields, the last node and the index are reached via `first`.
  /** @internal */
  first: ConnectionNode | undefined = undefined;
  /** @internal */
  status: SignalStatus = 'open';
  /** @internal */
  owner: object | undefined = undefined;
  /** @internal */
  method: SignalMethod | undefined = undefined;

  /**
   * Calls the connected slots. A slot that is connected during the emit waits for the next emit;
   * a slot that is disconnected meanwhile, or whose receiver is destroyed, is skipped.
   */
  emit(...args: Args): void {
    let node = this.first;
    if (node === undefined || this.status !== 'open') return;
    const last = node.previous;
    do {
      const { call } = node;
      try {
        const result = call(...args);
        if (result !== undefined) reportRejection(result);
      } catch (error) {
        reportError(error);
      }
      if (node === last) return;
      // The last connection may have ended meanwhile, and newer connections may follow in its place.
      node = node.next;
    } while (node !== undefined && node.serial <= last.serial);
  }

  connect(slot: (...args: Args) => unknown, type?: number): Connection {
    if (typeof slot !== 'function') throw argumentError(`${this.describe()}.connect() takes a function`, slot);
    return this.attach({ call: slot as AnySlot, slot }, connectionFlags(type));
  }

  disconnect(slot?: (...args: Args) => unknown): boolean {
    return this.disconnectFrom(slot, undefined);
  }

  /** Connections are not data, and they are cyclic. @internal */
  toJSON(): undefined {
    return undefined;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `[Signal${this.method === undefined ? '' : ` ${this.method.methodSignature()}`}]`;
  }

  /** Makes the signal a member of an object. @internal */
  bindTo(owner: object, method: SignalMethod, status: SignalStatus): this {
    this.owner = owner;
    this.method = method;
    this.status = status;
    return this;
  }

  /** Makes an internal connection, which `disconnect` does not end. @internal */
  listen(call: AnySlot, onSenderDestroyed?: () => void): Connection {
    return this.attach({ call, slot: undefined, onSenderDestroyed }, 0);
  }

  /** @internal */
  attach(target: Target, flags: number): ConnectionNode {
    if (this.status === 'destroyed' || target.receiver?.isDestroyed === true) {
      const end = this.status === 'destroyed' ? 'sender' : 'receiver';
      throw new QMetaError('OBJECT_DESTROYED', `Cannot connect ${this.describe()}: the ${end} has been destroyed.`);
    }
    const node = new ConnectionNode(this, target, ++serials.last);
    if (flags & UNIQUE) {
      node.closed = this.find(target.slot, target.receiver ?? null).length > 0;
      if (node.closed) return node;
    }
    if (flags & QUEUED) node.call = queuedCall(node);
    if (flags & SINGLE_SHOT) node.call = singleShotCall(node);

    const first = (this.first ??= node);
    if (node !== first) (node.previous = first.previous).next = node;
    first.previous = node;
    first.index?.add(node);
    if (target.receiver !== undefined) (target.receiver.inbound ??= new Set()).add(node);
    if (node === first) this.onFirstConnection();
    return node;
  }

  /** @internal */
  detach(node: ConnectionNode): void {
    if (node.closed) return;
    node.closed = true;
    node.call = skip;
    const { previous, next } = node;
    if (node === this.first) this.first = next;
    else previous.next = next;
    const follower = next ?? this.first;
    if (follower !== undefined) follower.previous = previous;
    node.previous = node;
    node.index?.delete(node);
    node.target.receiver?.inbound?.delete(node);
    if (this.first === undefined) this.onLastDisconnection();
  }

  /**
   * `undefined` matches any slot or receiver. Skips `observe` streams and replicas, which would stop without notice.
   * @internal
   */
  disconnectFrom(slot: unknown, receiver: Receiver | undefined): boolean {
    const nodes = this.find(slot, receiver);
    for (const node of nodes) node.unsubscribe();
    return nodes.length > 0;
  }

  /** Ends every connection, and refuses new ones. @internal */
  destroy(): void {
    this.status = 'destroyed';
    for (let node = this.first; node !== undefined; node = this.first) {
      this.detach(node);
      node.target.onSenderDestroyed?.();
    }
  }

  /** @internal */
  protected onFirstConnection(): void {}

  /** @internal */
  protected onLastDisconnection(): void {}

  /** @internal */
  private describe(): string {
    return this.method?.subject ?? 'Signal';
  }

  /** @internal */
  private find(slot: unknown, receiver: ReceiverQuery): ConnectionNode[] {
    const { first } = this;
    const findsAll = slot === undefined && receiver === undefined;
    if (first?.index?.size === 0) return [];
    if (first?.index !== undefined && !findsAll) return first.index.find(slot, receiver);
    const found: ConnectionNode[] = [];
    for (let node = first, count = 0; node !== undefined; node = node.next) {
      if (++count > MAX_SCAN && node.index === undefined) {
        const index = new ConnectionIndex(first);
        if (!findsAll) return index.find(slot, receiver);
      }
      if (matches(node.target, slot, receiver)) found.push(node);
    }
    return found;
  }
}

function queuedCall(node: ConnectionNode): AnySlot {
  const { call, receiver } = node.target;
  return (...args) => callLater(call, args, () => !node.cancelled && receiver?.isDestroyed !== true);
}

function singleShotCall(node: ConnectionNode): AnySlot {
  const { call, signal } = node;
  return (...args) => {
    signal.detach(node);
    return call(...args);
  };
}

/** A queued call. The arguments are copied, as the caller may change them in the meantime. */
export function callLater(call: AnySlot, args: unknown[], isStillWanted: () => boolean): void {
  const copies = variantType.copy(args) as unknown[];
  queueMicrotask(() => {
    try {
      if (isStillWanted()) reportRejection(call(...copies));
    } catch (error) {
      reportError(error);
    }
  });
}

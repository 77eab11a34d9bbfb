// A replica, whatever its protocol: its values, its optimistic writes and its status.
import { ReplaySubject } from 'rxjs';
import type { ClassRecord } from '../../object/class-record.js';
import { destroy } from '../../object/lifetime.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { objectStateOf, type ObjectState } from '../../object/object-state.js';
import { Signal } from '../../object/signals/signal.js';
import { batch } from '../../reactive/scheduler.js';
import { QMetaError } from '../../support/error.js';
import { defineHidden, describeValue, isObject, member, setEntry } from '../../support/values.js';
import { Reply } from '../calls/reply.js';
import { closedError, notSentError } from '../errors.js';
import { isWritableByPeers } from '../members.js';
import { NO_OPTIONS, type CallOptions } from '../options.js';
import type { OwnerLink } from './owner-link.js';

const REPLICA = Symbol.for('qmeta.v2.replica');

/** `'stale'` is for a replica that has lost its connection and may get it back. */
export type ReplicaState = 'valid' | 'stale' | 'closed';

/** Stands in for a value that has not arrived, or that could not be decoded. */
class Missing {
  constructor(readonly error?: unknown) {}
}

const NOT_RECEIVED = new Missing();

export class ReplicaProperty {
  /** What reading the property gives: `confirmedValue`, or the latest optimistic write while any is in flight. */
  value: unknown = NOT_RECEIVED;
  /** The last value that the owner sent. */
  confirmedValue: unknown = NOT_RECEIVED;
  /** The replicas in `confirmedValue`. */
  children: readonly Replica[] = [];
  writesInFlight = 0;

  constructor(
    readonly property: QMetaProperty,
    private readonly state: ObjectState,
  ) {}

  /** Takes a value from the owner. Call inside a batch. */
  receive(value: unknown, children: readonly Replica[]): void {
    this.confirmedValue = value;
    this.children = children;
    this.showConfirmedValue();
  }

  /** Unless there is an earlier value to keep, reading the property throws this error. */
  receiveError(error: unknown): void {
    if (this.confirmedValue === NOT_RECEIVED) this.confirmedValue = this.value = new Missing(error);
  }

  read(): unknown {
    if (!(this.value instanceof Missing)) return this.value;
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- whatever decoding the value threw
    throw this.value.error ?? new QMetaError('PROTOCOL_ERROR', `The owner sent no value for ${this.property.subject}.`);
  }

  showConfirmedValue(): void {
    if (this.writesInFlight > 0) return;
    this.value = this.confirmedValue;
    this.state.cells?.[this.property.slot]?.invalidate();
  }
}

/** Reports its first and last connection, for protocols that send only the signals that a client subscribes to. */
class ReplicaSignal extends Signal<unknown[]> {
  constructor(private readonly setSubscribed: (isSubscribed: boolean) => void) {
    super();
  }

  protected override onFirstConnection(): void {
    this.setSubscribed(true);
  }

  protected override onLastDisconnection(): void {
    this.setSubscribed(false);
  }
}

/** The state behind `object`, which is the QObject that users hold. A replica can outlive its connection. */
export class Replica {
  readonly object: object;
  readonly state: ObjectState;
  readonly properties: ReadonlyMap<string, ReplicaProperty>;
  readonly statusChanges = new ReplaySubject<ReplicaState>(1);
  status: ReplicaState = 'valid';
  /** Why the replica is stale or closed. */
  reason: QMetaError | undefined;
  owner: OwnerLink | undefined;
  /** Replaces `owner.release`, for a replica whose release may close the connection. */
  onRelease: (() => Promise<void>) | undefined;

  private writeOptions = NO_OPTIONS;
  private lastWrite: Promise<unknown> | undefined;

  constructor(
    record: ClassRecord,
    private readonly service: string,
  ) {
    const object = (this.object = Object.create(record.prototype) as Record<string, unknown>);
    defineHidden(object, REPLICA, this);
    for (const { key } of record.signals)
      setEntry(object, key, new ReplicaSignal((isSubscribed) => this.owner?.setSubscribed(key, isSubscribed)));
    const state = (this.state = objectStateOf(object));
    this.properties = new Map(
      record.bindings.map(({ name, property }) => [name, new ReplicaProperty(property, state)]),
    );
    this.statusChanges.next('valid');
    state.onDestroyed(() => {
      if (this.status === 'closed') return;
      void this.release();
      this.close(new QMetaError('OBJECT_DESTROYED', 'The replica was destroyed.'));
    });
  }

  /** Whether a new connection may pair the replica with one of its objects. */
  get isUnpaired(): boolean {
    return this.status === 'stale' && this.owner === undefined;
  }

  /** An optimistic write: the value shows at once, and gives way to the owner's value once the write has settled. */
  set(name: string, value: unknown): void {
    const target = this.properties.get(name)!;
    if (!isWritableByPeers(target.property)) throw target.property.readOnlyError();
    this.lastWrite = this.requireOwner('write', name).write(name, value, this.writeOptions, () => {
      target.writesInFlight--;
      if (this.status !== 'closed') batch(() => target.showConfirmedValue());
    });
    this.lastWrite.catch(() => undefined); // a plain assignment learns of a refusal by the value going back
    target.writesInFlight++;
    target.value = value;
  }

  /** An assignment that converts the value and reports the outcome. Throws if the value is refused locally. */
  write(name: string, value: unknown, options: CallOptions): Promise<unknown> {
    // In a batch, so that no subscriber can replace `lastWrite` with a write of its own.
    return batch(() => {
      this.writeOptions = options;
      try {
        this.state.record.metaObject.requireProperty(name).write(this.object, value);
      } finally {
        this.writeOptions = NO_OPTIONS;
      }
      return this.lastWrite!;
    });
  }

  call(slot: string, args: readonly unknown[], options = NO_OPTIONS): Reply {
    return Reply.from(() => this.requireOwner('call', slot).call(slot, args, options));
  }

  async release(): Promise<void> {
    await (this.onRelease?.() ?? this.owner?.release());
  }

  markValid(): void {
    this.setStatus('valid', undefined);
  }

  markStale(reason: QMetaError): void {
    this.owner = undefined;
    this.setStatus('stale', reason);
  }

  close(reason: QMetaError): void {
    if (this.status === 'closed') return;
    this.owner = undefined;
    this.setStatus('closed', reason);
    this.statusChanges.complete();
    destroy(this.object);
  }

  private setStatus(status: ReplicaState, reason: QMetaError | undefined): void {
    if (this.status === 'closed') return;
    this.reason = reason;
    if (this.status !== status) this.statusChanges.next((this.status = status));
  }

  private requireOwner(verb: string, member: string): OwnerLink {
    if (this.owner !== undefined) return this.owner;
    const subject = `${this.state.record.metaObject.className()}.${member}`;
    const what = `The ${verb} of ${subject} was not sent, as the replica is ${this.status}`;
    throw notSentError(closedError(what, this.reason!), this.service, member);
  }
}

export function replicaOf(object: unknown): Replica | undefined {
  return isObject(object) ? (member(object, REPLICA) as Replica | undefined) : undefined;
}

export function requireReplica(object: unknown, caller: string): Replica {
  const replica = replicaOf(object);
  if (replica !== undefined) return replica;
  const fix = object instanceof Promise ? ' Await it first.' : '';
  throw new QMetaError('INVALID_ARGUMENT', `${caller} needs a replica, not ${describeValue(object)}.${fix}`);
}

function replicaOfThis(self: unknown, name: string): Replica {
  const replica = replicaOf(self);
  if (replica !== undefined) return replica;
  throw new QMetaError('INVALID_ARGUMENT', `${name} was used without its replica as \`this\`. Write replica.${name}.`);
}

/** A property on the prototype of a replica's class. */
export function propertyAccessor(name: string): PropertyDescriptor {
  return {
    get() {
      return replicaOfThis(this, name).properties.get(name)!.read();
    },
    set(value: unknown) {
      replicaOfThis(this, name).set(name, value);
    },
    configurable: true,
  };
}

/** A slot on the prototype of a replica's class. */
export function slotMethod(name: string): (this: object, ...args: unknown[]) => Reply {
  return function (...args) {
    return replicaOfThis(this, name).call(name, args);
  };
}

export function disposeReplica(this: object): void {
  void replicaOf(this)!.release();
}

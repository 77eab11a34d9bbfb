// A replica apart from any protocol: its values, its own writes and its state.
import { ReplaySubject } from 'rxjs';
import type { ClassRecord } from '../../object/class-record.js';
import { destroy } from '../../object/lifetime.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { objectStateOf, type ObjectState } from '../../object/object-state.js';
import { batch } from '../../reactive/scheduler.js';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { closedError, notSentError } from '../calls/call-error.js';
import { Reply } from '../calls/reply.js';
import { NO_OPTIONS, type CallOptions } from '../options.js';
import { isWritableByPeers } from '../members.js';
import { backendOf, instantiate, type ReplicaBackend } from './replica-class.js';

/** `'stale'` is for a replica that has lost its link and may get it back. */
export type ReplicaState = 'valid' | 'stale' | 'closed';

/** The way to a replica's owner. Each method throws if nothing was sent. */
export interface OwnerLink {
  call(slot: string, args: readonly unknown[], options: CallOptions): Reply;
  write(property: string, value: unknown, options: CallOptions, onSettled: () => void): Promise<unknown>;
  release(): Promise<void>;
  /** For a protocol that sends only the signals that are asked for. */
  listen?(signal: string, isHeard: boolean): void;
}

/** Stands where no value has come, or none that could be read. */
class Missing {
  constructor(readonly error?: unknown) {}
}

const NOT_YET = new Missing();

/** One property of a replica. */
export class Mirror {
  /** What reading the property gives. */
  shown: unknown = NOT_YET;
  /** The last value that the owner sent. It is shown once none of our own writes is still on its way. */
  owners: unknown = NOT_YET;
  /** The replicas in that value. */
  children: readonly Replica[] = [];
  writesInFlight = 0;

  constructor(
    readonly property: QMetaProperty,
    private readonly state: ObjectState,
  ) {}

  /** Call it inside a batch. */
  take(value: unknown, children: readonly Replica[]): void {
    this.owners = value;
    this.children = children;
    this.showOwners();
  }

  /** Without an earlier value to keep, reading the property throws this. */
  failToTake(error: unknown): void {
    if (this.owners === NOT_YET) this.owners = this.shown = new Missing(error);
  }

  read(): unknown {
    if (!(this.shown instanceof Missing)) return this.shown;
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- whatever reading the value threw
    throw this.shown.error ?? new QMetaError('PROTOCOL_ERROR', `The owner sent no value for ${this.property.subject}.`);
  }

  showOwners(): void {
    if (this.writesInFlight > 0) return;
    this.shown = this.owners;
    this.state.cells?.[this.property.slot]?.invalidate();
  }
}

export class Replica implements ReplicaBackend {
  readonly object: object;
  readonly state: ObjectState;
  readonly mirrors: ReadonlyMap<string, Mirror>;
  readonly states = new ReplaySubject<ReplicaState>(1);
  current: ReplicaState = 'valid';
  /** Why it is stale or closed. */
  reason: QMetaError | undefined;
  owner: OwnerLink | undefined;
  /** Takes the place of the owner's `release`, for a replica that has a connection of its own. */
  onRelease: (() => Promise<void>) | undefined;

  private writeOptions = NO_OPTIONS;
  private lastWrite: Promise<unknown> | undefined;

  constructor(
    record: ClassRecord,
    private readonly service: string,
  ) {
    this.object = instantiate(record, this);
    const state = (this.state = objectStateOf(this.object));
    this.mirrors = new Map(record.bindings.map(({ property }) => [property.name(), new Mirror(property, state)]));
    this.states.next('valid');
    state.onDestroyed(() => {
      if (this.current === 'closed') return;
      void this.release();
      this.close(new QMetaError('OBJECT_DESTROYED', 'The replica was destroyed.'));
    });
  }

  get(name: string): unknown {
    return this.mirrors.get(name)!.read();
  }

  set(name: string, value: unknown): void {
    const mirror = this.mirrors.get(name)!;
    if (!isWritableByPeers(mirror.property)) throw mirror.property.readOnlyError();
    this.lastWrite = this.requireOwner('write', name).write(name, value, this.writeOptions, () => {
      mirror.writesInFlight--;
      if (this.current !== 'closed') batch(() => mirror.showOwners());
    });
    this.lastWrite.catch(() => undefined); // a plain assignment learns of a refusal by the value going back
    mirror.writesInFlight++;
    mirror.shown = value;
  }

  /** An assignment that converts, and whose outcome is reported. It throws if the value is refused here. */
  write(name: string, value: unknown, options: CallOptions): Promise<unknown> {
    // In a batch, so that no subscriber can make another write the latest.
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

  listen(signal: string, isHeard: boolean): void {
    this.owner?.listen?.(signal, isHeard);
  }

  markValid(): void {
    this.enter('valid', undefined);
  }

  markStale(reason: QMetaError): void {
    this.owner = undefined;
    this.enter('stale', reason);
  }

  close(reason: QMetaError): void {
    if (this.current === 'closed') return;
    this.owner = undefined;
    this.enter('closed', reason);
    this.states.complete();
    destroy(this.object);
  }

  private enter(next: ReplicaState, reason: QMetaError | undefined): void {
    if (this.current === 'closed') return;
    this.reason = reason;
    if (this.current !== next) this.states.next((this.current = next));
  }

  private requireOwner(verb: string, member: string): OwnerLink {
    if (this.owner !== undefined) return this.owner;
    const subject = `${this.state.record.metaObject.className()}.${member}`;
    const what = `The ${verb} of ${subject} was not sent, as the replica is ${this.current}`;
    throw notSentError(closedError(what, this.reason!), this.service, member);
  }
}

export function replicaOf(object: unknown): Replica | undefined {
  return backendOf(object) as Replica | undefined;
}

export function requireReplica(object: unknown, caller: string): Replica {
  const replica = replicaOf(object);
  if (replica !== undefined) return replica;
  const fix = object instanceof Promise ? ' Await it first.' : '';
  throw new QMetaError('INVALID_ARGUMENT', `${caller} needs a replica, not ${describeValue(object)}.${fix}`);
}

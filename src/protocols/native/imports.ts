import type { ClassRecord } from '../../object/class-record.js';
import { batch } from '../../reactive/scheduler.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { readVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { CheckedCodec } from '../../types/stream/checked-codec.js';
import { warnOnce } from '../../remote/exposure.js';
import { Kind, limitError, protocolError, readError } from './messages.js';
import type { Session } from './session.js';
import { readClasses } from './class-description.js';
import { Import, releaseRequest } from './imported-object.js';
import { readIndex } from '../../remote/members.js';
import { createReplicaClass } from '../../remote/replica/replica-class.js';
import { Replica, replicaOf, type Mirror } from '../../remote/replica/replica.js';

/** Roughly what each member of a replica takes, whatever its value. */
const MEMBER_BYTES = 200;

const DAMAGE_CODES = ['CORRUPT_DATA', 'READ_PAST_END', 'PROTOCOL_ERROR'];

/** The objects that one message handed over. They are ours until released, or go back if no user's code saw them. */
export interface Grants {
  keep(): void;
  drop(): void;
}

/** A property's new value, and the replicas in it. */
interface Arrival {
  readonly value: unknown;
  readonly children: Replica[];
}

/** Decides what becomes of replicas when their link ends. Without one, they close. */
export interface Keeper {
  /** A replica from an earlier connection that stands for this object. */
  find(key: bigint, path: string, className: string): Replica | undefined;
  gone(entry: Import, reason: QMetaError): void;
  lost(entries: Import[], reason: QMetaError): void;
}

/** A value that only this side cannot use, such as one of an unknown type, fails alone. Damage ends the connection. */
function tolerate(error: unknown, member: object, consequence: string): void {
  if (error instanceof QMetaError && DAMAGE_CODES.includes(error.code)) throw error;
  warnOnce(member, `${consequence}. ${messageOf(error)}`);
}

/** The objects that the peer has sent on one connection, and the frames that keep their replicas up to date. */
export class Imports {
  readonly byId = new Map<number, Import>();
  keeper: Keeper | undefined;

  private readonly classes = new Map<number, ClassRecord>();
  private granted: Import[] | undefined;
  /** The replicas in the value that is being read. */
  private children: Replica[] | undefined;
  /** Values are shown once the last of their step has come. */
  private readonly step = new Map<Mirror, Arrival>();
  private valuesToCome = 0;
  private heldBytes = 0;

  constructor(private readonly session: Session) {
    const { channel } = session;
    channel.context.objectWithHandle = (handle) => this.objectWithHandle(handle);
    channel.on(Kind.DefineClass, (reader) => this.learnClass(reader));
    channel.on(Kind.Object, (reader) => this.add(reader.uint32(), reader.uint32(), reader.uint64(), reader.string()));
    channel.on(Kind.Grant, (reader) => this.readGrant(reader));
    channel.on(Kind.Gone, (reader) => this.remove(this.require(reader.uint32()), readError(reader)));
    channel.on(Kind.Step, (reader) => (this.valuesToCome = reader.uint32()));
    channel.on(Kind.Value, (reader) => this.takeValue(reader, true));
    channel.on(Kind.NoValue, (reader) => this.takeValue(reader, false));
    channel.on(Kind.Emit, (reader) => this.emit(reader));
  }

  /** The peer's id for an object, if that is a replica from this connection. */
  idOf(object: object): number | undefined {
    const owner = replicaOf(object)?.owner as Import | undefined;
    return owner !== undefined && this.byId.get(owner.id) === owner ? owner.id : undefined;
  }

  /** Those of the message that is being read. */
  takeGrants(): Grants | undefined {
    const entries = this.granted;
    if (entries === undefined) return undefined;
    this.granted = undefined;
    const { session } = this;
    return {
      keep: () => entries.forEach((entry) => entry.grants++),
      drop() {
        for (const { id } of entries)
          if (session.closeReason === undefined) session.outgoing.tell(releaseRequest(id, 1));
      },
    };
  }

  end(reason: QMetaError): void {
    const entries = [...this.byId.values()];
    this.byId.clear();
    this.step.clear();
    if (this.keeper !== undefined) this.keeper.lost(entries, reason);
    else for (const { replica } of entries) replica.close(reason);
  }

  private require(id: number): Import {
    const entry = this.byId.get(id);
    if (entry !== undefined) return entry;
    throw protocolError(`There is no object ${id}.`);
  }

  private objectWithHandle(handle: number): object {
    if (handle < 0) return this.session.exports.objectWithId(-handle);
    const { replica } = this.require(handle);
    this.children?.push(replica);
    return replica.object;
  }

  private learnClass(reader: StreamReader): void {
    const id = reader.uint32();
    if (this.classes.has(id)) throw protocolError(`The class ${id} is defined twice.`);
    this.session.channel.definitions.charge(id, reader.remaining);
    this.classes.set(id, createReplicaClass(readClasses(readVariant(reader).data)));
  }

  private add(id: number, classId: number, key: bigint, path: string): void {
    const record = this.classes.get(classId);
    if (record === undefined || this.byId.has(id)) throw protocolError(`The object ${id} has no class, or is not new.`);
    const { references } = this.session.channel.settings.limits;
    if (this.byId.size >= references) throw limitError(`More than ${references} objects were sent`, 'references');
    const replica =
      this.keeper?.find(key, path, record.metaObject.className()) ?? new Replica(record, this.session.peer.service);
    const entry = new Import(this.session, id, key, record.metaObject, replica);
    this.byId.set(id, entry);
    this.charge(entry.members.indices.size * MEMBER_BYTES);
  }

  private remove(entry: Import, reason: QMetaError): void {
    this.byId.delete(entry.id);
    this.charge(-entry.sizes.reduce((sum, size) => sum + size, entry.members.indices.size * MEMBER_BYTES));
    for (const mirror of entry.mirrors) this.step.delete(mirror!);
    if (this.keeper !== undefined) this.keeper.gone(entry, reason);
    else entry.replica.close(reason);
    // A replica that has only gone stale has had its streams cut off with the connection.
    this.session.outgoing.endStreamsOf(entry);
  }

  private charge(bytes: number): void {
    const { replicaBytes } = this.session.channel.settings.limits;
    this.heldBytes += bytes;
    if (this.heldBytes > replicaBytes)
      throw limitError(`Replicas would hold over ${replicaBytes} bytes`, 'replicaBytes');
  }

  private readGrant(reader: StreamReader): void {
    const count = reader.count();
    if (count > this.byId.size) throw protocolError('More objects are granted than were sent.');
    this.granted = Array.from({ length: count }, () => this.require(reader.uint32()));
  }

  private takeValue(reader: StreamReader, hasValue: boolean): void {
    const entry = this.require(reader.uint32());
    const index = readIndex(reader, entry.mirrors);
    this.charge(reader.remaining - (entry.sizes[index] ?? 0));
    entry.sizes[index] = reader.remaining;
    const mirror = entry.mirrors[index];
    if (!hasValue) mirror?.failToTake(readError(reader));
    const arrival = hasValue && mirror ? this.readArrival(mirror, entry.members.places[index]!, reader) : undefined;
    const isLast = this.valuesToCome === 0 || --this.valuesToCome === 0;
    if (arrival !== undefined && isLast && this.step.size === 0)
      return batch(() => mirror!.take(arrival.value, arrival.children));
    if (arrival !== undefined) this.step.set(mirror!, arrival);
    if (!isLast) return;
    batch(() => {
      for (const [one, { value, children }] of this.step) one.take(value, children);
      this.step.clear();
    });
  }

  private readArrival(mirror: Mirror, place: CheckedCodec, reader: StreamReader): Arrival | undefined {
    const { data, constraint, subject } = mirror.property;
    const children = (this.children = []);
    try {
      const sent = place.read(reader);
      const isUnset = sent === null && data.type.kind === 'object';
      const value = isUnset ? undefined : acceptedOrThrow(constraint.acceptTypeAndRange(sent, false, 0), subject);
      return { value, children };
    } catch (error) {
      tolerate(error, mirror.property, `A replica cannot take a new ${subject}`);
      mirror.failToTake(error);
      return undefined;
    } finally {
      this.children = undefined;
    }
  }

  private emit(reader: StreamReader): void {
    const grants = this.takeGrants();
    const { members, signals, replica } = this.require(reader.uint32());
    const index = readIndex(reader, signals);
    const [theirs, ours] = [members.methods[index]!, signals[index]];
    if (!theirs.isSignal()) throw protocolError(`${theirs.subject} is not a signal.`);
    const signal = ours && replica.state.signal(ours);
    if (signal?.first === undefined) return grants?.drop();
    let args: unknown[];
    try {
      args = members.codecs[index]!.readArguments(reader);
    } catch (error) {
      tolerate(error, theirs, `A replica misses an emit of ${theirs.subject}`);
      return grants?.drop();
    }
    grants?.keep();
    signal.emit(...(ours!.isUntyped ? args : args.slice(0, ours!.parameterCount())));
  }
}

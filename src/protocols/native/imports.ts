import type { ClassRecord } from '../../object/class-record.js';
import { batch } from '../../reactive/scheduler.js';
import { limitError, protocolError } from '../../remote/errors.js';
import { warnOnce } from '../../remote/members.js';
import { ImportTable } from '../../remote/replica/owner-link.js';
import { createReplicaClass } from '../../remote/replica/replica-class.js';
import { Replica, type ReplicaProperty } from '../../remote/replica/replica.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import type { CheckedCodec } from '../../types/stream/checked-codec.js';
import { readVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { FrameChannel } from './channel.js';
import { readClasses } from './class-description.js';
import { Kind, readError } from './frame.js';
import { ImportedObject, releaseRequest } from './imported-object.js';
import { readIndex } from './member-codecs.js';
import type { Outgoing } from './outgoing.js';

/** Roughly the memory that each member of a replica takes, whatever its value. */
const MEMBER_BYTES = 200;

const CORRUPTION_CODES = ['CORRUPT_DATA', 'READ_PAST_END', 'PROTOCOL_ERROR'];

/** A property's new value, and the replicas in that value. */
interface ReceivedValue {
  readonly value: unknown;
  readonly children: Replica[];
}

/** Decides what becomes of a connection's replicas. */
export interface ReconnectPolicy {
  /** A replica from an earlier connection that stands for this object. */
  findStale(key: bigint, className: string, path: string): Replica | undefined;
  objectGone(replica: Replica, reason: QMetaError): void;
  connectionLost(objects: readonly ImportedObject[], reason: QMetaError): void;
}

const NEVER_RECONNECT: ReconnectPolicy = {
  findStale: () => undefined,
  objectGone: (replica, reason) => replica.close(reason),
  connectionLost: (objects, reason) => objects.forEach(({ replica }) => replica.close(reason)),
};

/** A value that only this end cannot use, such as one of an unknown type, fails alone. Corrupt data ends the connection. */
function tolerate(error: unknown, member: object, consequence: string): void {
  if (error instanceof QMetaError && CORRUPTION_CODES.includes(error.code)) throw error;
  warnOnce(member, `${consequence}. ${messageOf(error)}`);
}

/** The objects that the peer has sent on one connection: decodes the frames that keep their replicas up to date. */
export class Imports {
  readonly byId = new ImportTable<ImportedObject>();
  policy = NEVER_RECONNECT;

  private readonly classes = new Map<number, ClassRecord>();
  /** The replicas in the value being decoded. */
  private children: Replica[] | undefined;
  /** The values of a step are applied together, once its last value has arrived. */
  private readonly step = new Map<ReplicaProperty, ReceivedValue>();
  private valuesLeftInStep = 0;
  private replicaBytes = 0;

  /** @param localObject - Finds an object that this end has exported. */
  constructor(
    private readonly channel: FrameChannel,
    private readonly outgoing: Outgoing,
    localObject: (id: number) => object,
  ) {
    channel.context.objectWithHandle = (handle) => {
      if (handle < 0) return localObject(-handle);
      const { replica } = this.require(handle);
      this.children?.push(replica);
      return replica.object;
    };
    channel.on(Kind.DefineClass, (reader) => this.receiveClass(reader));
    channel.on(Kind.Object, (reader) => this.add(reader.uint32(), reader.uint32(), reader.uint64(), reader.string()));
    channel.on(Kind.Grant, (reader) => this.receiveGrant(reader));
    channel.on(Kind.Gone, (reader) => this.remove(this.require(reader.uint32()), readError(reader)));
    channel.on(Kind.Step, (reader) => (this.valuesLeftInStep = reader.uint32()));
    channel.on(Kind.Value, (reader) => this.receiveValue(reader, true));
    channel.on(Kind.NoValue, (reader) => this.receiveValue(reader, false));
    channel.on(Kind.Emit, (reader) => this.receiveEmit(reader));
  }

  connectionLost(reason: QMetaError): void {
    this.step.clear();
    this.policy.connectionLost(this.byId.takeAll(), reason);
  }

  private require(id: number): ImportedObject {
    const imported = this.byId.get(id);
    if (imported !== undefined) return imported;
    throw protocolError(`There is no object ${id}.`);
  }

  private receiveClass(reader: StreamReader): void {
    const id = reader.uint32();
    if (this.classes.has(id)) throw protocolError(`The class ${id} is defined twice.`);
    this.channel.definitions.charge(id, reader.remaining);
    this.classes.set(id, createReplicaClass(readClasses(readVariant(reader).data)));
  }

  private add(id: number, classId: number, key: bigint, path: string): void {
    const record = this.classes.get(classId);
    if (record === undefined || this.byId.has(id)) throw protocolError(`The object ${id} has no class, or is not new.`);
    const { references } = this.channel.settings.limits;
    if (this.byId.size >= references) throw limitError(`More than ${references} objects were sent`, 'references');
    const replica =
      this.policy.findStale(key, record.metaObject.className(), path) ?? new Replica(record, this.outgoing.service);
    const imported = new ImportedObject(this.outgoing, id, key, record.metaObject, replica);
    this.byId.set(id, imported);
    this.charge(imported.codecs.indices.size * MEMBER_BYTES);
  }

  private remove(imported: ImportedObject, reason: QMetaError): void {
    this.byId.delete(imported.id);
    this.charge(-imported.sizes.reduce((sum, size) => sum + size, imported.codecs.indices.size * MEMBER_BYTES));
    for (const property of imported.properties) this.step.delete(property!);
    this.policy.objectGone(imported.replica, reason);
    // If the replica has only gone stale, its streams have failed with the connection already.
    this.outgoing.endStreamsOf(imported);
  }

  private charge(bytes: number): void {
    const limit = this.channel.settings.limits.replicaBytes;
    this.replicaBytes += bytes;
    if (this.replicaBytes > limit) throw limitError(`Replicas would hold over ${limit} bytes`, 'replicaBytes');
  }

  private receiveGrant(reader: StreamReader): void {
    const count = reader.count();
    if (count > this.byId.size) throw protocolError('More objects are granted than were sent.');
    const granted = Array.from({ length: count }, () => this.require(reader.uint32()));
    const { outgoing } = this;
    this.channel.receivedReferences = {
      keep: () => granted.forEach((imported) => imported.refCount++),
      release: () => granted.forEach(({ id }) => outgoing.closeReason ?? outgoing.sendOneWay(releaseRequest(id, 1))),
    };
  }

  private receiveValue(reader: StreamReader, hasValue: boolean): void {
    const { properties, sizes, codecs } = this.require(reader.uint32());
    const index = readIndex(reader, properties);
    this.charge(reader.remaining - (sizes[index] ?? 0));
    sizes[index] = reader.remaining;
    const target = properties[index];
    if (!hasValue) target?.receiveError(readError(reader));
    const received = hasValue && target ? this.decodeValue(target, codecs.propertyCodecs[index]!, reader) : undefined;
    const isLast = this.valuesLeftInStep === 0 || --this.valuesLeftInStep === 0;
    // Fast path: a step of one value.
    if (received !== undefined && isLast && this.step.size === 0)
      return batch(() => target!.receive(received.value, received.children));
    if (received !== undefined) this.step.set(target!, received);
    if (!isLast) return;
    batch(() => {
      for (const [property, { value, children }] of this.step) property.receive(value, children);
      this.step.clear();
    });
  }

  private decodeValue(target: ReplicaProperty, codec: CheckedCodec, reader: StreamReader): ReceivedValue | undefined {
    const { data, constraint, subject } = target.property;
    const children = (this.children = []);
    try {
      const sent = codec.read(reader);
      const isUnset = sent === null && data.type.kind === 'object';
      const value = isUnset ? undefined : acceptedOrThrow(constraint.acceptTypeAndRange(sent, false, 0), subject);
      return { value, children };
    } catch (error) {
      tolerate(error, target.property, `A replica cannot take a new ${subject}`);
      target.receiveError(error);
      return undefined;
    } finally {
      this.children = undefined;
    }
  }

  private receiveEmit(reader: StreamReader): void {
    const references = this.channel.takeReferences();
    const { codecs, signals, replica } = this.require(reader.uint32());
    const index = readIndex(reader, signals);
    const [theirs, ours] = [codecs.methods[index]!, signals[index]];
    if (!theirs.isSignal()) throw protocolError(`${theirs.subject} is not a signal.`);
    const signal = ours && replica.state.signal(ours);
    if (signal?.first === undefined) return references?.release();
    let args: unknown[];
    try {
      args = codecs.methodCodecs[index]!.readArguments(reader);
    } catch (error) {
      tolerate(error, theirs, `A replica misses an emit of ${theirs.subject}`);
      return references?.release();
    }
    references?.keep();
    signal.emit(...(ours!.isUntyped ? args : args.slice(0, ours!.parameterCount())));
  }
}

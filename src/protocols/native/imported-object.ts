import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import { noMatchError } from '../../object/meta/overloads.js';
import type { Reply } from '../../remote/calls/reply.js';
import { NO_OPTIONS, type CallOptions } from '../../remote/options.js';
import { OwnerLink } from '../../remote/replica/owner-link.js';
import { createReplicaClass } from '../../remote/replica/replica-class.js';
import type { Replica, ReplicaProperty } from '../../remote/replica/replica.js';
import { warn } from '../../support/report.js';
import { isRefusal } from '../../types/refusal.js';
import { readVariant } from '../../types/stream/codec.js';
import { readClasses } from './class-description.js';
import { Kind } from './frame.js';
import { codecsOf, type MemberCodecs } from './member-codecs.js';
import type { Outgoing, Request } from './outgoing.js';

function readNothing(): void {}

export function releaseRequest(id: number, count: number): Request {
  const write: Request['write'] = (writer) => (writer.uint32(id), writer.uint32(count));
  return { kind: Kind.Release, verb: 'release', member: 'an object', write, read: readNothing };
}

function acceptsArgumentsOf(ours: QMetaMethod, theirs: QMetaMethod): boolean {
  const sent = theirs.parameterTypes();
  return ours.isSignal() && ours.parameterTypes().every((type, i) => type === sent[i]);
}

/** One of the peer's objects: encodes its replica's calls and writes. Members are paired by name and type. */
export class ImportedObject extends OwnerLink {
  readonly codecs: MemberCodecs;
  /** By the owner's indices; `undefined` where the replica has no such member. */
  readonly properties: readonly (ReplicaProperty | undefined)[];
  readonly signals: readonly (QMetaMethod | undefined)[];
  /** The encoded size of each property's value. */
  readonly sizes: number[] = [];
  /** How many messages have handed the object to user code. */
  refCount = 0;
  /** Cached requests for the slots that have no overloads. */
  private readonly requests = new Map<string, Request>();

  constructor(
    private readonly outgoing: Outgoing,
    readonly id: number,
    readonly key: bigint,
    metaObject: QMetaObject,
    replica: Replica,
  ) {
    super(replica, metaObject, outgoing.service);
    const own = replica.state.record.metaObject;
    this.codecs = codecsOf(metaObject);
    this.properties = this.codecs.properties.map((property) => {
      const ours = replica.properties.get(property.name());
      if (ours?.property.typeName() !== property.typeName()) return undefined;
      ours.property.follow(property);
      return ours;
    });
    this.signals = this.codecs.methods.map((method) =>
      method.isSignal() ? own.findMethods(method.key).find((ours) => acceptsArgumentsOf(ours, method)) : undefined,
    );
    if (own !== metaObject) this.warnOfLostMembers(own);
  }

  call(slot: string, given: readonly unknown[], options: CallOptions): Reply {
    const cached = this.requests.get(slot);
    if (cached !== undefined) return this.outgoing.request(cached, options, given);
    const candidates = this.slotsNamed(slot);
    const { method, args } = this.pickSlot(slot, given, candidates);
    if (candidates.length === 1) this.requests.set(slot, this.invokeRequest(slot, method, false));
    return this.outgoing.request(this.invokeRequest(slot, method, true), options, args);
  }

  write(name: string, value: unknown, options: CallOptions, onSettled: () => void): Promise<unknown> {
    const property = this.metaObject.findProperty(name);
    const index = property && this.codecs.indices.get(property);
    if (index === undefined || this.properties[index] === undefined) throw this.missingError('NO_SUCH_PROPERTY', name);
    const write: Request['write'] = (writer) => {
      writer.uint32(this.id);
      writer.uint32(index);
      this.codecs.propertyCodecs[index]!.write(writer, value);
    };
    const request = { kind: Kind.Write, verb: 'write', member: name, write, read: readNothing, onSettled };
    return this.outgoing.request(request, options);
  }

  async release(): Promise<void> {
    const request = releaseRequest(this.id, this.refCount);
    this.refCount = 0;
    if (this.outgoing.closeReason !== undefined) return;
    // The request can fail only with its connection, which frees the object too.
    await this.outgoing.request(request, { timeout: Infinity }).catch(() => undefined);
  }

  /** The owner sends every signal. */
  setSubscribed(): void {}

  /** The object's class, and then the classes that its members name, whether or not an instance has been sent. */
  async describeRelated(): Promise<QMetaObject[]> {
    const read: Request['read'] = (reader) =>
      (readVariant(reader).data as unknown[]).map((one) => createReplicaClass(readClasses(one)).metaObject);
    const write: Request['write'] = (writer) => writer.uint32(this.id);
    const request = { kind: Kind.Describe, verb: 'description', member: this.metaObject.className(), write, read };
    return (await this.outgoing.request(request, NO_OPTIONS)) as QMetaObject[];
  }

  protected describeMissing(member: string): string {
    return `The owner's ${this.metaObject.className()} has no ${member} of this kind any more.`;
  }

  /** @param areAccepted - Whether the arguments will have been checked and converted already. */
  private invokeRequest(slot: string, method: QMetaMethod, areAccepted: boolean): Request {
    const index = this.codecs.indices.get(method)!;
    const codec = this.codecs.methodCodecs[index]!;
    const write: Request['write'] = (writer, given) => {
      writer.uint32(this.id);
      writer.uint32(index);
      if (!areAccepted && codec.tryWritingArguments(writer, given)) return;
      const args = areAccepted ? given : method.acceptArguments(given);
      if (isRefusal(args)) throw noMatchError([method], given);
      codec.writeAcceptedArguments(writer, args);
    };
    return { kind: Kind.Invoke, verb: 'call', member: slot, target: this, write, read: codec.readResult };
  }

  private warnOfLostMembers(own: QMetaObject): void {
    const paired = new Set([...this.properties.map((one) => one?.property), ...this.signals]);
    const lost = [...own.effectiveProperties(), ...own.declaredSignals()].filter((one) => !paired.has(one));
    if (lost.length === 0) return;
    const names = lost.map((one) => one.name()).join(', ');
    warn(`A replica of ${own.className()} hears no more of ${names}: its owner lacks them now, or has other types.`);
  }
}

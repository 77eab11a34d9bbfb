import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import { bestOverload, noMatchError } from '../../object/meta/overloads.js';
import { QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { isRefusal } from '../../types/refusal.js';
import { readVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { notSentError } from '../../remote/calls/call-error.js';
import type { Question, Request } from './outgoing.js';
import type { Reply } from '../../remote/calls/reply.js';
import { NO_OPTIONS, type CallOptions } from '../../remote/options.js';
import type { WriteBody } from './frame.js';
import { Kind } from './messages.js';
import type { Session } from './session.js';
import { readClasses } from './class-description.js';
import { createReplicaClass } from '../../remote/replica/replica-class.js';
import { sharedMembers, type SharedMembers } from '../../remote/members.js';
import type { Mirror, OwnerLink, Replica } from '../../remote/replica/replica.js';

export function releaseRequest(id: number, grants: number): Request {
  return {
    kind: Kind.Release,
    verb: 'release',
    member: 'an object',
    write: (writer) => (writer.uint32(id), writer.uint32(grants)),
  };
}

function takesTheSame(ours: QMetaMethod, theirs: QMetaMethod): boolean {
  const sent = theirs.parameterTypes();
  return ours.isSignal() && ours.parameterTypes().every((type, i) => type === sent[i]);
}

/**
 * An object of the peer's on one connection, and the replica that stands for it. After a reconnection the replica may be
 * of an earlier version of the class, so members are paired by name and type.
 */
export class Import implements OwnerLink {
  readonly members: SharedMembers;
  /** By the owner's indices; `undefined` where the replica has no such member. */
  readonly mirrors: readonly (Mirror | undefined)[];
  readonly signals: readonly (QMetaMethod | undefined)[];
  /** The size of each property's value, as it was sent. */
  readonly sizes: number[] = [];
  /** How many messages have handed it to the user's code. */
  grants = 0;
  /** The slots without overloads that have been called, ready for the next time. */
  private readonly soleSlots = new Map<string, Question>();

  constructor(
    private readonly session: Session,
    readonly id: number,
    readonly key: bigint,
    private readonly metaObject: QMetaObject,
    readonly replica: Replica,
  ) {
    const own = replica.state.record.metaObject;
    this.members = sharedMembers(metaObject);
    this.mirrors = this.members.properties.map((property) => {
      const mirror = replica.mirrors.get(property.name());
      if (mirror?.property.typeName() !== property.typeName()) return undefined;
      mirror.property.follow(property);
      return mirror;
    });
    this.signals = this.members.methods.map((method) =>
      method.isSignal() ? own.findMethods(method.key).find((ours) => takesTheSame(ours, method)) : undefined,
    );
    replica.owner = this;
    if (own !== metaObject) this.warnOfLostMembers(own);
  }

  call(slot: string, given: readonly unknown[], options: CallOptions): Reply {
    const known = this.soleSlots.get(slot);
    if (known !== undefined) return this.session.outgoing.ask(known, options, given);
    const candidates = this.metaObject.findMethods(slot).filter((method) => !method.isSignal());
    const match = bestOverload(candidates, given);
    if (match === undefined) {
      const error = candidates.length > 0 ? noMatchError(candidates, given) : this.lostError('NO_SUCH_SLOT', slot);
      throw notSentError(error, this.session.peer.service, slot);
    }
    if (candidates.length === 1) this.soleSlots.set(slot, this.question(slot, match.method, false));
    return this.session.outgoing.ask(this.question(slot, match.method, true), options, match.args);
  }

  write(name: string, value: unknown, options: CallOptions, onSettled: () => void): Promise<unknown> {
    const property = this.metaObject.findProperty(name);
    const index = property && this.members.indices.get(property);
    if (index === undefined || this.mirrors[index] === undefined) {
      throw notSentError(this.lostError('NO_SUCH_PROPERTY', name), this.session.peer.service, name);
    }
    return this.session.outgoing.ask(
      {
        kind: Kind.Write,
        verb: 'write',
        member: name,
        write: (writer) => {
          writer.uint32(this.id);
          writer.uint32(index);
          this.members.places[index]!.write(writer, value);
        },
        read: () => undefined,
        onSettled,
      },
      options,
    );
  }

  async release(): Promise<void> {
    const { grants } = this;
    this.grants = 0;
    if (this.session.closeReason !== undefined) return;
    const question = { ...releaseRequest(this.id, grants), read: () => undefined };
    // It can only fail with its connection, which frees the object too.
    await this.session.outgoing.ask(question, { timeout: Infinity }).catch(() => undefined);
  }

  /** Its class, and then those that its members lead to, whether or not an object of them has been sent. */
  async describeRelated(): Promise<QMetaObject[]> {
    const read = (reader: StreamReader): QMetaObject[] =>
      (readVariant(reader).data as unknown[]).map((one) => createReplicaClass(readClasses(one)).metaObject);
    const write: WriteBody = (writer) => writer.uint32(this.id);
    const question = { kind: Kind.Describe, verb: 'description', member: this.metaObject.className(), write, read };
    return (await this.session.outgoing.ask(question, NO_OPTIONS)) as QMetaObject[];
  }

  private question(slot: string, method: QMetaMethod, areAccepted: boolean): Question {
    const index = this.members.indices.get(method)!;
    const codec = this.members.codecs[index]!;
    const write: Question['write'] = (writer, given) => {
      writer.uint32(this.id);
      writer.uint32(index);
      if (!areAccepted && codec.tryWritingArguments(writer, given)) return;
      const args = areAccepted ? given : method.acceptArguments(given);
      if (isRefusal(args)) throw noMatchError([method], given);
      codec.writeAcceptedArguments(writer, args);
    };
    return { kind: Kind.Invoke, verb: 'call', member: slot, target: this, write, read: codec.readResult };
  }

  private lostError(code: string, name: string): QMetaError {
    return new QMetaError(code, `The owner's ${this.metaObject.className()} has no ${name} of this kind any more.`);
  }

  private warnOfLostMembers(own: QMetaObject): void {
    const paired = new Set([...this.mirrors.map((mirror) => mirror?.property), ...this.signals]);
    const lost = [...own.effectiveProperties(), ...own.declaredSignals()].filter((one) => !paired.has(one));
    if (lost.length === 0) return;
    const names = lost.map((one) => one.name()).join(', ');
    warn(`A replica of ${own.className()} hears no more of ${names}: its owner lacks them now, or has other types.`);
  }
}

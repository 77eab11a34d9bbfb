import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import { pickOverload, type Match } from '../../object/meta/overloads.js';
import { QMetaError } from '../../support/error.js';
import type { Reply } from '../calls/reply.js';
import { notSentError } from '../errors.js';
import type { CallOptions } from '../options.js';
import { replicaOf, type Replica } from './replica.js';

/** Sends a replica's calls and writes to the object that it mirrors, over one connection. */
export abstract class OwnerLink {
  /** The owner's `ObjectWatcher.key`, if the protocol carries it. */
  abstract readonly key: bigint | undefined;

  /**
   * @param metaObject - The owner's class. After a reconnection, the replica may have an earlier version of that class.
   * @param service - For errors.
   */
  constructor(
    readonly replica: Replica,
    protected readonly metaObject: QMetaObject,
    private readonly service: string,
  ) {
    replica.owner = this;
  }

  /** Throws if nothing was sent, as does `write`. */
  abstract call(slot: string, args: readonly unknown[], options: CallOptions): Reply;
  abstract write(property: string, value: unknown, options: CallOptions, onSettled: () => void): Promise<unknown>;
  abstract release(): Promise<void>;
  /** Called when a signal of the replica gets its first connection, or loses its last. */
  abstract setSubscribed(signal: string, isSubscribed: boolean): void;
  /** The message for a member that the replica has and the owner no longer does. */
  protected abstract describeMissing(member: string): string;

  protected slotsNamed(name: string): QMetaMethod[] {
    return this.metaObject.findMethods(name).filter((method) => !method.isSignal());
  }

  protected pickSlot(name: string, args: readonly unknown[], candidates = this.slotsNamed(name)): Match {
    if (candidates.length === 0) throw this.missingError('NO_SUCH_SLOT', name);
    try {
      return pickOverload(candidates, args);
    } catch (error) {
      throw error instanceof QMetaError ? notSentError(error, this.service, name) : error;
    }
  }

  protected missingError(code: string, member: string): QMetaError {
    return notSentError(new QMetaError(code, this.describeMissing(member)), this.service, member);
  }
}

/** The peer's objects on one connection, by the ids that the peer has given them. */
export class ImportTable<Link extends OwnerLink & { readonly id: unknown }> extends Map<Link['id'], Link> {
  /** The peer's id for an object, if the object is a replica from this connection. */
  idOf(object: object): Link['id'] | undefined {
    const owner = replicaOf(object)?.owner as Link | undefined;
    return owner !== undefined && this.get(owner.id) === owner ? owner.id : undefined;
  }

  /** Empties the table, and returns what it held. */
  takeAll(): Link[] {
    const links = [...this.values()];
    this.clear();
    return links;
  }
}

import { QMetaError } from '../../support/error.js';
import { codecFor } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { t } from '../../types/t.js';
import { Kind, protocolError } from '../../protocols/native/messages.js';
import type { Import } from '../../protocols/native/imported-object.js';
import type { Keeper } from '../../protocols/native/imports.js';
import { reachableFrom, ROOT_PATH } from './paths.js';
import { replicaOf, type Replica } from './replica.js';
import type { Session } from '../../protocols/native/session.js';
import type { Attempts } from '../../transport/retry-schedule.js';

/** The replica of a published object, through any number of connections. */
export class Acquisition implements Keeper {
  private root: Replica | undefined;
  private session: Session | undefined;
  /** The stale replicas: the root, and those that its properties lead to. */
  private readonly byKey = new Map<bigint, Replica>();
  private readonly byPath = new Map<string, Replica>();
  /** They differ if another object has been published in its place, as after a restart. */
  private rootKey: bigint | undefined;
  private offeredRootKey: bigint | undefined;

  constructor(
    private readonly dial: (signal: AbortSignal) => Promise<Session>,
    private readonly attempts: Attempts,
  ) {}

  /** One attempt. It resolves once every value is in place. */
  async connect(signal: AbortSignal): Promise<Replica> {
    const session = (this.session = await this.dial(signal));
    session.imports.keeper = this;
    const { service } = session.peer;
    try {
      const read = (reader: StreamReader): Replica => this.arrive(session, codecFor(t.object).read(reader) as object);
      const question = { kind: Kind.Acquire, verb: 'acquisition', member: service, write: () => undefined, read };
      return (await session.outgoing.ask(question, { signal })) as Replica;
    } catch (error) {
      void session.channel.close(error as QMetaError);
      throw error;
    }
  }

  find(key: bigint, path: string, className: string): Replica | undefined {
    if (path === ROOT_PATH) this.offeredRootKey = key;
    const isSuccessor = this.offeredRootKey !== this.rootKey;
    const placed = path === ROOT_PATH || isSuccessor ? this.byPath.get(path) : undefined;
    const fits = placed === this.root || placed?.state.record.metaObject.className() === className;
    const replica = (fits ? placed : undefined) ?? this.byKey.get(key);
    return replica?.current === 'stale' && replica.owner === undefined ? replica : undefined;
  }

  gone({ replica }: Import, reason: QMetaError): void {
    if (replica !== this.root) return replica.close(reason);
    // What kept a value from being sent may pass.
    if (reason.code !== 'OBJECT_DESTROYED') return void this.session!.channel.close(reason);
    // The owner ends the connection, once the replies are out.
    if (replica.current === 'valid') replica.close(reason);
    else void this.end(reason);
  }

  lost(entries: Import[], reason: QMetaError): void {
    const { root } = this;
    const wasValid = root?.current === 'valid';
    const mayReturn = root !== undefined && root.current !== 'closed' && this.attempts.mayReconnect;
    const kept = mayReturn ? reachableFrom([root]) : new Map<Replica, string>();
    for (const [replica, path] of kept) if (path !== '') this.byPath.set(path, replica);
    for (const { key, replica } of entries) if (kept.has(replica)) this.byKey.set(key, replica);
    for (const replica of new Set([root ?? [], entries.map((entry) => entry.replica)].flat())) {
      if (kept.has(replica)) replica.markStale(reason);
      else replica.close(reason);
    }
    if (wasValid && mayReturn) this.reconnect();
    else if (root !== undefined && !mayReturn) this.attempts.stop();
  }

  private arrive(session: Session, object: object): Replica {
    const replica = replicaOf(object);
    const isRoot =
      (replica?.owner as Import | undefined)?.key === this.offeredRootKey && replica === (this.root ?? replica);
    if (replica === undefined || !isRoot) throw protocolError('The answer to Acquire is not the published object.');
    if (this.root === undefined) session.channel.pauseForOneTurn(); // so that the caller can subscribe before a signal
    this.root = replica;
    replica.onRelease = () => this.end(new QMetaError('CONNECTION_CLOSED', 'The replica was released.'));
    this.rootKey = this.offeredRootKey;
    for (const one of this.takeSurvivors()) {
      if (one.owner === undefined) one.close(new QMetaError('OBJECT_DESTROYED', 'The object is no property any more.'));
      else if (one !== replica) one.markValid();
    }
    if (session.closeReason !== undefined) throw session.closeReason;
    replica.markValid();
    return replica;
  }

  private survivors(): Set<Replica> {
    return new Set([...this.byPath.values(), ...this.byKey.values()]);
  }

  private takeSurvivors(): Set<Replica> {
    const survivors = this.survivors();
    this.byPath.clear();
    this.byKey.clear();
    return survivors;
  }

  private reconnect(): void {
    const onFailure = (error: QMetaError): void => this.survivors().forEach((replica) => replica.markStale(error));
    this.attempts.again((stopped) => this.connect(stopped), onFailure).catch((error: QMetaError) => this.end(error));
  }

  private async end(reason: QMetaError): Promise<void> {
    const replicas = [this.root!, ...this.takeSurvivors()];
    this.attempts.stop();
    for (const replica of replicas) replica.close(reason);
    await this.session?.close(reason.message);
  }
}

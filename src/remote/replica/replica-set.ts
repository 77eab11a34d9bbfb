import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { QMetaError } from '../../support/error.js';
import type { RetrySchedule } from '../../transport/retry-schedule.js';
import { unwrapped } from '../../types/wrappers.js';
import type { OwnerLink } from './owner-link.js';
import type { Replica } from './replica.js';

export const ROOT_PATH = '/';

const MAX_PATH_LENGTH = 512;

/**
 * The path of a property's object, such as `/room/lamp/`. After a server's restart, only the path can pair a replica with
 * its new owner. An object in a container gets the empty path, as its position does not identify it.
 */
export function pathThrough(path: string, property: QMetaProperty): string {
  const hasPath = path !== '' && path.length < MAX_PATH_LENGTH && unwrapped(property.data.type).kind === 'object';
  return hasPath ? `${path}${property.name()}/` : '';
}

/** The roots and the replicas that their properties lead to, each with its path. */
function reachableFrom(roots: readonly Replica[]): Map<Replica, string> {
  const found = new Map(roots.map((root) => [root, ROOT_PATH]));
  for (const [{ properties }, path] of found) {
    for (const { children, property } of properties.values()) {
      for (const child of children) if (!found.has(child)) found.set(child, pathThrough(path, property));
    }
  }
  return found;
}

/** The replicas that one client has acquired, through any number of connections. A protocol's subclass connects. */
export abstract class ReplicaSet {
  /** The replicas of published objects. They, and the replicas that their properties lead to, survive a reconnection. */
  roots: readonly Replica[] = [];
  private status: 'new' | 'valid' | 'stale' | 'closed' = 'new';
  private readonly stale = new Set<Replica>();
  private readonly staleByKey = new Map<bigint, Replica>();
  private readonly staleByPath = new Map<string, Replica>();

  constructor(private readonly retries: RetrySchedule) {}

  /** Why the latest connection has ended, if it has. */
  protected abstract get closeReason(): QMetaError | undefined;
  /** One attempt. It must call `connected` once every value is in place, and `connectionLost` when the connection ends. */
  protected abstract connect(signal: AbortSignal): Promise<void>;
  /** Ends the latest connection. */
  protected abstract disconnect(reason: QMetaError): Promise<void>;

  /** Makes the first connection. */
  async open(): Promise<void> {
    try {
      await this.retries.connect((signal) => this.connect(signal));
    } catch (error) {
      this.retries.stop();
      throw error;
    }
  }

  /**
   * The stale replica to reuse for an object of a new connection, if there is one.
   * @param path - Given if keys cannot be trusted to find the replica, as after a restart.
   */
  protected staleReplica(key: bigint, className: string, path: string | undefined): Replica | undefined {
    const atPath = path === undefined ? undefined : this.staleByPath.get(path);
    const fits = path === ROOT_PATH || atPath?.state.record.metaObject.className() === className;
    const replica = (fits ? atPath : undefined) ?? this.staleByKey.get(key);
    return replica?.isUnpaired === true ? replica : undefined;
  }

  /**
   * Marks the stale replicas that have an owner again as valid, roots last. Throws if the connection has ended.
   * @param missing - The message with which the other stale replicas close.
   */
  protected connected(roots: readonly Replica[], missing: string): void {
    this.roots = roots;
    const isRoot = new Set(roots);
    for (const replica of this.takeStale()) {
      if (replica.owner === undefined) replica.close(new QMetaError('OBJECT_DESTROYED', missing));
      else if (!isRoot.has(replica)) replica.markValid();
    }
    if (this.closeReason !== undefined) throw this.closeReason;
    this.status = 'valid';
    for (const root of roots) root.markValid();
  }

  /** Marks the surviving replicas as stale, closes the rest, and starts to reconnect. */
  connectionLost(links: readonly OwnerLink[], reason: QMetaError): void {
    const { status, roots } = this;
    const mayReconnect = this.retries.mayReconnect && (status === 'valid' || status === 'stale');
    const survivors = reachableFrom(mayReconnect ? roots : []);
    if (status === 'valid') this.status = 'stale';
    for (const [replica, path] of survivors) {
      this.stale.add(replica);
      if (path !== '') this.staleByPath.set(path, replica);
    }
    for (const { key, replica } of links)
      if (key !== undefined && survivors.has(replica)) this.staleByKey.set(key, replica);
    for (const replica of new Set([...roots, ...links.map((link) => link.replica)])) {
      if (survivors.has(replica)) replica.markStale(reason);
      else replica.close(reason);
    }
    if (mayReconnect && status === 'valid') this.reconnect();
    else if (!mayReconnect && status !== 'new') this.retries.stop();
  }

  /** Lets the present connection run on, but makes no other. */
  protected stopReconnecting(): void {
    this.status = 'closed';
  }

  async close(reason: QMetaError): Promise<void> {
    this.status = 'closed';
    this.retries.stop();
    for (const replica of [...this.roots, ...this.takeStale()]) replica.close(reason);
    await this.disconnect(reason);
  }

  private takeStale(): Replica[] {
    const stale = [...this.stale];
    for (const index of [this.stale, this.staleByKey, this.staleByPath]) index.clear();
    return stale;
  }

  private reconnect(): void {
    const onFailure = (error: QMetaError): void => this.stale.forEach((replica) => replica.markStale(error));
    this.retries.reconnect((signal) => this.connect(signal), onFailure).catch((error: QMetaError) => this.close(error));
  }
}

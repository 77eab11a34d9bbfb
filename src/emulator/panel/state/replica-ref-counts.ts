import { isReplica, release } from '../../../rpc/browser/index.js';
import { isObject } from '../../../support/values.js';

/** How many temporary replicas stay alive. They are not released at once, as a custom view may use the same ones. */
const MAX_TEMPORARY = 64;

export function replicasIn(value: unknown): object[] {
  if (!isObject(value) || ArrayBuffer.isView(value)) return [];
  if (isReplica(value)) return [value];
  const parts: unknown[] = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return parts.flatMap(replicasIn);
}

/** Reference counts for replicas: pages can share an object, and one `release` would close it for all of them. */
export class ReplicaRefCounts {
  private readonly counts = new Map<object, number>();
  private readonly temporary: object[] = [];

  retain(replica: object): void {
    this.counts.set(replica, (this.counts.get(replica) ?? 0) + 1);
  }

  release(replica: object): void {
    const count = this.counts.get(replica)! - 1;
    if (count > 0) return void this.counts.set(replica, count);
    this.counts.delete(replica);
    void release(replica);
  }

  /** Retains the replicas in a result or in signal arguments, which are only shown as text, until they are evicted. */
  retainTemporarily(value: unknown): void {
    for (const replica of replicasIn(value)) {
      this.retain(replica);
      if (this.temporary.push(replica) > MAX_TEMPORARY) this.release(this.temporary.shift()!);
    }
  }
}

/** The panel has one connection, and so one set of counts. */
export const refCounts = new ReplicaRefCounts();

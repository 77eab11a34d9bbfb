import { isReplica, release } from '../../../rpc/browser/index.js';
import { isObject } from '../../../support/values.js';

/** How many temporary replicas stay alive. They are not released at once, as a custom view may use the same ones. */
const MAX_PASSING = 64;

export function replicasIn(value: unknown): object[] {
  if (!isObject(value) || ArrayBuffer.isView(value)) return [];
  if (isReplica(value)) return [value];
  const parts: unknown[] = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return parts.flatMap(replicasIn);
}

/** Reference counts for replicas: pages can share an object, and one `release` would close it for all of them. */
export class Holdings {
  private readonly counts = new Map<object, number>();
  private readonly passing: object[] = [];

  hold(replica: object): void {
    this.counts.set(replica, (this.counts.get(replica) ?? 0) + 1);
  }

  drop(replica: object): void {
    const count = this.counts.get(replica)! - 1;
    if (count > 0) return void this.counts.set(replica, count);
    this.counts.delete(replica);
    void release(replica);
  }

  /** Retains the replicas in a result or in signal arguments, which are only shown as text, until they are evicted. */
  pass(value: unknown): void {
    for (const replica of replicasIn(value)) {
      this.hold(replica);
      if (this.passing.push(replica) > MAX_PASSING) this.drop(this.passing.shift()!);
    }
  }
}

/** The panel has one connection, and so one set of counts. */
export const holdings = new Holdings();

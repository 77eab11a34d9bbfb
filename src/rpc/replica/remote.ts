import type { Observable } from 'rxjs';
import { metaObjectOf } from '../../object/class-record.js';
import type { ArgumentsOfSignal, PropertyName, PropertyValue } from '../../object/member-names.js';
import { batch } from '../../object/reactive/scheduler.js';
import type { ReadonlySignal } from '../../object/signals/signal.js';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { replicaLinks, type ReplicaLink, type ReplicaState } from './replica-link.js';

/** A replica of a `T`: its slots return promises, and its signals can only be listened to. */
export type Remote<T> = {
  [K in keyof T]: [ArgumentsOfSignal<T[K]>] extends [never]
    ? T[K] extends (...args: infer Args) => infer Result
      ? (...args: Args) => Promise<Awaited<Result>>
      : T[K]
    : ReadonlySignal<ArgumentsOfSignal<T[K]>>;
};

function linkOf(replica: object, caller: string): ReplicaLink {
  const link = replicaLinks.get(replica);
  if (link !== undefined) return link;
  throw new QMetaError(
    'INVALID_ARGUMENT',
    `${caller} needs what acquire() resolved to, not ${describeValue(replica)}.`,
  );
}

/** Ends a replica and its connection. Its streams complete, and it keeps its last values. */
export function release(replica: object): Promise<void> {
  return linkOf(replica, 'release()').release();
}

/** The replica's state now, and then its changes. Completes after `'closed'`. */
export function stateOf(replica: object): Observable<ReplicaState> {
  return linkOf(replica, 'stateOf()').states.asObservable();
}

/** Assigns a property, and resolves once the owner has taken the value. Rejects if either side refuses it. */
export async function setProperty<T extends object, Name extends PropertyName<T>>(
  replica: T,
  name: Name,
  value: PropertyValue<T, Name>,
): Promise<void> {
  const link = linkOf(replica, 'setProperty()');
  // In a batch, so that no subscriber can make another write the latest.
  return batch(() => {
    metaObjectOf(replica).requireProperty(name).write(replica, value);
    return link.lastWrite;
  });
}

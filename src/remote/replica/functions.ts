// What users can do with a replica besides using its members.
import type { Observable } from 'rxjs';
import type { PropertyName, PropertyValue, ReplicaOf } from '../../object/member-names.js';
import type { QMetaError } from '../../support/error.js';
import { checkCallOptions } from '../calls/with-options.js';
import type { CallOptions } from '../options.js';
import { replicaOf, requireReplica, type ReplicaState } from './replica.js';

/**
 * Ends a replica: its streams complete, and it keeps its last values. One from `acquire` takes its connection along.
 * One that was passed by reference lives on for as long as another replica's property holds it.
 */
export function release(replica: object): Promise<void> {
  return requireReplica(replica, 'release()').release();
}

export function isReplica(object: unknown): boolean {
  return replicaOf(object) !== undefined;
}

/** The replica's state now, and then its changes. Completes after `'closed'`. */
export function stateOf(replica: object): Observable<ReplicaState> {
  return requireReplica(replica, 'stateOf()').states.asObservable();
}

/** Why a replica is stale or closed; `undefined` while it is valid. */
export function reasonOf(replica: object): QMetaError | undefined {
  return requireReplica(replica, 'reasonOf()').reason;
}

/** Assigns a property, and resolves once the owner has taken the value. Rejects if either side refuses it. */
export async function setProperty<T extends object, Name extends PropertyName<T>>(
  replica: T,
  name: Name,
  value: PropertyValue<T, Name> | (T extends ReplicaOf<infer Owner> ? PropertyValue<Owner, Name> : never),
  options?: CallOptions,
): Promise<void> {
  await requireReplica(replica, 'setProperty()').write(name, value, checkCallOptions('setProperty()', options));
}

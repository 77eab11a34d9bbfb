// What users can do with a replica besides using its members.
import type { Observable } from 'rxjs';
import { metaObjectOf } from '../../object/class-record.js';
import type { PropertyName, PropertyValue, ReplicaOf } from '../../object/member-names.js';
import type { QMetaError } from '../../support/error.js';
import { ABORT_SIGNAL, checkArgument, DURATION } from '../../support/options.js';
import { setEntry } from '../../support/values.js';
import type { CallOptions } from '../options.js';
import { QSimulatorConnectionWorker } from '../worker.js';
import { replicaOf, requireReplica, type ReplicaState } from './replica.js';

/**
 * Ends a replica: its streams complete, and it keeps its last values. A replica from `acquire` closes its connection
 * too. A replica that was passed by reference lives on for as long as another replica's property holds it.
 */
export function release(replica: object): Promise<void> {
  return requireReplica(replica, 'release()').release();
}

export function isReplica(object: unknown): boolean {
  return replicaOf(object) !== undefined;
}

/** The replica's state now, and then its changes. Completes after `'closed'`. */
export function stateOf(replica: object): Observable<ReplicaState> {
  return requireReplica(replica, 'stateOf()').statusChanges.asObservable();
}

/** Why a replica is stale or closed; `undefined` while it is valid. */
export function reasonOf(replica: object): QMetaError | undefined {
  return requireReplica(replica, 'reasonOf()').reason;
}

/** Assigns a property, and resolves once the owner has accepted the value. Rejects if either side refuses it. */
export async function setProperty<T extends object, Name extends PropertyName<T>>(
  replica: T,
  name: Name,
  value: PropertyValue<T, Name> | (T extends ReplicaOf<infer Owner> ? PropertyValue<Owner, Name> : never),
  options?: CallOptions,
): Promise<void> {
  await requireReplica(replica, 'setProperty()').write(name, value, checkCallOptions('setProperty()', options));
}

type SlotsOf<T> = { [K in keyof T & string as T[K] extends (...args: never[]) => unknown ? K : never]: T[K] };

function checkCallOptions(caller: string, options: CallOptions | undefined): CallOptions {
  return checkArgument<CallOptions>(caller, options, { timeout: DURATION, signal: ABORT_SIGNAL });
}

/** The same calls with a timeout or a signal of their own: `await withOptions(battery, { timeout: 500 }).drain(5)`. */
export function withOptions(
  worker: QSimulatorConnectionWorker,
  options: CallOptions,
): Pick<QSimulatorConnectionWorker, 'call' | 'stream'>;
export function withOptions<T extends object>(replica: T, options: CallOptions): SlotsOf<T>;
export function withOptions(target: object, given: CallOptions): object {
  const options = checkCallOptions('withOptions()', given);
  if (target instanceof QSimulatorConnectionWorker) return target.callsWith(options);
  const replica = requireReplica(target, 'withOptions()');
  const slots = {};
  for (const method of metaObjectOf(target).effectiveMethods()) {
    if (method.isSignal()) continue;
    for (const name of [method.name(), method.key]) {
      setEntry(slots, name, (...args: unknown[]) => replica.call(name, args, options));
    }
  }
  return slots;
}

import { metaObjectOf } from '../../object/class-record.js';
import { setEntry } from '../../support/values.js';
import { ABORT_SIGNAL, checkArgument, DURATION, type CallOptions } from '../options.js';
import { requireReplica } from '../replica/replica.js';
import { QSimulatorConnectionWorker } from '../worker.js';

type SlotsOf<T> = { [K in keyof T & string as T[K] extends (...args: never[]) => unknown ? K : never]: T[K] };

export function checkCallOptions(caller: string, options: CallOptions | undefined): CallOptions {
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

import type { Msg } from '@nats-io/transport-node';
import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { checkArgument, wholeNumber } from '../../support/options.js';
import { deviceUrl } from '../broker-url.js';
import { NATS_OPTIONS } from '../transport.js';
import { brokerError, isNoResponders, type Broker, type ProblemListener } from './broker.js';
import { locateBroker, type BrokerOptions, type NatsConnectionLike } from './locate.js';
import { LIST_SUBJECT, newSubjectBelow, unescapeDevice } from './wire.js';

export interface ListDevicesOptions extends BrokerOptions {
  /** How long devices have to answer. Default: 500. */
  waitMs?: number | undefined;
}

export interface DeviceInfo {
  name: string;
  /** `nats://host:port/device`, without credentials. Append `/name` to acquire a published object. */
  url: string;
  /** How many servers answered with this name. */
  servers: number;
}

/** How many servers answer with each name. */
function countAnswers(broker: Broker, waitMs: number, finished: AbortSignal): Promise<Map<string, number>> {
  return new Promise((resolve, reject) => {
    const counts = new Map<string, number>();
    const receive = (message: Msg): void => {
      const name = unescapeDevice(message.string());
      if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
      else if (isNoResponders(message)) resolve(counts);
    };
    const onProblem: ProblemListener = (problem, subject = LIST_SUBJECT) => subject === LIST_SUBJECT && reject(problem);
    const inbox = newSubjectBelow(LIST_SUBJECT);
    const unsubscribe = broker.subscribe(inbox, receive, onProblem);
    // If this process was busy, answers that came in time may still be unread.
    const timer = setTimeout(() => void broker.flush().then(() => resolve(counts)), waitMs);
    onAbort(finished, () => (clearTimeout(timer), unsubscribe(), broker.problemListeners.delete(onProblem)));
    broker.problemListeners.add(onProblem);
    broker.publish(LIST_SUBJECT, '', inbox);
  });
}

/** The devices that answer on a broker, sorted by name. No token is needed. */
export async function listDevices(
  broker: string | URL | NatsConnectionLike,
  options?: ListDevicesOptions,
): Promise<DeviceInfo[]> {
  const rules = { nats: NATS_OPTIONS, waitMs: wholeNumber(1) };
  const { waitMs = 500, ...rest } = checkArgument<ListDevicesOptions>('listDevices()', options, rules);
  const { source, seeds } = locateBroker('listDevices()', broker, rest);
  const lifetime = new AbortController();
  try {
    const counts = await countAnswers(await source(lifetime.signal), waitMs, lifetime.signal);
    return [...counts]
      .map(([name, servers]) => ({ name, url: deviceUrl(seeds, name), servers }))
      .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  } catch (cause) {
    const { code, message } = brokerError(cause);
    throw new QMetaError(code, `Cannot list the devices at nats://${seeds.join(',')}. ${message}`, { cause });
  } finally {
    lifetime.abort();
  }
}

import { batch } from '../../../reactive/scheduler.js';
import { NO_OPTIONS, type CallOptions } from '../../../remote/options.js';
import { QMetaError } from '../../../support/error.js';
import { setHoldsProcess, startTimer, type Timer } from '../../../support/timers.js';
import { t } from '../../../types/t.js';
import { fromJson, type Marker } from '../json-values.js';
import { MessageType, type Message, type ObjectInfo } from '../messages.js';
import { checkInfo } from './host-class.js';
import type { Call } from './host-connection.js';
import type { HostObject } from './host-object.js';
import type { HostObjects } from './host-objects.js';

/** Three times the interval at which a Qt host sends its updates. */
const CONFIRMATION_MS = 150;

interface Write {
  readonly object: HostObject;
  readonly name: string;
  readonly value: unknown;
  /** The host's last known value when the write was sent. */
  readonly before: unknown;
  readonly call: Call;
  readonly sentAt: number;
}

/** Each description in the answer to init, nested descriptions included, by its object's id. */
function descriptionsIn(data: Message): Map<string, ObjectInfo> {
  const found = new Map(Object.entries(data).map(([name, info]) => [name, checkInfo(info)]));
  for (const { properties } of found.values()) {
    const note = ({ id, data }: Marker): unknown =>
      data !== undefined && !found.has(id) && found.set(id, checkInfo(data));
    for (const [, , , value] of properties) fromJson(value, note);
  }
  return found;
}

/**
 * A host does not answer a write, and says nothing if it refuses one. So a write settles when an update shows its value,
 * or failing that when the host has listed its values in answer to another init.
 */
export class PendingWrites {
  /** Oldest first. */
  private writes: Write[] = [];
  private timer: Timer | undefined;
  private isPolling = false;

  constructor(private readonly host: HostObjects) {}

  start(
    object: HostObject,
    name: string,
    value: unknown,
    options: CallOptions,
    onSettled: () => void,
  ): Promise<unknown> {
    const { host } = this;
    const property = object.hostClass.properties.get(name);
    const read = (isRefused: unknown): void => {
      if (isRefused === true)
        throw new QMetaError(
          'REMOTE_ERROR',
          `The host has not taken the value for ${name}. WebChannel does not say why.`,
        );
    };
    const message = (): Message => ({
      type: MessageType.SetProperty,
      object: object.id,
      property,
      value: host.toJson(value),
    });
    const call = host.connection.request(message, { verb: 'write', member: name, read, onSettled }, options, false);
    const before = confirmedValueOf({ object, name });
    this.writes.push({ object, name, value, before, call, sentAt: performance.now() });
    this.schedulePoll();
    return call.reply;
  }

  /** Settles each write whose value the host now has, and the earlier writes of that property. */
  settleConfirmed(): void {
    const confirmed = this.writes.filter(
      (write) => !t.variant.equals(write.before, write.value) && t.variant.equals(confirmedValueOf(write), write.value),
    );
    const latest = latestOfEach(confirmed);
    this.settle((write) => latest.some((one) => isSameProperty(one, write) && write.call.id <= one.call.id), []);
  }

  private schedulePoll(): void {
    if (this.timer !== undefined || this.isPolling || this.writes.length === 0) return;
    const dueAt = this.writes[0]!.sentAt + CONFIRMATION_MS;
    this.timer = startTimer(() => this.poll(), Math.max(0, dueAt - performance.now()));
    setHoldsProcess(this.timer, false);
  }

  private poll(): void {
    this.timer = undefined;
    const { connection } = this.host;
    if (connection.closeReason !== undefined || this.writes.length === 0) return;
    if (performance.now() - this.writes[0]!.sentAt < CONFIRMATION_MS) return this.schedulePoll();
    const polled = new Set(this.writes);
    const read = (data: unknown): void =>
      this.receivePoll(
        this.writes.filter((write) => polled.has(write)),
        descriptionsIn(data as Message),
      );
    const done = (): void => {
      this.isPolling = false;
      this.writes = this.writes.filter(({ call }) => !call.isOver);
      connection.send({ type: MessageType.Idle });
      this.schedulePoll();
    };
    this.isPolling = true;
    connection
      .request(() => ({ type: MessageType.Init }), { verb: 'check', member: 'a write', read }, NO_OPTIONS)
      .reply.then(done, done);
  }

  private receivePoll(polled: readonly Write[], descriptions: ReadonlyMap<string, ObjectInfo>): void {
    const refused: Write[] = [];
    batch(() => {
      for (const write of latestOfEach(polled)) {
        const { object, name, value, before } = write;
        const listed = descriptions.get(object.id)?.properties.find((entry) => entry[1] === name);
        // An object that only a slot has returned is not in the answer. Without a notify signal, nothing else can tell.
        if (listed !== undefined) this.host.receiveValue(object, name, listed[3]);
        else if (object.hostClass.unnotified.includes(name))
          this.host.receiveValue(object, name, this.host.toJson(value));
        const now = confirmedValueOf(write);
        const sent = this.host.fromJson(this.host.toJson(value));
        const isTaken = t.variant.equals(now, sent) || (typeof sent === 'number' && now === Math.fround(sent));
        if (t.variant.equals(now, before) && !isTaken) refused.push(write);
      }
      const isChecked = new Set(polled);
      this.settle((write) => isChecked.has(write), refused);
    });
  }

  private settle(isDue: (write: Write) => boolean, refused: readonly Write[]): void {
    const due = this.writes.filter(isDue);
    this.writes = this.writes.filter((write) => !isDue(write));
    for (const write of due) this.host.connection.settle(write.call, refused.includes(write));
  }
}

function confirmedValueOf({ object, name }: Pick<Write, 'object' | 'name'>): unknown {
  return object.replica.properties.get(name)!.confirmedValue;
}

function isSameProperty(a: Write, b: Write): boolean {
  return a.object === b.object && a.name === b.name;
}

function latestOfEach(writes: readonly Write[]): Write[] {
  return [...new Map(writes.map((write) => [JSON.stringify([write.object.id, write.name]), write])).values()];
}

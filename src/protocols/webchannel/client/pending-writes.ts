import { batch } from '../../../reactive/scheduler.js';
import { NO_OPTIONS, type CallOptions } from '../../../remote/options.js';
import { QMetaError } from '../../../support/error.js';
import { setHoldsProcess, startTimer, type Timer } from '../../../support/timers.js';
import { t } from '../../../types/t.js';
import { fromJson, type Marker } from '../json-values.js';
import { MessageType, type Message, type ObjectInfo } from '../messages.js';
import { checkInfo } from './host-class.js';
import type { HostObject } from './host-object.js';
import type { HostObjects } from './host-objects.js';
import type { Call } from './link.js';

/** Three times the interval at which a Qt host sends its updates. */
const PATIENCE_MS = 150;

interface Write {
  readonly object: HostObject;
  readonly name: string;
  readonly value: unknown;
  /** The host's value as it was last heard of. */
  readonly before: unknown;
  readonly call: Call;
  readonly sentAt: number;
}

/** Each description in the answer to init, those inside values too, by its object's id. */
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
 * or failing that when the host has been asked for its values again, which init does.
 */
export class PendingWrites {
  /** Oldest first. */
  private writes: Write[] = [];
  private timer: Timer | undefined;
  private isAsking = false;

  constructor(private readonly all: HostObjects) {}

  start(
    object: HostObject,
    name: string,
    value: unknown,
    options: CallOptions,
    onSettled: () => void,
  ): Promise<unknown> {
    const { all } = this;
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
      value: all.toJson(value),
    });
    const call = all.link.ask(message, { verb: 'write', member: name, read, onSettled }, options, false);
    this.writes.push({ object, name, value, before: ownersValue({ object, name }), call, sentAt: performance.now() });
    this.askLater();
    return call.reply;
  }

  /** Settles each write whose value the host now has, and the earlier ones of that property. */
  settleConfirmed(): void {
    const confirmed = this.writes.filter(
      (write) => !t.variant.equals(write.before, write.value) && t.variant.equals(ownersValue(write), write.value),
    );
    const latest = latestOfEach(confirmed);
    this.settle((write) => latest.some((one) => isSameProperty(one, write) && write.call.id <= one.call.id), []);
  }

  private askLater(): void {
    if (this.timer !== undefined || this.isAsking || this.writes.length === 0) return;
    this.timer = startTimer(() => this.ask(), Math.max(0, this.writes[0]!.sentAt + PATIENCE_MS - performance.now()));
    setHoldsProcess(this.timer, false);
  }

  private ask(): void {
    this.timer = undefined;
    const { link } = this.all;
    if (link.closeReason !== undefined || this.writes.length === 0) return;
    if (performance.now() - this.writes[0]!.sentAt < PATIENCE_MS) return this.askLater();
    const asked = new Set(this.writes);
    const read = (data: unknown): void =>
      this.takeAnswer(
        this.writes.filter((write) => asked.has(write)),
        descriptionsIn(data as Message),
      );
    const done = (): void => {
      this.isAsking = false;
      this.writes = this.writes.filter(({ call }) => !call.isOver);
      link.send({ type: MessageType.Idle });
      this.askLater();
    };
    this.isAsking = true;
    link
      .ask(() => ({ type: MessageType.Init }), { verb: 'check', member: 'a write', read }, NO_OPTIONS)
      .reply.then(done, done);
  }

  private takeAnswer(asked: readonly Write[], descriptions: ReadonlyMap<string, ObjectInfo>): void {
    const refused: Write[] = [];
    batch(() => {
      for (const write of latestOfEach(asked)) {
        const { object, name, value, before } = write;
        const listed = descriptions.get(object.id)?.properties.find((entry) => entry[1] === name);
        // An object that only a slot has returned is not in the answer. Without a notify signal, nothing else can tell.
        if (listed !== undefined) this.all.take(object, name, listed[3]);
        else if (object.hostClass.unnotified.includes(name)) this.all.take(object, name, this.all.toJson(value));
        const now = ownersValue(write);
        const sent = this.all.fromJson(this.all.toJson(value));
        const isTaken = t.variant.equals(now, sent) || (typeof sent === 'number' && now === Math.fround(sent));
        if (t.variant.equals(now, before) && !isTaken) refused.push(write);
      }
      const all = new Set(asked);
      this.settle((write) => all.has(write), refused);
    });
  }

  private settle(isDue: (write: Write) => boolean, refused: readonly Write[]): void {
    const due = this.writes.filter(isDue);
    this.writes = this.writes.filter((write) => !isDue(write));
    for (const write of due) this.all.link.settle(write.call, refused.includes(write));
  }
}

function ownersValue({ object, name }: Pick<Write, 'object' | 'name'>): unknown {
  return object.replica.mirrors.get(name)!.owners;
}

function isSameProperty(a: Write, b: Write): boolean {
  return a.object === b.object && a.name === b.name;
}

function latestOfEach(writes: readonly Write[]): Write[] {
  return [...new Map(writes.map((write) => [JSON.stringify([write.object.id, write.name]), write])).values()];
}

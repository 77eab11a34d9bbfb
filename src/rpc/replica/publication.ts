import { checkedStateOf, type ObjectState } from '../../object/object-state.js';
import { QMetaError } from '../../support/error.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { readValue, writeValue, writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { Description } from '../../types/stream/type-description.js';
import { resultSubject, resultType, warnOfUntypedSlots, warnOnce, warnUntyped } from '../exposure.js';
import type { Channel } from '../protocol/channel.js';
import { Kind } from '../protocol/messages.js';
import type { Answer, Requests } from '../protocol/requests.js';
import { describeClass } from './class-description.js';
import { Feed } from './feed.js';
import {
  isWritableByPeers,
  readArguments,
  readIndex,
  readObjectId,
  sharedMembers,
  type SharedMembers,
} from './members.js';

function warnOfGaps({ properties, methods, omitted }: SharedMembers): void {
  for (const one of properties) if (one.data.isUntyped) warnUntyped(one, '@property(t.int)');
  for (const one of methods) if (one.isSignal() && one.isUntyped) warnUntyped(one, '@signal(t.string)');
  for (const one of omitted) {
    warnOnce(
      one,
      `${one.subject} holds a QObject, so replicas do not have it. Publish that object under a name of its own.`,
    );
  }
}

/** The owner's side of a replicated object: answers its replicas' requests. */
export class Publication {
  private readonly state: ObjectState;
  private readonly members: SharedMembers;
  private readonly description: Description;
  private readonly feed: Feed;

  constructor(object: object) {
    this.state = checkedStateOf(object, 'publish()');
    this.state.assertAlive('publish it');
    const { metaObject } = this.state.record;
    this.members = sharedMembers(metaObject);
    this.description = describeClass(metaObject, this.members);
    this.feed = new Feed(this.state, this.members);
    warnOfUntypedSlots(metaObject);
    warnOfGaps(this.members);
  }

  serve(requests: Requests): void {
    const { channel } = requests;
    requests.serve(Kind.Acquire, () => this.acquire(channel));
    requests.serve(Kind.Invoke, (reader) => this.invoke(reader));
    requests.serve(Kind.Write, (reader) => this.write(reader, channel));
    const reason = `The published ${this.state.record.metaObject.className()} was destroyed.`;
    // Deferred, so that a slot that destroys its own object still gets its reply out.
    const hangUp = (): unknown => setTimeout(() => void channel.close(new QMetaError('OBJECT_DESTROYED', reason)));
    const watching = this.state.onDestroyed(hangUp);
    channel.onClose(() => {
      watching.unsubscribe();
      this.feed.unsubscribe(channel);
    });
  }

  private acquire(channel: Channel): Answer {
    this.state.assertAlive('acquire it');
    this.feed.subscribe(channel);
    return {
      result: undefined,
      write: (writer) => {
        writeVariant(writer, this.description);
        for (const index of this.members.properties.keys()) this.feed.writeProperty(writer, index);
      },
    };
  }

  private invoke(reader: StreamReader): Answer {
    readObjectId(reader);
    const method = this.members.methods[readIndex(reader, this.members.methods)]!;
    if (method.isSignal())
      throw new QMetaError('NO_SUCH_SLOT', `${method.subject} is a signal, which only its owner emits.`);
    this.state.assertAlive(`call ${method.name()}`);
    const args = acceptedOrThrow(method.acceptArguments(readArguments(reader, method)), method.subject);
    return {
      result: method.call(this.state.object, args),
      write: (writer, result) => writeValue(writer, resultType(method), result, resultSubject(method)),
    };
  }

  private write(reader: StreamReader, writer: Channel): Answer {
    readObjectId(reader);
    const index = readIndex(reader, this.members.properties);
    const property = this.members.properties[index]!;
    const cell = this.state.cellOf(property);
    const { version } = cell;
    try {
      if (!isWritableByPeers(property)) throw property.readOnlyError();
      this.state.assertAlive(`set ${property.name()}`);
      property.write(this.state.object, readValue(reader, property.data.type));
    } finally {
      // The writer already shows its own value, so it needs ours even if that has not changed.
      if (cell.version === version) this.feed.resend(index, writer);
    }
    return { result: undefined, write: () => undefined };
  }
}

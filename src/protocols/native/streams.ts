import { discard, producerOf, type Consumer, type Producer, type Stream } from '../../remote/calls/producers.js';
import { limitError } from '../../remote/errors.js';
import type { QMetaError } from '../../support/error.js';
import { Queue } from '../../support/queue.js';
import type { FrameChannel } from './channel.js';
import { detach, encodeWithId, encodeWords, Kind, type Frame } from './frame.js';
import type { NativeCall } from './incoming.js';

/** Roughly the memory of a queued frame beyond its bytes, so that the limit also holds for many small items. */
const FRAME_OVERHEAD_BYTES = 128;

/** `error` is absent if the stream completed. */
type Ending = { error?: unknown };

/** The streams that slots have returned on one connection. */
export class ServedStreams {
  readonly byId = new Map<number, ServedStream>();
  /** The size of all their backlogs together. */
  backlogBytes = 0;

  constructor(
    readonly channel: FrameChannel,
    readonly errorFrame: (id: number, error: unknown) => Frame,
  ) {}

  /** Throws if the peer has too many streams open. */
  open(call: NativeCall, source: Stream): ServedStream {
    const { streams } = this.channel.settings.limits;
    if (this.byId.size >= streams) {
      discard(source);
      throw limitError(`${streams} streams are open already. Unsubscribe from one`, 'streams');
    }
    const stream = new ServedStream(this, call, source);
    this.byId.set(call.id, stream);
    return stream;
  }

  /** Round robin: each stream moves to the back as it is served, so that none takes all the room every time. */
  pump(): void {
    for (const [id, stream] of [...this.byId]) {
      if (!this.channel.outbox.isBelowWindow) break;
      if (this.byId.delete(id)) this.byId.set(id, stream);
      stream.pump();
    }
  }
}

/** Sends a slot's stream as fast as the caller's credit and the connection allow. */
class ServedStream implements Consumer {
  private readonly producer: Producer;
  private readonly backlog = new Queue<Frame>();
  /** Set when the producer has ended, and sent after the backlog. */
  private ending: Ending | undefined;
  private isClosed = false;

  constructor(
    private readonly streams: ServedStreams,
    readonly call: NativeCall,
    source: Stream,
  ) {
    this.producer = producerOf(source, this);
  }

  wantsMore(): boolean {
    return !this.isClosed && this.call.credit > 0 && this.streams.channel.outbox.isBelowWindow;
  }

  next(item: unknown): void {
    if (this.isClosed) return;
    const { streams, call } = this;
    try {
      const frame = encodeWithId(Kind.Item, call.id, call.writeResult, streams.channel.frameBytes, item);
      const limit = streams.channel.settings.limits.queuedBytes;
      if (streams.backlogBytes > limit)
        throw limitError(`The stream is more than ${limit} bytes ahead of its reader`, 'queuedBytes');
      this.backlog.push(this.backlog.size === 0 && this.wantsMore() ? frame : detach(frame));
      streams.backlogBytes += frame.length + FRAME_OVERHEAD_BYTES;
    } catch (error) {
      this.producer.stop();
      return this.error(error);
    }
    this.pump();
  }

  error(error: unknown): void {
    this.ending ??= { error };
    this.pump();
  }

  complete(): void {
    this.ending ??= {};
    this.pump();
  }

  pump(): void {
    if (this.isClosed) return;
    try {
      while (this.backlog.size > 0 && this.wantsMore()) {
        this.streams.channel.sendMessage(this.dequeue());
        this.call.credit--;
      }
      if (this.backlog.size > 0) return;
      if (this.ending !== undefined) return this.finish(this.ending);
      if (this.call.credit > 0 && !this.isClosed) this.call.enter(() => this.producer.resume());
    } catch (error) {
      this.finish({ error });
    }
  }

  /** Closes the stream, and tells the caller. */
  finish(ending: Ending, abortReason?: QMetaError): void {
    if (this.isClosed) return;
    const { streams, call } = this;
    this.close(abortReason);
    streams.channel.sendMessage(
      'error' in ending ? streams.errorFrame(call.id, ending.error) : encodeWords(Kind.End, call.id),
    );
  }

  close(abortReason: QMetaError | undefined): void {
    this.isClosed = true;
    this.streams.byId.delete(this.call.id);
    if (abortReason !== undefined) this.call.abort(abortReason);
    while (this.backlog.size > 0) this.dequeue();
    if (this.ending === undefined) this.producer.stop();
  }

  private dequeue(): Frame {
    const frame = this.backlog.shift()!;
    this.streams.backlogBytes -= frame.length + FRAME_OVERHEAD_BYTES;
    return frame;
  }
}

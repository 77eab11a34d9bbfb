import { Queue } from '../../support/queue.js';
import { kept, type Frame } from './frame.js';
import { Kind, limitError } from './messages.js';
import type { Session } from './session.js';
import type { Answer, IncomingCall } from '../../remote/calls/dispatcher.js';
import { producerOf, type Consumer, type Producer, type Stream } from '../../remote/calls/producers.js';

/** Roughly what a frame that waits takes beyond its bytes, so that the limit also holds for many small items. */
const FRAME_OVERHEAD_BYTES = 128;

/** `error` is absent if it completed. */
export type Ending = { error?: unknown };

/** Sends a slot's stream as fast as the caller's credit and the connection allow. */
export class ServedStream implements Consumer {
  private readonly producer: Producer;
  private readonly backlog = new Queue<Frame>();
  /** Set when the producer has ended. It takes effect after the backlog. */
  private ending: Ending | undefined;

  /** @param backlogs - What all streams of the connection hold together. */
  constructor(
    private readonly session: Session,
    readonly call: IncomingCall,
    source: Stream,
    private readonly write: Answer['write'],
    private readonly backlogs: { bytes: number },
    private readonly finish: (ending: Ending) => void,
  ) {
    this.producer = producerOf(source, this);
  }

  wantsMore(): boolean {
    return !this.call.isOver && this.call.credit > 0 && this.session.channel.outbox.isBelowWindow;
  }

  next(item: unknown): void {
    if (this.call.isOver) return;
    try {
      const frame = this.session.encode(Kind.Item, this.call.id, this.write, item);
      const limit = this.session.channel.settings.limits.queuedBytes;
      if (this.backlogs.bytes > limit) {
        throw limitError(`The stream is more than ${limit} bytes ahead of its reader`, 'queuedBytes');
      }
      this.backlog.push(this.backlog.size === 0 && this.wantsMore() ? frame : kept(frame));
      this.backlogs.bytes += sizeOf(frame);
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
    if (this.call.isOver) return;
    try {
      while (this.backlog.size > 0 && this.wantsMore()) {
        const frame = this.backlog.shift()!;
        this.backlogs.bytes -= sizeOf(frame);
        this.session.exports.send(frame);
        this.call.credit--;
      }
      if (this.backlog.size > 0) return;
      if (this.ending !== undefined) return this.finish(this.ending);
      if (this.call.credit > 0 && !this.call.isOver) this.call.enter(() => this.producer.resume());
    } catch (error) {
      this.finish({ error });
    }
  }

  stop(): void {
    for (const frame of this.backlog.takeAll()) this.backlogs.bytes -= sizeOf(frame);
    if (this.ending === undefined) this.producer.stop();
  }
}

function sizeOf(frame: Frame): number {
  return frame.length + FRAME_OVERHEAD_BYTES;
}

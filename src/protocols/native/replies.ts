import { Queue } from '../../support/queue.js';
import { startTimer, type Timer } from '../../support/timers.js';
import { encodeWithId, encodeWords, kept, type Frame } from './frame.js';
import { Kind, ONE_WAY, writeError } from './messages.js';
import type { Session } from './session.js';
import { logCallError } from '../../remote/calls/dispatcher.js';

/** How long a peer may read nothing while more than the limit waits for it. */
const PATIENCE_MS = 2000;

/**
 * Sends the answers to a peer's requests. While the connection is congested they wait here and still count as in flight,
 * so a peer that asks for much at once is slowed down and not cut off.
 */
export class Replies {
  heldBytes = 0;
  private readonly held = new Queue<{ id: number; frame: Frame }>();
  private oneWayDone = 0;
  private watchdog: Timer | undefined;

  /** @param onSent - Called as each request stops being in flight. */
  constructor(
    private readonly session: Session,
    private readonly onSent: () => void,
  ) {}

  errorFrame(id: number, error: unknown): Frame {
    logCallError(this.session.channel.settings, error, this.session.worker);
    return encodeWithId(Kind.Error, id, (writer) =>
      writeError(writer, error, this.session.channel.settings.exposeStacks),
    );
  }

  /** @param frame - None for a one-way request that succeeded. */
  send(id: number, frame: Frame | undefined): void {
    if (frame === undefined || (this.held.size === 0 && !this.session.channel.outbox.isCongested)) {
      return this.transmit(id, frame);
    }
    this.held.push({ id, frame: kept(frame) });
    this.heldBytes += frame.length;
    this.watch();
  }

  pump(): void {
    while (this.held.size > 0 && !this.session.channel.outbox.isCongested) {
      const { id, frame } = this.held.shift()!;
      this.heldBytes -= frame.length;
      this.transmit(id, frame);
    }
  }

  end(): void {
    this.held.takeAll();
    this.heldBytes = 0;
    clearTimeout(this.watchdog);
  }

  private transmit(id: number, frame: Frame | undefined): void {
    const { channel, exports } = this.session;
    try {
      if (frame !== undefined) exports.send(frame);
    } catch (error) {
      exports.send(this.errorFrame(id, error));
    }
    if (id === ONE_WAY && this.oneWayDone++ === 0) {
      queueMicrotask(() => {
        channel.send(encodeWords(Kind.Done, this.oneWayDone));
        this.oneWayDone = 0;
      });
    }
    this.onSent();
  }

  private watch(): void {
    const { channel } = this.session;
    if (this.watchdog !== undefined || this.heldBytes <= channel.settings.limits.queuedBytes) return;
    const { confirmedBytes } = channel.outbox;
    this.watchdog = startTimer(() => {
      this.watchdog = undefined;
      if (channel.outbox.confirmedBytes === confirmedBytes) channel.enforceQueueLimit(this.heldBytes);
      this.watch();
    }, PATIENCE_MS);
  }
}

import { QMetaError } from '../support/error.js';
import { setHoldsProcess, startTimer, type Timer } from '../support/timers.js';
import type { Outbox } from '../protocols/native/outbox.js';

const MISSED_BEATS = 3;

/**
 * Finds a peer that has fallen silent, or that talks but does not read. It counts beats and not time, so a process that
 * was busy or asleep itself does not blame its peer.
 */
export class Heartbeat {
  private silentBeats = 0;
  private stalledBeats = 0;
  private lastConfirmed = 0;
  private timer: Timer | undefined;

  constructor(
    private readonly intervalMs: number,
    private readonly outbox: Pick<Outbox, 'isBlocked' | 'isCongested' | 'confirmedBytes'> | undefined,
    private readonly ping: () => void,
    private readonly fail: (reason: QMetaError) => void,
  ) {}

  start(): void {
    this.timer = startTimer(() => this.beat(), this.intervalMs);
    setHoldsProcess(this.timer, false);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  heard(): void {
    this.silentBeats = 0;
  }

  private beat(): void {
    const { isBlocked, isCongested, confirmedBytes } = this.outbox ?? { confirmedBytes: 0 };
    const isStalled = (isBlocked === true || isCongested === true) && confirmedBytes === this.lastConfirmed;
    this.stalledBeats = isStalled ? this.stalledBeats + 1 : 0;
    this.lastConfirmed = confirmedBytes;
    if (this.silentBeats > MISSED_BEATS || this.stalledBeats > MISSED_BEATS) {
      const fault = this.silentBeats > MISSED_BEATS ? 'answered no heartbeat' : 'read nothing';
      return this.fail(new QMetaError('TIMEOUT', `One end has ${fault} for ${MISSED_BEATS * this.intervalMs} ms.`));
    }
    if (this.silentBeats++ > 0) this.ping();
    this.start();
  }
}

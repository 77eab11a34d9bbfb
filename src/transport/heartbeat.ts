import { QMetaError } from '../support/error.js';
import { setHoldsProcess, startTimer, type Timer } from '../support/timers.js';

const MISSED_BEATS = 3;

/** How far the peer has read what was sent. */
export interface SendProgress {
  /** Whether data is waiting for the peer to read. */
  readonly isBackedUp: boolean;
  readonly confirmedBytes: number;
}

/**
 * Detects a peer that has fallen silent, or that sends but does not read. Beats are counted rather than time, so that a
 * process that was itself busy or suspended does not blame its peer.
 */
export class Heartbeat {
  private silentBeats = 0;
  private stalledBeats = 0;
  private lastConfirmed = 0;
  private timer: Timer | undefined;

  constructor(
    private readonly intervalMs: number,
    private readonly progress: SendProgress | undefined,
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

  /** Call whenever anything arrives from the peer. */
  reset(): void {
    this.silentBeats = 0;
  }

  private beat(): void {
    const { isBackedUp, confirmedBytes } = this.progress ?? { isBackedUp: false, confirmedBytes: 0 };
    const isStalled = isBackedUp && confirmedBytes === this.lastConfirmed;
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

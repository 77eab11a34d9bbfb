import { Recent } from '../recent.js';
import { shorten } from '../text.js';
import { MAX_LINES, type Line, type Report } from './messages.js';

const PERIOD_MS = 100;
const REPORTS_PER_PERIOD = 50;

/**
 * Sends a script's lines to the page. Lines are sent at once, since a busy script lets no timer run. Above the rate
 * limit, only the latest lines of each period are sent.
 */
export class Output {
  private readonly queue = new Recent<Line>(MAX_LINES - 1);
  private periodStart = 0;
  private reports = 0;

  constructor(private readonly send: (report: Report) => void) {
    setInterval(() => this.queue.total > 0 && this.flush(), PERIOD_MS);
  }

  print(kind: Line['kind'], text: string): void {
    this.queue.add({ kind, text: shorten(text) });
    const now = performance.now();
    if (now - this.periodStart > PERIOD_MS) [this.periodStart, this.reports] = [now, 0];
    if (this.reports++ < REPORTS_PER_PERIOD) this.flush();
  }

  flush(ending?: Report['ending']): void {
    const lines = this.queue.items();
    const skipped = this.queue.total - lines.length;
    if (skipped > 0) lines.unshift({ kind: 'note', text: `… ${skipped} more` });
    this.queue.clear();
    this.send({ lines, ending });
  }
}

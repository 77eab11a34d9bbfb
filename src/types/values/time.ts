import { naturalOrder } from '../order.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checkedCount, isoText, MS_PER_DAY, padded, refuseFormat } from './date.js';
import { checked, declareValue, fromText, Value } from './value.js';

const UNITS = [
  ['hour', 3_600_000, 24],
  ['minute', 60_000, 60],
  ['second', 1000, 60],
  ['msec', 1, 1000],
] as const;

/** The milliseconds of an ISO 8601 time, which may be a whole day: `24:00`. A fraction is of its last unit. */
export function parseIsoTime(text: string): number | undefined {
  const [, clock, fraction = ''] = /^(\d\d(?::[0-5]\d){0,2})(?:[.,](\d+))?$/.exec(text) ?? [];
  if (clock === undefined) return undefined;
  const given = clock.split(':').map(Number);
  const whole = given.reduce((sum, value, i) => sum + value * UNITS[i]![1], 0);
  const msecs = whole + Math.round(Number(`0.${fraction}`) * UNITS[given.length - 1]![1]);
  return msecs <= MS_PER_DAY ? msecs : undefined;
}

/** A time of day. Numbers out of range give an invalid time. */
export class QTime extends Value {
  static {
    declareValue(this, 'QTime', {
      traits: traits(4),
      from: fromText(
        (text) => (/^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/.test(text) ? QTime.fromString(text) : undefined),
        () => new QTime(),
      ),
      order: (a, b) => naturalOrder(a.msecs, b.msecs),
    });
  }

  /** Since midnight; -1 if invalid. @internal */
  msecs = -1;

  constructor();
  constructor(hour: number, minute: number, second?: number, msec?: number);
  constructor(...given: (number | undefined)[]) {
    super();
    if (given.length === 0) return;
    const values = UNITS.map(([name], i) => checked(scalars.int, given[i] ?? 0, `A QTime's ${name}`));
    if (values.some((value, i) => value < 0 || value >= UNITS[i]![2])) return;
    this.msecs = values.reduce((sum, value, i) => sum + value * UNITS[i]![1], 0);
  }

  static fromMSecsSinceStartOfDay(msecs: number): QTime {
    const count = checkedCount(msecs, 'A number of milliseconds');
    const time = new QTime();
    if (count >= 0 && count < MS_PER_DAY) time.msecs = count;
    return time;
  }

  /** Reads `Qt::ISODate`: `13:05:09.042`. */
  static fromString(text: string): QTime;
  static fromString(given: string, format?: unknown): QTime {
    const text = isoText(given, format);
    const msecs = parseIsoTime(text) ?? -1;
    // 24:00 is midnight, but a time that only rounds up to it stays in its day.
    return QTime.fromMSecsSinceStartOfDay(msecs < MS_PER_DAY ? msecs : text.startsWith('24') ? 0 : msecs - 1);
  }

  static currentTime(): QTime {
    const now = new Date();
    return new QTime(now.getHours(), now.getMinutes(), now.getSeconds(), now.getMilliseconds());
  }

  isValid(): boolean {
    return this.msecs >= 0;
  }

  isNull(): boolean {
    return !this.isValid();
  }

  /** -1 if invalid, as are `minute`, `second` and `msec`. */
  hour(): number {
    return this.part(0);
  }

  minute(): number {
    return this.part(1);
  }

  second(): number {
    return this.part(2);
  }

  msec(): number {
    return this.part(3);
  }

  msecsSinceStartOfDay(): number {
    return Math.max(0, this.msecs);
  }

  /** `Qt::ISODateWithMs`. Empty if invalid. */
  override toString(): string;
  override toString(format?: unknown): string {
    refuseFormat(format);
    if (!this.isValid()) return '';
    return `${padded(this.hour())}:${padded(this.minute())}:${padded(this.second())}.${padded(this.msec(), 3)}`;
  }

  toJSON(): string | null {
    return this.toString() || null;
  }

  private part(index: 0 | 1 | 2 | 3): number {
    const [, unit, count] = UNITS[index];
    return this.isValid() ? Math.floor(this.msecs / unit) % count : -1;
  }
}

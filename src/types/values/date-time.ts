import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { CONTENT } from '../content.js';
import type { QMetaType } from '../meta-type.js';
import { naturalOrder, type Ordering } from '../order.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { JULIAN_DAY_OF_1970, MS_PER_DAY, QDate } from './date.js';
import { fixedOffsetOf, formatOffset, offsetAt, offsetAtClock, parseOffset } from './time-zones.js';
import { parseIsoTime, QTime } from './time.js';
import { checked, declareValue, fromText, Value } from './value.js';

function instantOrder(a: QDateTime, b: QDateTime): Ordering {
  return naturalOrder(a.toMSecsSinceEpoch() ?? -Infinity, b.toMSecsSinceEpoch() ?? -Infinity);
}

/** A date and time as some clock shows it. Use it in place of `Date` where the offset or the zone matters. */
export class QDateTime extends Value {
  /** Values of `timeSpec()`. */
  static readonly LocalTime = 0;
  static readonly UTC = 1;
  static readonly OffsetFromUTC = 2;
  static readonly TimeZone = 3;

  static {
    const parse = (text: string): QDateTime | undefined =>
      /[.,]\d{4}/.test(text) ? undefined : [QDateTime.fromString(text)].find((parsed) => parsed.isValid());
    const fromIso = fromText(parse, () => new QDateTime());
    declareValue(this, 'QDateTime', {
      traits: traits(8),
      from: (value, convert) => (value instanceof Date ? QDateTime.fromJSDate(value) : fromIso(value, convert)),
      order: instantOrder,
    });
  }

  private readonly day: QDate;
  private readonly clock: QTime;
  private readonly spec: number;
  /** The offset in seconds, where it never changes. @internal */
  fixedOffset: number | undefined;
  private readonly zone: string | undefined;

  constructor();
  constructor(date: QDate, time: QTime, spec?: typeof QDateTime.LocalTime | typeof QDateTime.UTC);
  constructor(date: QDate, time: QTime, spec: typeof QDateTime.OffsetFromUTC, offsetSeconds: number);
  /** @param zone - An IANA id, such as `Europe/Oslo`. */
  constructor(date: QDate, time: QTime, spec: typeof QDateTime.TimeZone, zone: string);
  constructor(date = new QDate(), time = new QTime(), spec = 0, detail?: number | string) {
    super();
    if (!(date instanceof QDate && time instanceof QTime && (spec & 3) === spec)) {
      const message = `QDateTime takes a QDate, a QTime and a time spec, not ${describeValue(date)}, ${describeValue(time)} and ${describeValue(spec)}.`;
      throw new QMetaError('INVALID_ARGUMENT', `${message} For a Date, use QDateTime.fromJSDate().`);
    }
    this.day = date;
    this.clock = date.isValid() && !time.isValid() ? new QTime(0, 0) : time;
    this.zone = spec === QDateTime.TimeZone ? checked(scalars.string, detail, 'A time zone') : undefined;
    if (spec === QDateTime.OffsetFromUTC) this.fixedOffset = checked(scalars.int, detail, 'An offset from UTC');
    else this.fixedOffset = spec === QDateTime.UTC ? 0 : fixedOffsetOf(this.zone ?? '');
    this.spec = spec === QDateTime.OffsetFromUTC && detail === 0 ? QDateTime.UTC : spec;
  }

  /** The instant in UTC. An invalid `Date` gives an invalid QDateTime. */
  static fromJSDate(date: Date): QDateTime {
    return QDateTime.fromMSecsSinceEpoch(date.getTime(), QDateTime.UTC);
  }

  static fromMSecsSinceEpoch(msecs: number, spec?: typeof QDateTime.LocalTime | typeof QDateTime.UTC): QDateTime {
    if (!Number.isFinite(msecs)) return new QDateTime();
    const shown = Math.floor(msecs) + (spec === QDateTime.UTC ? 0 : offsetAt(msecs, undefined) * 1000);
    const days = Math.floor(shown / MS_PER_DAY);
    const time = QTime.fromMSecsSinceStartOfDay(shown - days * MS_PER_DAY);
    return new QDateTime(QDate.fromJulianDay(days + JULIAN_DAY_OF_1970), time, spec);
  }

  /** Reads `Qt::ISODate`: `2024-02-29T13:05:09+05:30`. Without an offset or `Z`, it is local time. */
  static fromString(text: string): QDateTime {
    const [, day = '', clock = '00', suffix] = /^(.{10})(?:[T ]([\d:.,]+)(Z|[-+].{2,5})?)?$/is.exec(text) ?? [];
    const [date, msecs] = [QDate.fromString(day), parseIsoTime(clock)];
    const offset = suffix === undefined || suffix.length === 1 ? 0 : parseOffset(suffix);
    if (!date.isValid() || msecs === undefined || offset === undefined) return new QDateTime();
    const shown = [
      date.addDays(msecs === MS_PER_DAY ? 1 : 0),
      QTime.fromMSecsSinceStartOfDay(msecs % MS_PER_DAY),
    ] as const;
    return suffix === undefined ? new QDateTime(...shown) : new QDateTime(...shown, QDateTime.OffsetFromUTC, offset);
  }

  static currentDateTime(): QDateTime {
    return QDateTime.fromMSecsSinceEpoch(Date.now());
  }

  date(): QDate {
    return this.day;
  }

  time(): QTime {
    return this.clock;
  }

  timeSpec(): number {
    return this.spec;
  }

  /** The zone's id, if the time spec is `TimeZone`. */
  timeZone(): string | undefined {
    return this.zone;
  }

  /** In seconds. */
  offsetFromUtc(): number {
    return this.fixedOffset ?? (offsetAtClock(this.shownMsecs(), this.zone) || 0);
  }

  /** False without a date, and in a zone that this platform does not know. */
  isValid(): boolean {
    return this.toMSecsSinceEpoch() !== undefined;
  }

  isNull(): boolean {
    return this.day.isNull() && this.clock.isNull();
  }

  /** `undefined` if invalid. */
  toMSecsSinceEpoch(): number | undefined {
    const shown = this.shownMsecs();
    const instant = shown - (this.fixedOffset ?? offsetAtClock(shown, this.zone)) * 1000;
    return Number.isNaN(instant) ? undefined : instant;
  }

  toJSDate(): Date {
    return new Date(this.toMSecsSinceEpoch() ?? NaN);
  }

  toUTC(): QDateTime {
    return QDateTime.fromMSecsSinceEpoch(this.toMSecsSinceEpoch() ?? NaN, QDateTime.UTC);
  }

  toLocalTime(): QDateTime {
    return QDateTime.fromMSecsSinceEpoch(this.toMSecsSinceEpoch() ?? NaN);
  }

  /** Whether both are the same instant. @internal */
  override isEqualTo(other: this): boolean {
    return instantOrder(this, other) === 0;
  }

  /** `Qt::ISODateWithMs`. Empty if invalid or outside the years 1 to 9999. */
  override toString(): string {
    if (!this.isValid() || this.day.toString() === '') return '';
    const suffix =
      this.spec > QDateTime.UTC ? formatOffset(this.offsetFromUtc()) : this.spec === QDateTime.UTC ? 'Z' : '';
    return `${this.day.toString()}T${this.clock.toString()}${suffix}`;
  }

  toJSON(): string | null {
    return this.toString() || this.toJSDate().toJSON();
  }

  /** @internal */
  override [CONTENT](wanted: QMetaType, convert: boolean): unknown {
    return wanted.kind === 'dateTime' ? this.toJSDate() : super[CONTENT](wanted, convert);
  }

  /** What the clock shows, counted as if it were UTC. */
  private shownMsecs(): number {
    return (this.day.julianDay - JULIAN_DAY_OF_1970) * MS_PER_DAY + this.clock.msecs;
  }
}

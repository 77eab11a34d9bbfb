import { argumentError, QMetaError } from '../../support/error.js';
import { CONTENT } from '../content.js';
import type { QMetaType } from '../meta-type.js';
import { naturalOrder, type Ordering } from '../order.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checkedCount, isoText, JULIAN_DAY_OF_1970, MS_PER_DAY, QDate, refuseFormat } from './date.js';
import { fixedOffsetOf, formatOffset, offsetAt, offsetAtClock, parseOffset } from './time-zones.js';
import { parseIsoTime, QTime } from './time.js';
import { checked, checkedInstance, declareValue, fromText, Value } from './value.js';

type TimeSpec = 0 | 1 | 2 | 3;

export function instantOrder(a: QDateTime, b: QDateTime): Ordering {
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
  private readonly spec: TimeSpec;
  /** The offset in seconds, where it never changes. @internal */
  fixedOffset: number | undefined;
  private readonly zone: string | undefined;
  /** The offset in the first pass through an hour that the clocks repeat, which date and time alone do not tell. */
  private earlierOffset: number | undefined = undefined;

  constructor();
  /** @param offsetOrZone - Seconds for `OffsetFromUTC`; for `TimeZone`, an IANA id such as `Europe/Oslo`. */
  constructor(date: QDate, time: QTime, spec?: TimeSpec, offsetOrZone?: number | string);
  constructor(date = new QDate(), time = new QTime(), spec: TimeSpec = QDateTime.LocalTime, detail?: number | string) {
    super();
    if (date instanceof Date) {
      throw new QMetaError(
        'INVALID_ARGUMENT',
        'QDateTime takes a QDate and a QTime. For a Date, use QDateTime.fromJSDate().',
      );
    }
    if (![0, 1, 2, 3].includes(spec)) {
      const specs = 'QDateTime.LocalTime, UTC, OffsetFromUTC or TimeZone';
      throw argumentError(`A time spec must be ${specs}`, spec);
    }
    checkedInstance(QTime, time, "A QDateTime's time");
    this.day = checkedInstance(QDate, date, "A QDateTime's date");
    this.clock = date.isValid() && !time.isValid() ? new QTime(0, 0) : time;
    this.zone = spec === QDateTime.TimeZone ? checked(scalars.string, detail, 'A time zone') : undefined;
    if (spec === QDateTime.OffsetFromUTC) this.fixedOffset = checked(scalars.int, detail, 'An offset from UTC');
    else this.fixedOffset = spec === QDateTime.UTC ? 0 : fixedOffsetOf(this.zone ?? '');
    this.spec = spec === QDateTime.OffsetFromUTC && this.fixedOffset === 0 ? QDateTime.UTC : spec;
  }

  /** The instant in UTC. An invalid `Date` gives an invalid QDateTime. */
  static fromJSDate(date: Date): QDateTime {
    return QDateTime.fromMSecsSinceEpoch(
      checkedInstance(Date, date, "fromJSDate()'s argument").getTime(),
      QDateTime.UTC,
    );
  }

  /** The instant as that clock shows it, by default the local one. `NaN` gives an invalid QDateTime. */
  static fromMSecsSinceEpoch(msecs: number | bigint, spec?: TimeSpec, offsetOrZone?: number | string): QDateTime {
    const instant = typeof msecs === 'number' ? Math.floor(msecs) : checkedCount(msecs, 'A number of milliseconds');
    const clock = new QDateTime(new QDate(), new QTime(), spec, offsetOrZone);
    return Number.isFinite(instant) ? clock.atInstant(instant) : new QDateTime();
  }

  /** Reads `Qt::ISODate`: `2024-02-29T13:05:09+05:30`. Without an offset or `Z`, it is local time. */
  static fromString(text: string): QDateTime;
  static fromString(given: string, format?: unknown): QDateTime {
    const text = isoText(given, format);
    const [, day = '', clock = '00', suffix] = /^(.{10})(?:[T ]([\d:.,]+)(Z|[-+].{2,5})?)?$/is.exec(text) ?? [];
    const [date, msecs] = [QDate.fromString(day), parseIsoTime(clock)];
    const offset = suffix === undefined || suffix.length === 1 ? 0 : parseOffset(suffix);
    if (!date.isValid() || msecs === undefined || offset === undefined) return new QDateTime();
    const wallClock = [
      date.addDays(msecs === MS_PER_DAY ? 1 : 0),
      QTime.fromMSecsSinceStartOfDay(msecs % MS_PER_DAY),
    ] as const;
    return suffix === undefined
      ? new QDateTime(...wallClock)
      : new QDateTime(...wallClock, QDateTime.OffsetFromUTC, offset);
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

  timeSpec(): TimeSpec {
    return this.spec;
  }

  /** The zone's id, if the time spec is `TimeZone`. */
  timeZone(): string | undefined {
    return this.zone;
  }

  /** In seconds. */
  offsetFromUtc(): number {
    return this.offset() || 0;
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
    const instant = this.wallClockMsecs() - this.offset() * 1000;
    return Number.isNaN(instant) ? undefined : instant;
  }

  /** That much time later, on the same clock. */
  addMSecs(msecs: number | bigint): QDateTime {
    return this.atInstant((this.toMSecsSinceEpoch() ?? NaN) + checkedCount(msecs, 'A number of milliseconds'));
  }

  addSecs(seconds: number | bigint): QDateTime {
    return this.addMSecs(BigInt(checkedCount(seconds, 'A number of seconds')) * 1000n);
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
  override toString(): string;
  override toString(format?: unknown): string {
    refuseFormat(format);
    if (!this.isValid() || this.day.toString() === '') return '';
    const suffix =
      this.spec > QDateTime.UTC ? formatOffset(this.offsetFromUtc()) : this.spec === QDateTime.UTC ? 'Z' : '';
    return `${this.day.toString()}T${this.clock.toString()}${suffix}`;
  }

  toJSON(): string | null {
    // Local time is written without an offset, and would be read back as the second pass through a repeated hour.
    const isAmbiguous = this.spec === QDateTime.LocalTime && this.earlierOffset !== undefined;
    return (isAmbiguous ? '' : this.toString()) || this.toJSDate().toJSON();
  }

  /** @internal */
  override [CONTENT](wanted: QMetaType, convert: boolean): unknown {
    return wanted.kind === 'dateTime' ? this.toJSDate() : super[CONTENT](wanted, convert);
  }

  /** `NaN` in an unknown zone. */
  private offset(): number {
    return this.fixedOffset ?? this.earlierOffset ?? offsetAtClock(this.wallClockMsecs(), this.zone);
  }

  /** Another instant, with the same time spec and zone. */
  private atInstant(instant: number): QDateTime {
    const offset = this.fixedOffset ?? offsetAt(instant, this.zone);
    const wallClock = instant + offset * 1000;
    const date = QDate.ofDay(Math.floor(wallClock / MS_PER_DAY) + JULIAN_DAY_OF_1970);
    if (!date.isValid()) return new QDateTime();
    const time = QTime.fromMSecsSinceStartOfDay(((wallClock % MS_PER_DAY) + MS_PER_DAY) % MS_PER_DAY);
    const result = new QDateTime(date, time, this.spec, this.zone ?? offset);
    result.fixedOffset = this.fixedOffset;
    if (result.offset() !== offset) result.earlierOffset = offset;
    return result;
  }

  /** The wall-clock date and time in milliseconds, counted as if it were UTC. */
  private wallClockMsecs(): number {
    return (this.day.julianDay - JULIAN_DAY_OF_1970) * MS_PER_DAY + this.clock.msecs;
  }
}

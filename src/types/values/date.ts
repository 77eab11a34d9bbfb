// QDate, and the constants and argument checks that QTime and QDateTime share with it.
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { naturalOrder } from '../order.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checked, checkedInstance, declareValue, fromText, Value } from './value.js';

export const JULIAN_DAY_OF_1970 = 2_440_588;

/** The calendar repeats after 400 years, so `Date` can do the work for years far beyond its own range. */
const DAYS_PER_CYCLE = 146_097;
export const MS_PER_DAY = 86_400_000;

/** The first and last day whose year fits in 32 bits. */
const [FIRST_DAY, LAST_DAY] = [-784_350_574_879, 784_354_017_364];

function julianDayOf(year: number, month: number, day: number): number {
  const astronomical = year < 0 ? year + 1 : year;
  const cycles = Math.floor((astronomical - 2000) / 400);
  const date = new Date(Date.UTC(astronomical - cycles * 400, month - 1, day));
  if (year === 0 || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return NaN;
  return date.getTime() / MS_PER_DAY + JULIAN_DAY_OF_1970 + cycles * DAYS_PER_CYCLE;
}

export function padded(value: number, digits = 2): string {
  return String(value).padStart(digits, '0');
}

/** Checks an argument that is a `qint64` in Qt. */
export function checkedCount(count: unknown, subject: string): number {
  return Number(checked(scalars.int64, count, subject));
}

/** Throws for Qt's format argument. A number is ignored, as `texts.map(QDate.fromString)` passes an index there. */
export function refuseFormat(format: unknown): void {
  if (format === undefined || typeof format === 'number') return;
  const message = `Dates and times are read and written only as ISO 8601, not in the format ${describeValue(format)}.`;
  throw new QMetaError('NOT_SUPPORTED', `${message} To show one, use Intl.DateTimeFormat.`);
}

/** Checks the arguments of a `fromString`, and returns the text. */
export function isoText(text: unknown, format: unknown): string {
  refuseFormat(format);
  return checked(scalars.string, text, 'The text of a date or time');
}

/** A day in the Gregorian calendar, which has no year 0. A day that does not exist gives an invalid date. */
export class QDate extends Value {
  static {
    declareValue(this, 'QDate', {
      traits: traits(8),
      from: fromText(
        (text) => {
          const [, year, month, day] = (/^(\d{4}|[-+]\d{6,9})-(\d\d)-(\d\d)$/.exec(text) ?? []).map(Number);
          const date = year === undefined ? undefined : new QDate(year > 0 ? year : year - 1, month!, day!);
          return date?.toJSON() === text ? date : undefined;
        },
        () => new QDate(),
      ),
      order: (a, b) => naturalOrder(a.isValid() ? a.julianDay : -Infinity, b.isValid() ? b.julianDay : -Infinity),
    });
  }

  /** `NaN` if invalid. @internal */
  julianDay = NaN;

  constructor();
  constructor(year: number, month: number, day: number);
  constructor(...given: number[]) {
    super();
    if (given.length === 0) return;
    const part = (index: number, name: string): number => checked(scalars.int, given[index], `A QDate's ${name}`);
    this.julianDay = julianDayOf(part(0, 'year'), part(1, 'month'), part(2, 'day'));
  }

  static fromJulianDay(day: number | bigint): QDate {
    return QDate.ofDay(checkedCount(day, 'A Julian day'));
  }

  /** Invalid for `NaN` too. @internal */
  static ofDay(day: number): QDate {
    const date = new QDate();
    if (day >= FIRST_DAY && day <= LAST_DAY) date.julianDay = day;
    return date;
  }

  /** Reads `Qt::ISODate`: `2024-02-29`. */
  static fromString(text: string): QDate;
  static fromString(given: string, format?: unknown): QDate {
    const text = isoText(given, format);
    const [, year, month, day] = /^(\d{4})\p{P}(\d\d)\p{P}(\d\d)(?!\p{Nd})/u.exec(text) ?? [];
    return year === undefined ? new QDate() : new QDate(Number(year), Number(month), Number(day));
  }

  static currentDate(): QDate {
    const now = new Date();
    return new QDate(now.getFullYear(), now.getMonth() + 1, now.getDate());
  }

  isValid(): boolean {
    return !Number.isNaN(this.julianDay);
  }

  isNull(): boolean {
    return !this.isValid();
  }

  /** 0 if invalid, as are `month` and `day`. */
  year(): number {
    return this.parts()[0];
  }

  month(): number {
    return this.parts()[1];
  }

  day(): number {
    return this.parts()[2];
  }

  /** 1 for Monday to 7 for Sunday. */
  dayOfWeek(): number {
    return this.isValid() ? (((this.julianDay % 7) + 7) % 7) + 1 : 0;
  }

  /** `undefined` if invalid. */
  toJulianDay(): number | undefined {
    return this.isValid() ? this.julianDay : undefined;
  }

  addDays(days: number | bigint): QDate {
    return QDate.ofDay(this.julianDay + checkedCount(days, 'A number of days'));
  }

  daysTo(other: QDate): number {
    return checkedInstance(QDate, other, 'The day to count to').julianDay - this.julianDay || 0;
  }

  /** `Qt::ISODate`. Empty if invalid or outside the years 1 to 9999. */
  override toString(): string;
  override toString(format?: unknown): string {
    refuseFormat(format);
    const [year, month, day] = this.parts();
    return year < 1 || year > 9999 ? '' : `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  }

  /** Years outside 1 to 9999 are written as `Date` writes them. */
  toJSON(): string | null {
    if (!this.isValid()) return null;
    const [year, month, day] = this.parts();
    const longYear = year < -1 ? `-${padded(-year - 1, 6)}` : `+${padded(Math.max(0, year), 6)}`;
    return this.toString() || `${longYear}-${padded(month)}-${padded(day)}`;
  }

  private parts(): [year: number, month: number, day: number] {
    if (!this.isValid()) return [0, 0, 0];
    const days = this.julianDay - JULIAN_DAY_OF_1970;
    const cycles = Math.floor(days / DAYS_PER_CYCLE);
    const date = new Date((days - cycles * DAYS_PER_CYCLE) * MS_PER_DAY);
    const year = date.getUTCFullYear() + cycles * 400;
    return [year > 0 ? year : year - 1, date.getUTCMonth() + 1, date.getUTCDate()];
  }
}

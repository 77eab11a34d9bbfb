// Checks of the arguments that QDate, QTime and QDateTime have in common.
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { scalars } from '../scalars.js';
import { checked } from './value.js';

/** What is a `qint64` in Qt. */
export function checkedCount(count: unknown, subject: string): number {
  return Number(checked(scalars.int64, count, subject));
}

/** A number passes, as `texts.map(QDate.fromString)` gives an index in the place of Qt's format. */
export function refuseFormat(format: unknown): void {
  if (format === undefined || typeof format === 'number') return;
  const message = `Dates and times are read and written only as ISO 8601, not in the format ${describeValue(format)}.`;
  throw new QMetaError('NOT_SUPPORTED', `${message} To show one, use Intl.DateTimeFormat.`);
}

/** The text that a `fromString` is given. */
export function isoText(text: unknown, format: unknown): string {
  refuseFormat(format);
  return checked(scalars.string, text, 'The text of a date or time');
}

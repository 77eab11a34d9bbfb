// A QDateTime in a stream: Julian day, milliseconds since midnight, and how to read them.
import { QMetaError } from '../../support/error.js';
import type { StreamReader } from './reader.js';
import type { StreamWriter } from './writer.js';

const MS_PER_DAY = 86_400_000;
const JULIAN_DAY_OF_1970 = 2_440_588;

// Qt::TimeSpec
const LOCAL_TIME = 0;
const UTC = 1;
const OFFSET_FROM_UTC = 2;

export function writeDateTime(writer: StreamWriter, date: Date): void {
  const days = Math.floor(date.getTime() / MS_PER_DAY);
  writer.int64(BigInt(days + JULIAN_DAY_OF_1970));
  writer.uint32(date.getTime() - days * MS_PER_DAY);
  writer.integer(1, UTC);
}

/** Qt's invalid date-time becomes an invalid `Date`. */
export function readDateTime(reader: StreamReader): Date {
  const days = Number(reader.int64()) - JULIAN_DAY_OF_1970;
  const time = reader.uint32();
  const spec = reader.unsigned(1);
  const clock = new Date(time < MS_PER_DAY ? days * MS_PER_DAY + time : NaN);
  if (spec === UTC) return clock;
  if (spec === OFFSET_FROM_UTC) return new Date(clock.getTime() - reader.signed(4) * 1000);
  if (spec === LOCAL_TIME) return Number.isNaN(clock.getTime()) ? clock : new Date(clock.toISOString().slice(0, -1));
  throw new QMetaError('UNKNOWN_TYPE', 'A QDateTime with a named time zone cannot be read. Send it as toUTC().');
}

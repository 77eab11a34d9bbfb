// Dates and times in a stream. Their form has changed with Qt 5.0, 5.1 and 5.2.
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { QDateTime } from '../values/date-time.js';
import { QDate } from '../values/date.js';
import { QTime } from '../values/time.js';
import type { Codec } from './codec.js';
import { Version } from './format.js';
import { corruptData, type StreamReader } from './reader.js';
import type { StreamWriter } from './writer.js';

const NULL_DAY = -(2n ** 63n);

/** Written instead of the id of a fixed-offset zone. A description of the zone follows it. */
const FIXED_ZONE = 'OffsetFromUtc';

/** By time spec, the numbers that streams had before Qt 5.2, except in 5.0. */
const OLD_SPECS = [-1, 2, 3, 4];

export const dateCodec: Codec<QDate> = {
  write(writer, date) {
    const day = date.toJulianDay();
    if (writer.format.version < Version.Qt_5_0) writer.uint32(day ?? 0);
    else writer.int64(BigInt(day ?? NULL_DAY));
  },
  read: (reader) =>
    QDate.ofDay(reader.format.version < Version.Qt_5_0 ? reader.uint32() || NaN : Number(reader.int64())),
};

export const timeCodec: Codec<QTime> = {
  write: (writer, time) => writer.uint32(time.msecs),
  read: (reader) => QTime.fromMSecsSinceStartOfDay(reader.uint32()),
};

function writeZone(writer: StreamWriter, id: string, offset: number | undefined): void {
  if (offset === undefined) return writer.string(id);
  writer.string(FIXED_ZONE);
  writer.string(id);
  writer.uint32(offset);
  writer.string(id); // its name
  writer.string(id); // its abbreviation
  writer.uint32(0); // its territory
  writer.string(id); // a comment
}

function readInZone(reader: StreamReader, date: QDate, time: QTime): QDateTime {
  const id = reader.string();
  const dateTime = new QDateTime(date, time, QDateTime.TimeZone, id === FIXED_ZONE ? reader.string() : id);
  if (id !== FIXED_ZONE) return dateTime;
  [dateTime.fixedOffset] = [reader.signed(4), reader.string(), reader.string(), reader.uint32(), reader.string()];
  return dateTime;
}

function writeDateTime(writer: StreamWriter, given: QDateTime | Date): void {
  const value = given instanceof Date ? QDateTime.fromJSDate(given) : given;
  const { version } = writer.format;
  const written = version === Version.Qt_5_0 && value.isValid() ? value.toUTC() : value;
  const spec = value.timeSpec();
  dateCodec.write(writer, written.date());
  timeCodec.write(writer, written.time());
  writer.integer(1, version >= Version.Qt_5_2 || version === Version.Qt_5_0 ? spec : OLD_SPECS[spec]!);
  if (version < Version.Qt_5_2) return;
  if (spec === QDateTime.OffsetFromUTC) writer.uint32(value.offsetFromUtc());
  if (spec === QDateTime.TimeZone) writeZone(writer, value.timeZone()!, value.fixedOffset);
}

function readDateTime(reader: StreamReader): QDateTime {
  const [date, time, spec] = [dateCodec.read(reader), timeCodec.read(reader), reader.signed(1)];
  const { version } = reader.format;
  if (version < Version.Qt_5_2) {
    // These versions store no offset or zone: a time with an offset is read as UTC, and one in a zone as local time.
    const oldSpec = version === Version.Qt_5_0 ? spec : OLD_SPECS.indexOf(spec);
    const utc = new QDateTime(date, time, QDateTime.UTC);
    if (oldSpec === QDateTime.UTC || oldSpec === QDateTime.OffsetFromUTC) return utc;
    return version === Version.Qt_5_0 && utc.isValid() ? utc.toLocalTime() : new QDateTime(date, time);
  }
  if (spec === QDateTime.LocalTime || spec === QDateTime.UTC) return new QDateTime(date, time, spec);
  if (spec === QDateTime.OffsetFromUTC) return new QDateTime(date, time, spec, reader.signed(4));
  if (spec === QDateTime.TimeZone) return readInZone(reader, date, time);
  throw corruptData(`a QDateTime has the unknown time spec ${spec}`);
}

export const dateTimeCodec: Codec<QDateTime> = { write: writeDateTime, read: readDateTime };

/** Qt's invalid date-time becomes an invalid `Date`. */
export const nativeDateCodec: Codec<QDateTime | Date> = {
  write: writeDateTime,
  read(reader) {
    const value = readDateTime(reader);
    if (reader.isExact) return value;
    if (value.isValid() || !value.date().isValid()) return value.toJSDate();
    throw new QMetaError('UNKNOWN_TYPE', `A QDateTime is in the unknown time zone ${describeValue(value.timeZone())}.`);
  },
};

import { QDataStream, QDate, QDateTime, QTime, QVariant, t } from 'qmeta';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { failure } from '../behaviour/fixtures.js';

beforeAll(() => void vi.stubEnv('TZ', 'America/New_York'));
afterAll(() => void vi.unstubAllEnvs());

const HOUR = 3_600_000;

describe.each([
  ['local time', 1730611800000, [], -4],
  ['Berlin', 1729989000000, [QDateTime.TimeZone, 'Europe/Berlin'], 2],
])('the hour that the clocks repeat, in %s', (_, instant, clock, hours) => {
  const at = (msecs) => QDateTime.fromMSecsSinceEpoch(msecs, ...clock);

  test('is two instants that show the same time', () => {
    const [first, second] = [at(instant), at(instant + HOUR)];
    expect(first.time()).toEqual(second.time());
    expect([first.offsetFromUtc(), second.offsetFromUtc()]).toEqual([hours * 3600, (hours - 1) * 3600]);
    expect([first.equals(second), QVariant.compare(new QVariant(first), new QVariant(second))]).toEqual([false, -1]);
    expect([first.addSecs(3600), second.addMSecs(-HOUR)]).toEqual([second, first]);
    expect(new QDateTime(first.date(), first.time(), ...clock)).toEqual(second);
  });

  test('loses no instant', () => {
    for (let msecs = instant - 2 * HOUR; msecs < instant + 3 * HOUR; msecs += HOUR / 4) {
      const forms = [at(msecs), at(msecs).toLocalTime().toUTC(), QDateTime.fromString(at(msecs).toJSON())];
      expect(forms.map((one) => one.toMSecsSinceEpoch())).toEqual([msecs, msecs, msecs]);
    }
  });
});

test('Qt_5_0 keeps the instant of a local time', () => {
  for (const hex of ['00000010000000000000258bca01650e4000', '00000010000000000000258bca012e1fc000']) {
    const variant = new QDataStream(Buffer.from(hex, 'hex')).setVersion(QDataStream.Qt_5_0).read(QVariant);
    const output = new QDataStream().setVersion(QDataStream.Qt_5_0).write(t.variant, variant);
    expect(Buffer.from(output.data()).toString('hex')).toBe(hex);
  }
});

test('a local offset keeps its seconds', () => {
  expect(new QDateTime(new QDate(1850, 7, 1), new QTime(12, 0)).offsetFromUtc()).toBe(-17762);
});

test("the case of a zone's id counts", () => {
  const isValid = (zone) => new QDateTime(new QDate(2024, 1, 1), new QTime(0, 0), QDateTime.TimeZone, zone).isValid();
  const right = [...Intl.supportedValuesOf('timeZone'), 'Asia/Kolkata', 'US/Eastern', 'Etc/GMT+1', 'NZ-CHAT', 'utc'];
  expect(right.filter((zone) => !isValid(zone))).toEqual([]);
  expect(['europe/berlin', 'Europe/BERLIN', 'asia/kolkata', 'US/EASTERN', '+01:00'].filter(isValid)).toEqual([]);
});

test('counts are whole numbers or bigints', () => {
  const day = new QDate(2020, 1, 1);
  expect(QDate.fromJulianDay(2458849n).addDays(1n)).toEqual(day);
  expect(QDateTime.fromMSecsSinceEpoch(0n, QDateTime.OffsetFromUTC, 3600).toString()).toBe(
    '1970-01-01T01:00:00.000+01:00',
  );
  for (const wrong of ['1', 1.5]) {
    expect(() => day.addDays(wrong)).toThrow(failure('TYPE_MISMATCH', 'days'));
    expect(() => QTime.fromMSecsSinceStartOfDay(wrong)).toThrow(failure('TYPE_MISMATCH'));
  }
});

test.each([QDate, QTime, QDateTime])('%o refuses a format', (Class) => {
  expect(() => new Class().toString('yyyy')).toThrow(failure('NOT_SUPPORTED', 'yyyy'));
  expect(() => Class.fromString('2024', 'yyyy')).toThrow(failure('NOT_SUPPORTED', 'yyyy'));
  expect([''].map((text, i) => Class.fromString(text, i))).toEqual([new Class()]);
});

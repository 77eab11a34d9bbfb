import { QMetaEnum, QMetaObject, QMetaType, QVersionNumber, defineMetatype, t } from 'qmeta';
import { expect, test } from 'vitest';
import { readValue, readVariant, writeValue } from '../../src/types/stream/codec.js';
import { StreamReader } from '../../src/types/stream/reader.js';
import { StreamWriter } from '../../src/types/stream/writer.js';
import { vectors } from '../helpers/vectors.js';

function expectAnswers(cases, answer) {
  expect(cases.length).toBeGreaterThan(20);
  const wrong = cases
    .map((one) => ({ ...one, ours: answer(one) ?? null }))
    .filter(({ ours, result }) => JSON.stringify(ours) !== JSON.stringify(result));
  expect(wrong).toEqual([]);
}

test('signatures', () => {
  expectAnswers(vectors('signature'), ({ op, arg, signal, method }) => QMetaObject[op](arg ?? signal, method));
});

test('enums', () => {
  const cases = vectors('metaenum');
  const enums = new Map();
  for (const { enum: name, enumName, scope, isFlag, isScoped, keys } of cases.filter(({ op }) => op === 'define')) {
    enums.set(
      name,
      QMetaEnum.fromType(
        t[isFlag ? 'flags' : 'enum'](Object.fromEntries(keys), { name, enumName, scope, scoped: isScoped }),
      ),
    );
  }
  expectAnswers(
    cases.filter(({ op }) => op !== 'define'),
    ({ op, enum: name, arg }) => enums.get(name)[op](arg),
  );
});

test('versions', () => {
  expectAnswers(vectors('version'), ({ op, arg, a, b }) => {
    const [x, y] = [a ?? arg, b].map((segments) => (Array.isArray(segments) ? new QVersionNumber(segments) : segments));
    const result = Object.hasOwn(QVersionNumber, op) ? QVersionNumber[op](x, y) : x[op](y);
    return result instanceof QVersionNumber ? result.segments() : result;
  });
});

test('the ids of the types in t', () => {
  const cases = vectors('metatype').filter(({ op, name }) => op === 'type' && QMetaType.fromName(name).isValid());
  expectAnswers(
    cases.map(({ name, id }) => ({ name, result: id })),
    ({ name }) => QMetaType.fromName(name).id(),
  );
});

const BusinessCard = defineMetatype(class {}, {
  name: 'BusinessCard',
  properties: { name: t.string, age: t.int, phones: t.list(t.string) },
});
const Priority = t.enum({ Low: 0, Normal: 1, High: 2, Urgent: 3 }, { name: 'Priority', scope: 'Task' });
const same = (value) => value;
const real = (value) => ({ nan: NaN, inf: Infinity, '-inf': -Infinity, '-0': -0 })[value] ?? value;
const bytes = (hex) => new Uint8Array(Buffer.from(hex, 'hex'));

/** For each Qt type that has a native value here: its token, and that value from the vector's JSON. */
const streamed = {
  ...Object.fromEntries(
    ['bool', 'int', 'uint', 'short', 'ushort', 'char', 'uchar'].map((name) => [name, [t[name], same]]),
  ),
  qlonglong: [t.int64, BigInt],
  qulonglong: [t.uint64, BigInt],
  double: [t.double, real],
  float: [t.float, real],
  QString: [t.string, same],
  QByteArray: [t.bytes, bytes],
  QStringList: [t.list(t.string), same],
  QByteArrayList: [t.list(t.bytes), (list) => list.map(bytes)],
  'QList<int>': [t.list(t.int), same],
  'QSet<int>': [t.set(t.int), (list) => new Set(list)],
  'QMap<QString,int>': [t.map(t.string, t.int), (object) => new Map(Object.entries(object).reverse())],
  'Task::Priority': [Priority, same],
  BusinessCard: [QMetaType.fromName('BusinessCard'), (fields) => Object.assign(new BusinessCard(), fields)],
  QDateTime: [
    t.dateTime,
    ({ date, time, timeSpec, offsetFromUtc = 0 }) => {
      const parts = [date.year, date.month - 1, date.day, time.hour, time.minute, time.second, time.msec];
      return timeSpec === 'LocalTime' ? new Date(...parts) : new Date(Date.UTC(...parts) - offsetFromUtc * 1000);
    },
  ],
};

test("the wire's stream format, bare and in a QVariant", () => {
  // Native values have no null string, and the Date constructor takes early years for another century's.
  const isNative = ({ type, value }) =>
    type in streamed && !JSON.stringify(value).includes('null') && !(value.date?.year < 100);
  const cases = vectors('datastream').filter(
    ({ version, littleEndian, value, readsAs }) =>
      version === 20 && littleEndian && value && !readsAs && !value.isNull && isNative(value),
  );
  expect(cases.length).toBeGreaterThan(40);
  for (const { variant, value: typed, hex, readOnly } of cases) {
    const [type, toNative] = streamed[typed.type];
    const value = toNative(typed.value);
    const reader = new StreamReader(bytes(hex), new Map([['Task::Priority', Priority]]));
    expect([variant ? readVariant(reader).value : readValue(reader, type), reader.remaining], hex).toEqual([value, 0]);
    if (readOnly || (typed.value.timeSpec ?? 'UTC') !== 'UTC') continue;
    const writer = new StreamWriter();
    writeValue(writer, type, value, 'value', variant ? 'variant' : undefined);
    expect(Buffer.from(writer.bytes()).toString('hex')).toBe(hex);
  }
});

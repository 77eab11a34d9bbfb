import fc from 'fast-check';
import {
  metatype,
  property,
  QCborValue,
  QDataStream,
  QDateTime,
  QJsonArray,
  QMetaError,
  QMetaType,
  qRegisterMetaType,
  QVariant,
  t,
} from 'qmeta';
import { describe, expect, test } from 'vitest';
import { TypeBuilder } from '../../src/types/stream/type-description.js';
import { failure } from '../behaviour/fixtures.js';
import { bundleForBrowser, useBrowser } from '../helpers/browser.js';
import { CHROMIUM, describeWith } from '../helpers/system.js';
import { anyValue } from './arbitraries.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const hexOf = (stream: QDataStream) => Buffer.from(stream.data()).toString('hex');
const encode = (value) => new QDataStream().write(t.variant, value).data();
const decode = (bytes) => new QDataStream(bytes).read(t.variant);

describe('seeded', () => {
  const settings = fc.tuple(fc.integer({ min: 19, max: 23 }), fc.nat(1));

  test('any value comes back as it went, and its variant is written again byte for byte', () => {
    const property = fc.property(anyValue, settings, (value, [version, order]) => {
      const open = (bytes?) => new QDataStream(bytes).setVersion(version).setByteOrder(order);
      const bytes = open().write(t.variant, value).data();
      expect(open(bytes).read(t.variant)).toEqual(value);
      expect(open().write(QVariant, open(bytes).read(QVariant)).data()).toEqual(bytes);
    });
    fc.assert(property, { seed: 2, numRuns: 1500 });
  });

  test('cut data is always refused, and changed data is read or refused with our own error', () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.property(anyValue, edits, (value, changes) => {
      const bytes = encode(value);
      expect(() => decode(bytes.subarray(0, changes[0][0] % bytes.length))).toThrow(failure('READ_PAST_END'));
      for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
      try {
        const variant = new QDataStream(bytes).read(QVariant);
        [variant.value(), variant.toString(), variant.equals(variant), JSON.stringify(variant), encode(variant)].join();
      } catch (error) {
        if (!(error instanceof QMetaError)) throw error;
      }
    });
    fc.assert(property, { seed: 3, numRuns: 4000 });
  });

  test('transactions give the same values wherever the input is cut', () => {
    const property = fc.property(
      fc.array(anyValue, { maxLength: 5 }),
      fc.integer({ min: 1, max: 40 }),
      (values, size) => {
        const output = new QDataStream();
        values.forEach((value, i) => output.write(t.int, i).write(t.variant, value));
        const [bytes, input, received] = [output.data(), new QDataStream(), []];
        for (let at = 0; at < bytes.length; at += size) {
          input.addData(bytes.subarray(at, at + size));
          for (;;) {
            input.startTransaction();
            const [index, value] = [input.read(t.int), input.read(t.variant)];
            if (!input.commitTransaction()) break;
            received[index] = value;
          }
        }
        expect([received, input.atEnd()]).toEqual([values, true]);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 200 });
  });
});

describe('bad bytes', () => {
  test.each([
    ['a list', '00000009 00 7fffffff', 'claims 2147483647 items'],
    ['a string', '0000000a 00 7ffffffe 6100', '2147483646 bytes are needed'],
    ['bits', '0000000d 00 7fffffffffffffff 00', 'bytes are needed'],
  ])('%s that claims more than is there is refused', (_, bytes, message) => {
    expect(() => decode(hex(bytes))).toThrow(failure('READ_PAST_END', message));
  });

  test('from Qt 6.7 on, a size can take 64 bits', () => {
    const stream = (bytes: string) => new QDataStream(hex(bytes)).setVersion(QDataStream.Qt_6_7);
    expect(stream('fffffffe 0000000000000002 0061').read(t.string)).toBe('a');
    expect(() => stream('fffffffe 0000010000000000').read(t.bytes)).toThrow(failure('READ_PAST_END', '1099511627776'));
  });

  test.each([
    ['lists', '00000009 00 00000001'.repeat(200)],
    ['variants', '00000029 00'.repeat(200)],
    ['pairs', '0000003a 00'.repeat(200)],
    ['JSON', `0000002f 00 000000c8 ${'5b'.repeat(200)}`],
    ['CBOR arrays', `00000035 00 000000c8 ${'81'.repeat(200)}`],
    ['CBOR tags', `00000035 00 000000c8 ${'c1'.repeat(200)}`],
  ])('%s may nest only so deep', (_, bytes) => {
    expect(() => decode(hex(bytes))).toThrow(failure('LIMIT_EXCEEDED', '128'));
  });

  test('a CBOR item that is cut short inside whole data is corrupt, so that a transaction does not wait for ever', () => {
    const stream = new QDataStream(hex('00000005 9a7fffffff'));
    stream.startTransaction();
    expect(() => stream.read(QCborValue)).toThrow(failure('CORRUPT_DATA'));
    expect([stream.commitTransaction(), stream.status()]).toEqual([false, QDataStream.ReadCorruptData]);
  });

  test('structures that take no bytes cannot multiply without bound', () => {
    const struct = (i) => ({ kind: 'struct', name: `S${i}` });
    const fields = (i) => (i === 0 ? [] : ['a', 'b'].map((name) => ({ name, type: struct(i - 1) })));
    const types = new TypeBuilder(Array.from({ length: 60 }, (_, i) => ({ name: `S${i}`, fields: fields(i) })));
    expect(() => new QDataStream().read(types.build(struct(59)))).toThrow(failure('LIMIT_EXCEEDED', 'structures'));
    expect(new QDataStream(hex('00000002')).read(t.list(types.build(struct(0))))).toEqual([{}, {}]);
  });

  test('__proto__ is a key like any other', () => {
    const given = JSON.parse('{"__proto__":{"admin":true}}');
    const objects = [
      decode(encode(given)),
      new QVariant(given).value(),
      decode(encode(new QJsonArray([given]))).toVariant()[0],
    ];
    for (const object of objects) expect([Object.keys(object), object.admin]).toEqual([['__proto__'], undefined]);
  });

  test('an unknown id is an error, though as in Qt not a status', () => {
    const stream = new QDataStream(hex('000003e7 00 00000000'));
    expect(() => stream.read(t.variant)).toThrow(failure('UNKNOWN_TYPE', '999'));
    expect([stream.status(), stream.bytesAvailable()]).toEqual([QDataStream.Ok, 9]);
  });
});

describe('a failure loses nothing', () => {
  test('a read can be tried again once more data is there', () => {
    const stream = new QDataStream(hex('00000004 0061'));
    expect(() => stream.read(t.string)).toThrow(failure('READ_PAST_END'));
    expect(() => stream.read(t.uchar)).toThrow(failure('READ_PAST_END'));
    expect(stream.status()).toBe(QDataStream.ReadPastEnd);
    stream.addData(hex('0062'));
    expect(stream.read(t.string)).toBe('ab');
  });

  test('a write leaves no half value behind', () => {
    const stream = new QDataStream().write(t.uchar, 7);
    const cyclic = [];
    cyclic.push(cyclic);
    expect(() => stream.write(t.variant, cyclic)).toThrow(failure('LIMIT_EXCEEDED', 'cyclic'));
    expect(() => stream.write(t.list(t.int), [1, 2.5])).toThrow(failure('TYPE_MISMATCH', '[1]'));
    expect(() => stream.write(t.variant, [1, new QVariant(new QMetaType(QMetaType.QFont))])).toThrow(
      failure('NOT_SERIALIZABLE', 'QFont'),
    );
    expect(hexOf(stream.write(t.list(t.uchar), [8]))).toBe('070000000108');
  });

  test('the outermost transaction decides', () => {
    const stream = new QDataStream(hex('0102'));
    stream.startTransaction();
    stream.skipRawData(1);
    stream.startTransaction();
    stream.rollbackTransaction();
    expect([stream.bytesAvailable(), stream.commitTransaction(), stream.bytesAvailable()]).toEqual([1, false, 2]);
    stream.startTransaction();
    stream.readRawData(1);
    stream.abortTransaction();
    expect([stream.status(), stream.bytesAvailable()]).toEqual([QDataStream.ReadCorruptData, 1]);
    expect(() => stream.commitTransaction()).toThrow(failure('INVALID_ARGUMENT', 'startTransaction'));
  });
});

test('settings are checked', () => {
  expect(() => new QDataStream().setVersion(11)).toThrow(failure('OUT_OF_RANGE', 'Qt_4_8'));
  expect(() => new QDataStream().setByteOrder('little')).toThrow(failure('TYPE_MISMATCH', 'byte order'));
  expect(() => new QDataStream('abc')).toThrow(failure('TYPE_MISMATCH', 'Uint8Array'));
  expect(() => new QDataStream().write(5)).toThrow(failure('INVALID_ARGUMENT', 'as a type'));
});

test('a Date is the instant, and a QDateTime keeps the offset', () => {
  const noon = QDateTime.fromString('2024-02-29T12:00+05:30');
  const stream = new QDataStream().write(QDateTime, noon).write(QDateTime, noon);
  expect([stream.read(t.dateTime), stream.read(QDateTime)]).toEqual([new Date('2024-02-29T06:30Z'), noon]);
});

test('a QMap is written in the order of its keys, whatever their type', () => {
  const dates = new Map([2, 1].map((day) => [new Date(day), day]));
  const type = t.map(t.dateTime, t.int);
  expect([...new QDataStream().write(type, dates).read(type).values()]).toEqual([1, 2]);
});

describe('operators of its own', () => {
  @metatype('Reading')
  class Reading {
    @property(t.double) value = 0;
  }
  qRegisterMetaType(Reading, {
    save: (stream, { value }) =>
      stream.write(t.uchar, 1).setFloatingPointPrecision(QDataStream.SinglePrecision).write(t.float, value),
    load(stream) {
      if (stream.read(t.uchar) !== 1) stream.setStatus(QDataStream.ReadCorruptData);
      return Object.assign(new Reading(), {
        value: stream.setFloatingPointPrecision(QDataStream.SinglePrecision).read(t.float),
      });
    },
  });
  const reading = Object.assign(new Reading(), { value: 1.5 });

  test('replace the fields of a @metatype, and their settings end with them', () => {
    const stream = new QDataStream().write(t.list(Reading), [reading]).write(t.double, 2);
    expect(hexOf(stream)).toBe('00000001013fc000004000000000000000');
    expect([stream.read(t.list(Reading)), stream.read(t.double)]).toEqual([[reading], 2]);
    expect(new QDataStream(encode(reading)).read(QVariant).value()).toStrictEqual(reading);
  });

  test('can refuse what they read, and take part in transactions', () => {
    expect(() => new QDataStream(hex('02 3fc00000')).read(Reading)).toThrow(failure('CORRUPT_DATA'));
    const stream = new QDataStream(hex('01 3fc0'));
    stream.startTransaction();
    QMetaType.fromType(Reading).load(stream);
    expect([stream.commitTransaction(), stream.bytesAvailable()]).toEqual([false, 3]);
  });

  test('give a type that needs a GUI toolkit a reader', () => {
    const bytes = hex('0000100d 00 00000001 4059000000000000');
    expect(() => decode(bytes)).toThrow(failure('UNKNOWN_TYPE', 'QTextLength'));
    class Length {
      constructor(
        readonly kind = 0,
        readonly size = 0,
      ) {}
    }
    const id = qRegisterMetaType(Length, {
      name: 'QTextLength',
      save: (stream, { kind, size }) => stream.write(t.int, kind).write(t.double, size),
      load: (stream) => new Length(stream.read(t.int), stream.read(t.double)),
    });
    expect([id, decode(bytes)]).toStrictEqual([QMetaType.QTextLength, new Length(1, 100)]);
    expect(Buffer.from(encode(new Length(1, 100)))).toEqual(bytes);
    QMetaType.unregisterMetaType(Length);
    expect(() => decode(bytes)).toThrow(failure('UNKNOWN_TYPE', 'QTextLength'));
  });
});

describeWith('in a browser', CHROMIUM, () => {
  const browser = useBrowser();

  test('the bytes are the same', async () => {
    const value =
      "[1n, 'é', new QColor('teal'), new QUrl('http://bücher.de/a b'), new QCborValue({ a: 1.5 }), new Date(5)]";
    const source = `import { QCborValue, QColor, QDataStream, QUrl, QUuid, QVariant, t } from 'qmeta';
      const stream = new QDataStream().write(t.variant, ${value});
      export const result = [[...stream.data()], stream.read(QVariant).toStringList(), QUuid.createUuid().variant()];`;
    const script = `${bundleForBrowser(source)}; app.result`;
    const [bytes, texts, variant] = await (await browser().newPage()).evaluate<[number[], string[], number]>(script);
    expect(new QDataStream(new Uint8Array(bytes)).read(QVariant).toStringList()).toEqual(texts);
    expect([texts, variant]).toEqual([
      ['1', 'é', '#008080', 'http://bücher.de/a b', '', '1970-01-01T00:00:00.005Z'],
      2,
    ]);
  });
});

test('any typed array is written as a list', () => {
  for (const Class of [Uint8Array, Int16Array, Float64Array])
    expect(new QDataStream().write(t.list(t.int), Class.of(1, 2)).read(t.list(t.int))).toEqual([1, 2]);
});

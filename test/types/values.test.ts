import fc from 'fast-check';
import { inspect } from 'node:util';
import * as q from 'qmeta';
import { metaObjectOf, observe, property, QObject } from 'qmeta';
import { describe, expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';
import { qtValue } from './arbitraries.js';

const {
  QBitArray,
  QCborValue,
  QColor,
  QDate,
  QDateTime,
  QJsonDocument,
  QLocale,
  QPoint,
  QPointF,
  QRect,
  QSize,
  QTime,
  QUrl,
} = q;

describe('as the type of a property', () => {
  @QObject
  class Window {
    @property(QPoint) accessor position = new QPoint();
    @property(QColor) accessor color = new QColor();
    @property(QDateTime) accessor shown = new QDateTime();
    @property(QBitArray) accessor panes = new QBitArray(2);
  }
  const write = (window: Window, name: string, value: unknown) => {
    const meta = metaObjectOf(window);
    meta.property(meta.indexOfProperty(name)).write(window, value);
  };

  test('a plain form stands in, and only if it loses nothing', () => {
    const window = Object.assign(new Window(), { position: { x: 1, y: 2 }, shown: new Date(0) });
    expect(inspect(window.position)).toBe('QPoint { x: 1, y: 2 }');
    write(window, 'position', new QPointF(3, 4));
    write(window, 'color', 'teal');
    expect(JSON.stringify(window)).toBe(
      '{"position":{"x":3,"y":4},"color":"#008080","shown":"1970-01-01T00:00:00.000Z","panes":"00"}',
    );
    expect(() => write(window, 'position', new QPointF(0.5, 0))).toThrow(failure('TYPE_MISMATCH', '0.5'));
    expect(() => write(window, 'position', { x: 1, y: 2, z: 3 })).toThrow(failure('TYPE_MISMATCH', 'no z'));
    expect(() => write(window, 'color', 'tael')).toThrow(failure('TYPE_MISMATCH', 'QColor'));
    expect(() => Object.assign(window, { color: 'teal' })).toThrow(failure('TYPE_MISMATCH'));
  });

  test('only a different value notifies, be it the same instant elsewhere or bits changed in place', () => {
    const [window, names] = [new Window(), []];
    window.shown = QDateTime.fromString('2024-01-01T01:00+01:00');
    observe(window).subscribe(({ name }) => names.push(name));
    window.position = new QPoint(0, 0);
    window.shown = window.shown.toUTC();
    window.panes.setBit(1);
    q.notify(window, 'panes');
    expect(names).toEqual(['shown', 'panes']);
  });
});

test('what toJSON gives converts back', () => {
  const isInJson = (value) =>
    !/^QCbor/.test(value.constructor.name) && !/Infinity|NaN|-0\b/.test(inspect(value, { depth: 9 }));
  const property = fc.property(qtValue.filter(isInJson), (value) => {
    expect(q.QMetaType.fromType(value.constructor).accept(JSON.parse(JSON.stringify(value)), true, 0)).toEqual(value);
  });
  fc.assert(property, { seed: 8, numRuns: 600 });
});

test('constructors check their arguments', () => {
  expect(new QRect(new QPoint(1, 2), new QSize(3, 4))).toEqual(new QRect(1, 2, 3, 4));
  expect(() => new QPoint(1.5, 0)).toThrow(failure('TYPE_MISMATCH', 'QPoint.x'));
  expect(() => new QPoint(1)).toThrow(failure('INVALID_ARGUMENT', 'x, y'));
  expect(() => new QColor(256, 0, 0)).toThrow(failure('OUT_OF_RANGE', 'red'));
  expect(() => new QDateTime(new Date())).toThrow(failure('INVALID_ARGUMENT', 'fromJSDate'));
  expect(() => new q.QJsonObject({ at: new Date() })).toThrow(failure('TYPE_MISMATCH', 'Date'));
  expect(() => new QBitArray(2).testBit(2)).toThrow(failure('OUT_OF_RANGE'));
});

test("QDate agrees with Date's calendar", () => {
  const property = fc.property(fc.date({ noInvalidDate: true }), (date) => {
    const year = date.getUTCFullYear();
    const day = new QDate(year > 0 ? year : year - 1, date.getUTCMonth() + 1, date.getUTCDate());
    expect([QDateTime.fromJSDate(date).date(), day.dayOfWeek() % 7]).toEqual([day, date.getUTCDay()]);
    expect(QDateTime.fromJSDate(date).toJSDate()).toEqual(date);
  });
  fc.assert(property, { seed: 9, numRuns: 500 });
});

test('named zones follow their clock changes', () => {
  const inOslo = (month, day, hour, zone = 'Europe/Oslo') =>
    new QDateTime(new QDate(2024, month, day), new QTime(hour, 30), QDateTime.TimeZone, zone);
  expect([inOslo(3, 31, 1), inOslo(3, 31, 3), inOslo(10, 27, 3)].map((one) => one.offsetFromUtc())).toEqual([
    3600, 7200, 3600,
  ]);
  expect(inOslo(1, 1, 0, 'Mars/Olympus').isValid()).toBe(false);
});

test('the parts of a URL, a locale and a pattern', () => {
  const url = new QUrl('https://a%40b:pw@xn--fiq228c.cn:8/x%20y?q=%26 é#%41');
  expect([url.userName(), url.host(), url.port(), url.path(), url.query(), url.fragment()]).toEqual([
    'a@b',
    '中文.cn',
    8,
    '/x y',
    'q=%26 é',
    'A',
  ]);
  expect(['de', 'de-CH', 'pt_BR.UTF-8', '??'].map((name) => new QLocale(name).name())).toEqual([
    'de_DE',
    'de_CH',
    'pt_BR',
    'C',
  ]);
  expect(new q.QRegularExpression(/a.b/is).toRegExp()).toEqual(/a.b/isu);
  expect(() => new q.QRegularExpression('a++').toRegExp()).toThrow(failure('INVALID_ARGUMENT'));
});

describe('JSON text', () => {
  const text = (bytes) => Buffer.from(bytes).toString();

  test('means what it means to JSON.parse', () => {
    const property = fc.property(fc.array(fc.jsonValue()), fc.nat(1), (value, format) => {
      const written = text(QJsonDocument.fromJson(JSON.stringify(value, null, 1)).toJson(format));
      expect(JSON.parse(written)).toEqual(JSON.parse(JSON.stringify(value)));
    });
    fc.assert(property, { seed: 10, numRuns: 300 });
  });

  test('keeps 64-bit integers, and is indented as Qt indents it', () => {
    const document = QJsonDocument.fromJson('{"b":[],"a":[9007199254740993]}');
    expect(document.toVariant()).toEqual({ a: [9007199254740993n], b: [] });
    expect(text(document.toJson())).toBe('{\n    "a": [\n        9007199254740993\n    ],\n    "b": [\n    ]\n}\n');
  });

  test('reads the same with a byte order mark, CRLF or UTF-16, and names a faulty line', () => {
    const saved = '\ufeff{\r\n"é": 1\r\n}\r\n';
    const files = [saved, Buffer.from(saved), Buffer.from(saved, 'utf16le'), Buffer.from(saved, 'utf16le').swap16()];
    for (const file of files) expect(QJsonDocument.fromJson(file).toVariant()).toEqual({ é: 1 });
    expect(() => QJsonDocument.fromJson('[\n1,\n]')).toThrow(failure('CORRUPT_DATA', 'line 3'));
    expect(() => QJsonDocument.fromJson(Buffer.from('["é"]', 'latin1'))).toThrow(failure('CORRUPT_DATA', 'UTF-8'));
  });
});

test('CBOR is read in the forms that Qt does not write', () => {
  const read = (hex: string) => QCborValue.fromCbor(Buffer.from(hex, 'hex')).toVariant();
  expect(['9f01ff', 'bf616101ff', '7f61616162ff', 'f93e00', 'fa3fc00000', 'a10102'].map(read)).toEqual([
    [1],
    { a: 1 },
    'ab',
    1.5,
    1.5,
    new Map([[1, 2]]),
  ]);
  for (const damaged of ['', 'ff', '1c', '62c328', 'f818', '7f4161ff'])
    expect(() => read(damaged), damaged).toThrow(failure('CORRUPT_DATA'));
});

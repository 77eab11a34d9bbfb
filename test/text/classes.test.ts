import { inspect } from 'node:util';
import { QChar, QLocale, QMetaError, QRegularExpression } from 'qmeta';
import * as text from 'qmeta/text';
import { QByteArray, QByteArrayView, QCString, QLatin1String, QString, QStringView, Qt } from 'qmeta/text';
import { expect, onTestFinished, test, vi } from 'vitest';

const CLASSES = [QString, QStringView, QLatin1String, QByteArray, QByteArrayView, QCString];

test('they iterate, interpolate, serialise and print', () => {
  const values = CLASSES.map((Class) => new Class('é"'));
  expect(values.map((value) => `${value}`)).toEqual(Array(6).fill('é"'));
  expect(values.map((value) => [...value])).toEqual([...Array(3).fill(['é', '"']), ...Array(3).fill([195, 169, 34])]);
  expect(JSON.parse(JSON.stringify(values))).toEqual(['é"', 'é"', 'é"', [195, 169, 34], [195, 169, 34], 'é"']);
  expect([values[0], values[3], new QStringView()].map((value) => inspect(value))).toEqual([
    'QString("é\\"")',
    'QByteArray("\\xc3\\xa9\\"")',
    'QStringView(null)',
  ]);
  expect(inspect(new QByteArray(1500, 'x'))).toMatch(/x" and 500 more\)$/);
});

test('another copy of the package knows them', async () => {
  vi.resetModules();
  const other = await import('qmeta/text');
  expect(other.QString).not.toBe(QString);
  for (const Class of CLASSES) {
    const foreign = new other[Class.name]('abc');
    expect(CLASSES.filter((one) => foreign instanceof one)).toEqual([Class]);
    expect(new Class(foreign).equals(foreign)).toBe(true);
  }
  const [ours, theirs] = [new QByteArray('a'), new other.QByteArray('b')];
  ours.swap(theirs);
  const copy = new other.QByteArray(ours);
  ours.fill('x');
  expect([ours, theirs, copy].map(String)).toEqual(['x', 'a', 'b']);
});

test('a QChar and a QRegularExpression can stand for a character and a pattern', () => {
  const string = new QString('a1b22').leftJustified(6, new QChar('.'));
  expect(`${string.replace(new QRegularExpression('([[:digit:]]+)'), '<\\1>')}`).toBe('a<1>b<22>.');
});

test("a RegExp's own state plays no part, and no search sticks in a surrogate pair", () => {
  const sticky = Object.assign(/b/gy, { lastIndex: 5 });
  expect([new QString('ab').indexOf(sticky), sticky.lastIndex]).toEqual([1, 5]);
  expect(new QString('a😀').split(/(?:)/u).map(String)).toEqual(['', 'a', '😀', '']);
  expect(new QString('😀😀').count(/./u)).toBe(2);
});

// The expected text is that of Qt 6.4.2.
test.each([
  ['C', '-1234567|1234567.89|1.23457e+06|0000012345|12345|-1234567'],
  ['en_US', '-1,234,567|1,234,567.89|1.23457E+06|000012,345|12345|-1234567'],
  ['de_DE', '-1.234.567|1.234.567,89|1,23457E+06|000012.345|12345|-1234567'],
  ['hi_IN', '-12,34,567|12,34,567.89|1.23457E+06|000012,345|12345|-1234567'],
])('%%L follows the default locale %s', (name, expected) => {
  onTestFinished(() => QLocale.setDefault(QLocale.system()));
  QLocale.setDefault(new QLocale(name));
  const numbers = new QString('%L1|%L2|%L3|%L4|%L5|%1').arg(-1234567).arg(1234567.891, 0, 'f', 2).arg(1234567.891);
  expect(`${numbers.arg(12345, 10, 10, '0').arg(0x12345, 0, 16)}`).toBe(expected);
  expect(QString.localeAwareCompare('a', 'B')).toBe(name === 'C' ? 1 : -1);
});

test.each([
  ['%a|%p|%y|%5%|%', [1.5, 255], '1.500000|0xff|%y|%5%|%'],
  ["%'d %hhd %u", [1234567, 300, -1], '1,234,567 300 4294967295'],
  ['%*d|%.*f', [-5, 1, -1, 1.5], '1|1.500000'],
  ['%lc %c %.1ls %.1s|%s', [0x20ac, 0x20ac, 'éb', 'é', null], '€ ¬ é \ufffd|'],
])('asprintf(%j) is what Qt makes of it', (format, values, expected) => {
  expect(`${QString.asprintf(format, ...values)}`).toBe(expected);
});

test('a byte order mark steers fromUtf16 and fromUcs4', () => {
  expect(`${QString.fromUtf16([0xfffe, 0x6100])}${QString.fromUcs4([0xfffe0000, 0x62000000])}`).toBe('ab');
});

test.each([
  ['OUT_OF_RANGE', () => new QString('ab').at(2), 'QString.at(): the index must be from 0 to 1, not 2.'],
  ['OUT_OF_RANGE', () => new QByteArray().front(), 'QByteArray.front(): it is empty'],
  ['OUT_OF_RANGE', () => new QStringView('ab').chop(3), 'QStringView.chop()'],
  ['OUT_OF_RANGE', () => new QByteArrayView('ab').sliced(1, 2), 'QByteArrayView.sliced()'],
  ['OUT_OF_RANGE', () => new QString('ab').insert(-1, 'x'), 'QString.insert()'],
  ['OUT_OF_RANGE', () => new QString('ab').indexOf('a', -3), 'QString.indexOf()'],
  ['OUT_OF_RANGE', () => new QString('1').toInt(1), 'base'],
  ['OUT_OF_RANGE', () => new QByteArray().append(256), 'from -128 to 255'],
  ['OUT_OF_RANGE', () => QString.asprintf('%d', 2 ** 40), 'without ll'],
  ['TYPE_MISMATCH', () => new QString(5), 'QString.number()'],
  ['TYPE_MISMATCH', () => new QString('a').contains('a', true), 'Qt.CaseSensitive'],
  ['TYPE_MISMATCH', () => new QByteArray(new Uint16Array(1)), 'Uint16Array'],
  ['TYPE_MISMATCH', () => QString.number(1.5, 16), 'whole number'],
  ['INVALID_ARGUMENT', () => new QLatin1String('a€'), 'position 1'],
  ['INVALID_ARGUMENT', () => QByteArray.fromPercentEncoding('a%zz'), 'position 1'],
  ['INVALID_ARGUMENT', () => QString.asprintf('%d %d', 1), 'value number 2'],
  ['INVALID_ARGUMENT', () => new QString('a').contains(/a/, Qt.CaseInsensitive), 'overload'],
  ['LIMIT_EXCEEDED', () => new QString('ab').repeated(2 ** 40), 'QString.repeated()'],
  ['LIMIT_EXCEEDED', () => new QByteArray().resize(2 ** 31), 'QByteArray.resize()'],
  ['LIMIT_EXCEEDED', () => QString.asprintf('%9999999999d', 1), 'QString.asprintf()'],
  ['LIMIT_EXCEEDED', () => new QString(2 ** 28, 'a').append(new QString(2 ** 28, 'a')), 'QString.append()'],
])('%s from %s', (code, misuse, message) => {
  expect(misuse).toThrow(expect.objectContaining({ code, message: expect.stringContaining(message) }));
});

test('whatever a member is given, it throws only QMetaErrors, and a call that throws changes nothing', () => {
  const odd = [
    undefined,
    null,
    NaN,
    -1,
    1,
    1.5,
    2 ** 40,
    1n,
    '',
    'f',
    true,
    /a/,
    {},
    [{}],
    Symbol(),
    Object.create(null),
  ];
  const lists = odd.flatMap((a) =>
    odd.flatMap((b) => [
      [a, b],
      [1, a, b],
      ['f', a, b],
    ]),
  );
  // What each class inherits for the use of its subclasses.
  const isInternal =
    /^(constructor|adopt|derive|shorten|where|itemAt|argument|checkedIndex|(big|small)Integer|folds|within|clampedCount|part|partOrCopy|rangesOf|made|mapped|splice|replaceMatches|(backwardS|s)earchStart|unsigned|position|search|justify|terminateAt|alphabet|isView)$/;
  const namesOf = (object) =>
    object === Object.prototype
      ? []
      : [...Object.getOwnPropertyNames(object), ...namesOf(Object.getPrototypeOf(object))];
  const calls = CLASSES.flatMap((Class) => [
    [Class, 'new', (_, args) => new Class(...args)],
    ...Object.getOwnPropertyNames(Class)
      .filter((name) => typeof Class[name] === 'function')
      .map((name) => [Class, name, (_, args) => Class[name](...args)]),
    ...namesOf(Class.prototype).map((name) => [Class, name, (self, args) => self[name](...args)]),
  ]);
  for (const name of Object.keys(text).filter((key) => key.startsWith('qstr')))
    calls.push([QCString, name, (_, args) => text[name](...args)]);

  // Most of these calls throw, and stack traces would take most of the time.
  const { stackTraceLimit } = Error;
  onTestFinished(() => void (Error.stackTraceLimit = stackTraceLimit));
  Error.stackTraceLimit = 0;
  const faults = new Set();
  for (const [Class, name, call] of calls.filter(([, member]) => !isInternal.test(member))) {
    for (const args of lists) {
      const self = new Class('a%1f');
      try {
        call(self, args);
      } catch (error) {
        if (!(error instanceof QMetaError) || `${self}` !== 'a%1f') faults.add(`${Class.name}.${name}: ${error}`);
      }
    }
  }
  expect([...faults]).toEqual([]);
});

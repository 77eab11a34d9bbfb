// Each row says whether Qt 6.4.2 gives null (1) or not (0) for a null receiver, an empty one, and "ab".
import { QByteArray, QByteArrayView, QLatin1String, QString, QStringView } from 'qmeta/text';
import { expect, test } from 'vitest';

const SHARED = [
  ['100', (s) => s.left(0)],
  ['100', (s) => s.right(0)],
  ['100', (s) => s.mid(0, 0)],
  ['110', (s) => s.mid(2)],
  ['111', (s) => s.mid(3)],
  ['111', (s) => s.mid(-3, 1)],
  ['101', (s) => s.mid(-1, 1)],
  ['100', (s) => s.trimmed()],
  ['100', (s) => (s.chop(s.size()), s)],
  ['100', (s) => (s.truncate(0), s)],
];

const OWNERS = [
  ['000', (s) => s.first(0)],
  ['000', (s) => s.sliced(0)],
  ['000', (s) => (s.chop(1), s)],
  ['000', (s) => (s.resize(0), s)],
  ['111', (s) => (s.clear(), s)],
  ['100', (s) => s.append(new s.constructor())],
  ['100', (s) => s.prepend('')],
  ['100', (s) => s.insert(0, '')],
  ['100', (s) => s.remove(0, 5)],
  ['100', (s) => s.replace('ab', '')],
  ['100', (s) => s.replace('', '')],
  ['000', (s) => s.fill('a', 0)],
  ['101', (s) => s.repeated(0)],
  ['100', (s) => s.repeated(2)],
  ['100', (s) => s.simplified()],
  ['100', (s) => s.toUpper()],
  ['100', (s) => s.leftJustified(0, ' ', true)],
];

const STRINGS = [
  ['000', (s) => s.append('')],
  ['000', (s) => s.replace(0, 5, '')],
  ['000', (s) => s.split(',')[0]],
  ['100', (s) => s.toUtf8()],
  ['100', (s) => s.toLatin1()],
  ['000', (s) => s.toHtmlEscaped()],
  ['100', (s) => s.normalized(QString.NormalizationForm_C)],
  ['110', (s) => s.section(',', 0)],
  ['111', (s) => s.section(/a/, 0, 0)],
  ['000', (s) => s.arg('x')],
  ['100', (s) => new QStringView(s)],
];

const BYTES = [
  ['100', (s) => s.append('')],
  ['100', (s) => s.replace(0, 5, '')],
  ['100', (s) => s.split(',')[0]],
  ['000', (s) => (s.reserve(0), s)],
  ['100', (s) => (s.squeeze(), s)],
  ['110', (s) => s.toHex()],
  ['000', (s) => s.toBase64()],
  ['000', (s) => QByteArray.fromHex(s)],
  ['000', (s) => QByteArray.fromBase64(s)],
  ['111', () => QByteArray.fromBase64('*', QByteArray.AbortOnBase64DecodingErrors)],
  ['100', (s) => s.toPercentEncoding()],
  ['100', (s) => s.percentDecoded()],
  ['100', (s) => QString.fromUtf8(s)],
  ['100', (s) => new QString(s)],
  ['100', (s) => new QByteArrayView(s).toByteArray()],
];

const VIEWS = [
  ['100', (s) => s.first(0)],
  ['100', (s) => s.sliced(0)],
  ['100', (s) => s.chopped(s.size())],
];

test.each([
  ['QString', QString, [...OWNERS, ...STRINGS]],
  ['QByteArray', QByteArray, [...OWNERS, ...BYTES]],
  ['QStringView', QStringView, VIEWS],
  ['QLatin1String', QLatin1String, VIEWS],
  ['QByteArrayView', QByteArrayView, VIEWS],
])('%s gives null where Qt does', (_, Class, rows) => {
  for (const [expected, operation] of [...SHARED, ...rows]) {
    const results = [null, '', 'ab'].map((content) => Number(operation(new Class(content)).isNull()));
    expect(results.join(''), String(operation)).toBe(expected);
  }
});

test('null equals empty, but a null string does not start with the empty one', () => {
  expect([new QString().equals(''), new QByteArray().equals('')]).toEqual([true, true]);
  expect([new QString().startsWith(''), new QString().endsWith('')]).toEqual([false, false]);
  expect([new QString().startsWith(new QString()), new QByteArray().startsWith('')]).toEqual([true, true]);
});

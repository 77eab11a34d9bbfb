import {
  metaObjectOf,
  QDataStream,
  QMetaType,
  QObject,
  qRegisterMetaType,
  QVariant,
  QVariantPair,
  slot,
  t,
} from 'qmeta';
import { expect, test } from 'vitest';

const strings = t.list(t.string);

// As Qt 6.4.2 streams them, at Qt_6_0 and at Qt_5_15.
test.each([
  ['QList<QMap<QString,QVariant>>', 'QList<QVariantMap>', t.list(t.map(t.string, t.variant))],
  ['QList<QHash<QString,QVariant>>', 'QList<QVariantHash>', t.list(t.hash(t.string, t.variant))],
  ['QList<QList<QVariant>>', 'QList<QVariantList>', t.list(t.list(t.variant))],
  ['QList<QList<QByteArray>>', 'QList<QByteArrayList>', t.list(t.list(t.bytes))],
  ['QList<std::pair<QVariant,QVariant>>', 'QList<QVariantPair>', t.list(QVariantPair)],
  ['QMap<QString,QList<QString>>', 'QMap<QString,QStringList>', t.map(t.string, strings)],
  ['QSet<QList<QString>>', 'QSet<QStringList>', t.set(strings)],
  ['QList<QList<QList<QString>>>', 'QList<QList<QList<QString>>>', t.list(t.list(strings))],
])('%s has the names that Qt gives it', (name, olderName, type) => {
  for (const [version, spelt] of [
    [QDataStream.Qt_6_0, name],
    [QDataStream.Qt_5_15, olderName],
  ]) {
    const stream = new QDataStream().setVersion(version).write(t.variant, new QVariant(type, type.create()));
    expect(Buffer.from(stream.data().subarray(9, -5)).toString()).toBe(spelt);
    expect([stream.read(QVariant).typeName(), QMetaType.fromName(spelt).id()]).toEqual([name, type.id()]);
  }
});

test('a signature is found by either name', () => {
  @QObject
  class Table {
    @slot(t.list(strings)) fill(rows: string[][]) {
      return rows;
    }
  }
  const meta = metaObjectOf(Table);
  for (const name of ['QList<QStringList>', 'QVector<QList<QString> >'])
    expect(meta.method(meta.indexOfMethod(`fill(${name})`)).methodSignature()).toBe('fill(QList<QStringList>)');
});

test('an Int8Array holds signed chars', () => {
  expect(new QVariant(Int8Array.of(-1)).typeName()).toBe('QList<signed char>');
});

const ints = (stream, count) => Array.from({ length: count }, () => stream.read(t.int));

// The bytes are from Qt 6.4.2.
test.each([
  ['QPair<int,int>', '137374643a3a706169723c696e742c696e743e000000000100000002', (s) => ints(s, 2), [1, 2]],
  ['QMargins', '09514d617267696e730000000001000000020000000300000004', (s) => ints(s, 4), [1, 2, 3, 4]],
  [
    'QMultiMap<int, int>',
    '13514d756c74694d61703c696e742c696e743e000000000200000001000000020000000100000003',
    (s) => ints(s, s.read(t.uint) * 2),
    [1, 2, 1, 3],
  ],
  [
    'QTimeZone',
    '0a5154696d655a6f6e65000000001a004500750072006f00700065002f004200650072006c0069006e',
    (s) => s.read(t.string),
    'Europe/Berlin',
  ],
])('%s is read by a class that is registered for it', (name, hex, read, data) => {
  class Reader {}
  qRegisterMetaType(Reader, {
    name,
    save: () => {},
    load: (stream) => Object.assign(new Reader(), { data: read(stream) }),
  });
  expect(new QDataStream(Buffer.from(`0001000000000000${hex}`, 'hex')).read(t.variant).data).toEqual(data);
});

import fc from 'fast-check';
import { inspect } from 'node:util';
import {
  metatype,
  observe,
  property,
  QDate,
  QDateTime,
  QDebug,
  QMetaObject,
  QMetaType,
  QObject,
  QPoint,
  QPointF,
  QJsonValue,
  QVariant,
  qvariant_cast,
  slot,
  t,
} from 'qmeta';
import { describe, expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';
import { anyValue } from './arbitraries.js';

@metatype('Card')
class Card {
  @property(t.string) name = '';
  @property(t.int, { min: 0 }) age = 0;
}

@QObject('Animal')
class Animal {}

@QObject('Cat')
class Cat extends Animal {}

test('the type follows from the value, unless it is given', () => {
  const values = [
    true,
    1,
    1.5,
    2 ** 31,
    1n,
    2n ** 63n,
    '',
    null,
    [],
    {},
    new Map(),
    new Date(),
    new Card(),
    new Cat(),
    new Float64Array(),
  ];
  expect(values.map((value) => new QVariant(value).typeName()).join(' ')).toBe(
    'bool int double double qlonglong qulonglong QString std::nullptr_t QVariantList QVariantMap QVariantHash QDateTime Card Cat* QList<double>',
  );
  expect([new QVariant(t.ushort, 1).typeId(), QVariant.fromValue(['a'], t.list(t.string)).typeId()]).toEqual([
    QMetaType.UShort,
    QMetaType.QStringList,
  ]);
});

test('what it cannot hold is refused', () => {
  expect(() => new QVariant(t.uchar, 256)).toThrow(failure('OUT_OF_RANGE'));
  expect(() => new QVariant({ a: [() => 1] })).toThrow(failure('TYPE_MISMATCH', '["a"][0]'));
  expect(() => new QVariant(Card, { name: 'x', age: -1 })).toThrow(failure('OUT_OF_RANGE', '.age'));
  expect(() => new QVariant(5, 6)).toThrow(failure('INVALID_ARGUMENT', 'as a type'));
});

test('null and invalid', () => {
  const states = [
    new QVariant(),
    new QVariant(t.int),
    new QVariant(null),
    new QVariant(t.string, null),
    new QVariant(t.nullable(Cat), null),
  ];
  expect(states.map((variant) => [variant.isValid(), variant.isNull(), variant.value()])).toEqual([
    [false, true, undefined],
    [true, true, 0],
    [true, true, null],
    [true, false, ''],
    [true, true, null],
  ]);
});

test('it holds a copy and gives out copies', () => {
  const property = fc.property(anyValue, (value) => {
    const variant = new QVariant([value]);
    (variant.value() as unknown[]).pop();
    expect(variant.value()).toEqual([value]);
    expect(new QVariant(variant.metaType(), variant.constData())).toEqual(variant);
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
  const card = new Card();
  const variant = new QVariant(card);
  card.age = 9;
  expect(variant.value(Card)).toStrictEqual(new Card());
});

test('no conversion throws, and each gives a value of its type', () => {
  const targets = Array.from({ length: 4120 }, (_, id) => new QMetaType(id)).filter((type) =>
    type.isDefaultConstructible(),
  );
  const property = fc.property(anyValue, (value) => {
    for (const type of targets.filter(({ kind }) => kind !== 'void' && kind !== 'variant')) {
      const variant = new QVariant(value);
      const could = variant.canConvert(type);
      expect(!variant.convert(type) || could).toBe(true);
      expect(new QVariant(type, variant.constData()).typeId()).toBe(type.id());
    }
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});

test('a failed toX gives undefined where Qt has an ok flag, and otherwise a default', () => {
  const text = new QVariant('x');
  expect([text.toInt(), text.toULongLong(), text.toReal(), text.toDate(), text.toList().length, text.toMap()]).toEqual([
    undefined,
    undefined,
    undefined,
    new QDate(),
    1,
    new Map(),
  ]);
  expect([text.value(t.int), text.value(t.nullable(t.int)), text.value(Card), qvariant_cast(t.bool, text)]).toEqual([
    0,
    null,
    new Card(),
    true,
  ]);
  expect([new QVariant(2.5).toInt(), new QVariant(new QPointF(0.5, -0.5)).toPoint()]).toEqual([3, new QPoint(1, -1)]);
});

test('nested variants keep their types', () => {
  const variant = new QVariant({ b: [new QVariant(t.short, 1)], a: 2 });
  expect([...variant.toMap().keys()]).toEqual(['a', 'b']);
  expect(variant.toMap().get('b').toList()[0].typeName()).toBe('short');
  expect([variant.value(), variant.value(t.map(t.string, t.variant)).get('b')]).toEqual([{ a: 2, b: [1] }, [1]]);
  expect(variant.toHash().get('b').value(t.list(QVariant))[0].typeName()).toBe('short');
});

test('setValue, swap and clear', () => {
  const [a, b] = [new QVariant(1), new QVariant('b')];
  const copy = new QVariant(a);
  a.swap(b);
  b.setValue(2, t.uint);
  a.clear();
  expect([a, b, copy].map((variant) => inspect(variant))).toEqual([
    'QVariant(Invalid)',
    'QVariant(uint, 2)',
    'QVariant(int, 1)',
  ]);
});

test('objects are held by reference, and cast', () => {
  const [cat, animal] = [new Cat(), new Animal()];
  expect(new QVariant(Animal, cat).value(Cat)).toBe(cat);
  expect([new QVariant(animal).canConvert(Cat), new QVariant(animal).value(t.nullable(Cat))]).toEqual([true, null]);
  expect([new QVariant(cat).equals(new QVariant(t.object, cat)), new QVariant(cat).equals(new Cat())]).toEqual([
    true,
    false,
  ]);
  expect(() => new QVariant(1).value(Cat)).toThrow(failure('TYPE_MISMATCH', 't.nullable'));
});

test('enums of every kind convert by their keys', () => {
  const Text = t.enum({ On: 'on', Off: 'off' }, { name: 'Text' });
  const Wide = t.enum({ Big: 2n ** 40n }, { name: 'Wide' });
  expect(['On', 'off', 'dim'].map((text) => new QVariant(text).value(t.optional(Text)))).toEqual([
    'on',
    'off',
    undefined,
  ]);
  expect([new QVariant('Big').value(Wide), new QVariant(Wide, 2n ** 40n).toString()]).toEqual([2n ** 40n, 'Big']);
});

test('debug output and JSON', () => {
  expect(String(new QDebug().write(new Card()).write([1]).write(0.5, t.float))).toBe(
    'Card(name: "", age: 0) QList(QVariant(int, 1)) 0.5',
  );
  expect(JSON.stringify(new QVariant([1n, new QPoint(1, 2)]))).toBe('["1",{"x":1,"y":2}]');
  expect(JSON.stringify(new QVariant(new QPoint(1, 2)))).toBe('{"x":1,"y":2}');
});

describe('with objects', () => {
  @QObject
  class Sink {
    @property(t.int) accessor count = 0;
    @property(t.nullable(t.list(t.dateTime))) accessor dates: Date[] | null = null;
    @property(QVariant) accessor any = new QVariant();

    @slot(QVariant)
    typeOf(variant: QVariant) {
      return variant.typeName();
    }

    @slot(QDateTime)
    offsetOf(dateTime: QDateTime) {
      return dateTime.offsetFromUtc();
    }
  }

  test('a variant is accepted where its content would be, and nothing lossy is', () => {
    const sink = new Sink();
    Object.assign(sink, { count: new QVariant(t.short, 3), dates: new QVariant([new Date(1)]) });
    expect([sink.count, sink.dates]).toEqual([3, [new Date(1)]]);
    Object.assign(sink, { dates: new QVariant(null) });
    expect(sink.dates).toBeNull();
    expect(() => Object.assign(sink, { count: new QVariant(2.5) })).toThrow(failure('TYPE_MISMATCH', '2.5'));
    expect(QMetaObject.invokeMethod(sink, 'offsetOf', new QVariant(QDateTime.fromString('2024-01-01T00:00+01')))).toBe(
      3600,
    );
  });

  test('the class as a type keeps the type of what it is given', () => {
    const sink = new Sink();
    const seen = [];
    observe(sink, 'any').subscribe((variant) => seen.push(variant.typeName()));
    for (const variant of [new QVariant(1), new QVariant(1), new QVariant(t.uint, 1)]) sink.any = variant;
    expect([seen, QMetaObject.invokeMethod(sink, 'typeOf', 1.5)]).toEqual([[undefined, 'int', 'uint'], 'double']);
  });
});

test('beside a bool, a string counts as one', () => {
  const orders = ['007', '+5', ' 12 ', 'true', 'false', '-0', '', '0.5'].map((text) =>
    QVariant.compare(new QVariant(true), new QVariant(text)),
  );
  expect(orders).toEqual([0, 0, 0, 0, 1, 1, undefined, undefined]);
});

test('a JSON number beyond 64 bits is the integer 0', () => {
  expect(new QVariant(new QJsonValue(1e300)).toLongLong()).toBe(0n);
});

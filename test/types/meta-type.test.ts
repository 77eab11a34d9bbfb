import {
  defineMetatype,
  metaObjectOf,
  metatype,
  property,
  QDebug,
  QMetaEnum,
  QMetaType,
  QObject,
  QPoint,
  qRegisterMetaType,
  QVariant,
  t,
} from 'qmeta';
import { describe, expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';

enum Gear {
  Low,
  High,
}

@QObject({ name: 'Car', enums: { Gear }, flags: { Gears: Gear } })
class Car {}

@metatype('Sample')
class Sample {
  @property(t.bool) isSet = false;
  @property(t.double) value = 0;
  @property(t.short) unit = 0;
  @property(t.nullable(t.lazy(() => Sample))) next: unknown = null;
}

test('each constant is the id of its type', () => {
  const constants = Object.entries(Object.getPrototypeOf(QMetaType)).filter(([name]) => /^Q(?!ObjectStar)/.test(name));
  expect(constants.length).toBeGreaterThan(60);
  for (const [name, id] of constants) expect(new QMetaType(id as number).name()).toBe(name);
  const others = [QMetaType.SChar, QMetaType.Nullptr, QMetaType.Float16, QMetaType.ULong, QMetaType.UnknownType, 27];
  expect(others.map((id) => new QMetaType(id).name())).toEqual([
    'signed char',
    'std::nullptr_t',
    'qfloat16',
    'ulong',
    '',
    '',
  ]);
  expect([t.int instanceof QMetaType, new QMetaType(QMetaType.Int)]).toEqual([true, t.int]);
});

test('declared classes and enums are found by name and id', () => {
  for (const name of ['Car*', 'Sample', 'Car::Gear', 'QFlags<Car::Gears>', 'QHash<QString,QList<Sample>>']) {
    const type = new QMetaType(QMetaType.fromName(name).id());
    expect([type.name(), type.id() >= QMetaType.User, type.isRegistered()]).toEqual([name, true, true]);
  }
  expect(QMetaType.fromName('Car::Gears').id()).toBe(t.flags(Gear).id());
  expect(
    ['QList<Nothing>', 'QList<int,int>', 'QList<void>', 'QList<'].map((name) => QMetaType.fromName(name).isValid()),
  ).not.toContain(true);
});

test('meta-objects, underlying types and flags', () => {
  const [car, gear] = [QMetaType.fromType(Car), t.enum(Gear)];
  expect([car.metaObject(), gear.metaObject(), t.int.metaObject()]).toEqual([
    metaObjectOf(Car),
    metaObjectOf(Car),
    undefined,
  ]);
  expect([
    t.object.metaObject().className(),
    t
      .lazy(() => Sample)
      .metaObject()
      .className(),
  ]).toEqual(['QObject', 'Sample']);
  expect([gear.underlyingType(), t.int.underlyingType().isValid(), QMetaEnum.fromType(Gear).metaType().id()]).toEqual([
    t.int,
    false,
    gear.id(),
  ]);
  expect([car.flags() & QMetaType.PointerToQObject, gear.flags() & QMetaType.IsEnumeration]).not.toContain(0);
});

test('a @metatype is laid out as a struct', () => {
  const type = QMetaType.fromType(Sample);
  expect([type.sizeOf(), type.alignOf(), type.isOrdered(), type.compare(new Sample(), new Sample())]).toEqual([
    40,
    8,
    false,
    undefined,
  ]);
});

test('create, equals and compare', () => {
  const list = t.list(t.bytes);
  const original = [Uint8Array.of(1)];
  const copy = list.create(original);
  expect([list.equals(original, copy), copy[0] === original[0], list.compare(copy, [Uint8Array.of(2)])]).toEqual([
    true,
    false,
    -1,
  ]);
  expect([t.double.compare(NaN, 1), t.dateTime.compare(new Date(1), new Date(1))]).toEqual([undefined, 0]);
  expect(() => t.object.create()).toThrow(failure('INVALID_ARGUMENT', 'no default'));
});

describe('registration', () => {
  test('one name cannot be given to two types', () => {
    expect(() => defineMetatype(class {}, { name: 'QPoint' })).toThrow(failure('DUPLICATE_NAME'));
    expect(() => qRegisterMetaType(class {}, 'Sample')).toThrow(failure('DUPLICATE_NAME'));
    expect(() => QMetaType.registerNormalizedTypedef('qreal', t.int)).toThrow(failure('DUPLICATE_NAME'));
    const id = qRegisterMetaType(t.enum(Gear, { name: 'Shift' }));
    expect(qRegisterMetaType(t.enum(Gear, { name: 'Shift' }))).toBe(id);
    expect(() => t.enum({ Up: 1 }, { name: 'Shift' }).registerType()).toThrow(failure('DUPLICATE_NAME'));
  });

  test('a typedef names the same type, until that is unregistered', () => {
    const Old = defineMetatype(class {}, { name: 'Reloaded' });
    const id = qRegisterMetaType(Old, 'Alias');
    QMetaType.registerNormalizedTypedef('Path', t.list(QPoint));
    QMetaType.registerConverter(Old, t.int, () => 1);
    expect([QMetaType.fromName('const Alias &').id(), QMetaType.fromName('Path').name()]).toEqual([
      id,
      'QList<QPoint>',
    ]);
    QMetaType.unregisterMetaType(Old);
    expect([QMetaType.fromName('Alias').isValid(), QMetaType.isRegistered(id)]).toEqual([false, false]);
    const New = defineMetatype(class {}, { name: 'Reloaded' });
    expect([QMetaType.fromType(New).id() === id, QMetaType.canConvert(New, t.int)]).toEqual([false, false]);
    expect(() => QMetaType.unregisterMetaType(t.int)).toThrow(failure('INVALID_DECLARATION', 'built in'));
  });

  test('faulty options are named', () => {
    expect(() => qRegisterMetaType(class A {}, { sav() {} })).toThrow(
      failure('INVALID_DECLARATION', "Did you mean 'save'"),
    );
    expect(() => qRegisterMetaType(class A {}, { save() {} })).toThrow(failure('INVALID_DECLARATION', 'both'));
    expect(() => qRegisterMetaType(t.int, { debug: String })).toThrow(failure('INVALID_DECLARATION', 'debug'));
    expect(() => qRegisterMetaType(5)).toThrow(failure('INVALID_DECLARATION', 'class or a type'));
  });
});

describe('a class of its own', () => {
  class Kelvin {
    constructor(public degrees = 0) {}
  }
  qRegisterMetaType(Kelvin, {
    copy: ({ degrees }) => new Kelvin(degrees),
    compare: (a, b) => a.degrees - b.degrees,
    debug: ({ degrees }) => `${degrees} K`,
  });

  test('is copied, compared and printed by its functions', () => {
    const [cold, warm] = [new QVariant(new Kelvin(1)), new QVariant(new Kelvin(300))];
    cold.value(Kelvin).degrees = 999;
    expect([QVariant.compare(cold, warm), warm.equals(new Kelvin(300)), String(new QDebug().write(cold))]).toEqual([
      -1,
      true,
      'QVariant(Kelvin, 1 K)',
    ]);
    expect(QMetaType.fromType(Kelvin).hasRegisteredDataStreamOperators()).toBe(false);
  });

  test('converts by a registered function, which slots do not use', () => {
    QMetaType.registerConverter(t.double, Kelvin, (degrees) => (degrees < 0 ? undefined : new Kelvin(degrees)));
    expect([0.5, -0.5].map((degrees) => QMetaType.convert(t.double, degrees, Kelvin))).toEqual([
      new Kelvin(0.5),
      undefined,
    ]);
    expect([
      QMetaType.hasRegisteredConverterFunction(t.double, Kelvin),
      QMetaType.canConvert(Kelvin, t.double),
    ]).toEqual([true, false]);
    expect(() => QMetaType.registerConverter(t.double, Kelvin, () => undefined)).toThrow(failure('DUPLICATE_NAME'));
    expect(() => QMetaType.registerConverter(t.double, t.int, Math.floor)).toThrow(
      failure('DUPLICATE_NAME', 'built in'),
    );
    expect(() => QMetaType.fromType(Kelvin).create(new QVariant(0.5))).toThrow(failure('TYPE_MISMATCH'));
    expect([QMetaType.unregisterConverterFunction(t.double, Kelvin), new QVariant(0.5).canConvert(Kelvin)]).toEqual([
      true,
      false,
    ]);
  });

  test('can be changed through a registered view', () => {
    class Dial {
      constructor(readonly target?: Kelvin) {}
    }
    qRegisterMetaType(Dial);
    QMetaType.registerMutableView(Kelvin, Dial, (kelvin) => new Dial(kelvin));
    const [kelvin, variant] = [new Kelvin(1), new QVariant(new Kelvin(1))];
    QMetaType.view(Kelvin, kelvin, Dial).target.degrees = 2;
    variant.view(Dial).target.degrees = 3;
    expect([kelvin, variant.value(), QMetaType.canView(Dial, Kelvin)]).toEqual([new Kelvin(2), new Kelvin(3), false]);
    expect([QMetaType.unregisterMutableViewFunction(Kelvin, Dial), variant.view(Dial)]).toEqual([true, undefined]);
  });
});

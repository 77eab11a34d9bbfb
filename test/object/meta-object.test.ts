import {
  ConnectionType,
  QMetaEnum,
  QMetaMethod,
  QMetaObject,
  QMetaType,
  QObject,
  Signal,
  declareInterface,
  destroy,
  metaObjectOf,
  metatype,
  observe,
  property,
  qobject_cast,
  signal,
  slot,
  t,
} from 'qmeta';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Battery, captureErrors, collect, failure, nextTurn } from '../behaviour/fixtures.js';

enum Mode {
  Eco,
  Boost = 5,
}
enum Port {
  Usb = 1,
  Wall = 2,
}
const Rechargeable = declareInterface<{ charge(): void }>('org.example.Rechargeable');

@QObject({
  name: 'Pack',
  enums: { Mode },
  flags: { Ports: Port },
  interfaces: [Rechargeable],
  classInfo: { vendor: 'acme' },
})
class Pack extends Battery {
  @property(t.enum(Mode), { reset: 'resetMode', revision: 3 }) accessor mode = Mode.Boost;
  @property(t.flags(Port)) accessor ports = 0;
  @property(t.double, { min: 1, max: 9, step: 0.5, unit: 'V', label: 'Voltage', persist: true }) accessor volts = 3;
  @property(t.int, { readonly: true }) accessor cycles = 0;
  @property(t.string, { validate: z.string().trim().min(2) }) accessor owner: string;
  @signal(t.int, { names: ['slot'] }) readonly swapped = new Signal<[number]>();

  constructor(owner = 'me') {
    super();
    this.owner = owner;
  }

  resetMode() {
    this.mode = Mode.Eco;
  }
  @slot(t.enum(Mode), t.optional(t.double), { names: ['mode', 'rate'], access: 'protected', tag: 'SLOW', revision: 2 })
  charge(mode = Mode.Eco, rate = 1) {
    return [mode, rate];
  }
  @slot(t.variant, { name: 'put' }) putAnything() {
    return 'variant';
  }
  @slot(t.double, { name: 'put' }) putDouble() {
    return 'double';
  }
  @slot(t.int, { name: 'put' }) putInt() {
    return 'int';
  }
  @slot(t.int, t.int, { name: 'put' }) putTwo(a: number, b: number) {
    return a + b;
  }
}

const meta = metaObjectOf(Pack);
const propertyNamed = (name) => meta.property(meta.indexOfProperty(name));
const methodNamed = (signature) => meta.method(meta.indexOfMethod(signature));

describe('QMetaObject', () => {
  test('knows its ancestors', () => {
    const battery = meta.superClass();
    expect([
      battery === metaObjectOf(Battery),
      battery.superClass().className(),
      battery.superClass().superClass(),
    ]).toEqual([true, 'QObject', undefined]);
    expect([battery, 'QObject', 'org.example.Rechargeable', 'Other'].map((other) => meta.inherits(other))).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect([battery.inherits(meta), meta.inherits(Battery)]).toEqual([false, true]);
    expect([meta.propertyOffset(), meta.methodOffset()]).toEqual([battery.propertyCount(), battery.methodCount()]);
  });

  test('finds a signature in any spelling, and tells signals from slots', () => {
    const index = meta.indexOfMethod('put(double)');
    expect(['put( const double & )', 'put(qreal)'].map((signature) => meta.indexOfSlot(signature))).toEqual([
      index,
      index,
    ]);
    expect(methodNamed('charge(Mode,std::optional<double>)').name()).toBe('charge');
    expect([
      meta.indexOfSignal('put(double)'),
      meta.indexOfSlot('swapped(int)'),
      meta.indexOfMethod('put'),
      meta.indexOfMethod('put(int'),
    ]).toEqual([-1, -1, -1, -1]);
  });

  test('gives invalid members for an index out of range', () => {
    expect([meta.method(-1), meta.property(99), meta.enumerator(2)].map((one) => one.isValid())).toEqual([
      false,
      false,
      false,
    ]);
    expect(() => meta.method(-1).invoke(new Pack())).toThrow(failure('NO_SUCH_SLOT'));
    expect(() => meta.property(-1).read(new Pack())).toThrow(failure('NO_SUCH_PROPERTY'));
  });

  test('holds class info, and constructs', () => {
    expect([meta.classInfo(meta.indexOfClassInfo('vendor')).value(), meta.indexOfClassInfo('x')]).toEqual(['acme', -1]);
    const pack = meta.newInstance(' ada ');
    expect([pack instanceof Pack, pack.owner]).toEqual([true, 'ada']);
  });

  test('qobject_cast goes by class or by interface', () => {
    const [pack, battery] = [new Pack(), new Battery()];
    expect(qobject_cast(pack, Battery)).toBe(pack);
    expect(qobject_cast(pack, declareInterface('org.example.Rechargeable'))).toBe(pack);
    for (const miss of [
      qobject_cast(battery, Pack),
      qobject_cast(battery, Rechargeable),
      qobject_cast(null, Pack),
      qobject_cast({}, Object),
    ]) {
      expect(miss).toBeUndefined();
    }
  });

  test.each([
    [[1], 'int'],
    [[1.5], 'double'],
    [[2 ** 40], 'double'],
    [['1'], 'variant'],
    [[1, '2'], 3],
  ])('invokeMethod resolves put(%j) by count, exact type, then conversion', (args, expected) => {
    expect(QMetaObject.invokeMethod(new Pack(), 'put', ...args)).toBe(expected);
  });

  test('invokeMethod refuses a lossy conversion and lists the candidates', () => {
    expect(() => QMetaObject.invokeMethod(new Pack(), 'drain', 1.5)).toThrow(
      failure('NO_MATCHING_OVERLOAD', 'Battery.drain(int): argument 1 must be an integer'),
    );
    expect(() => QMetaObject.invokeMethod(new Pack(), 'put')).toThrow(
      failure('NO_MATCHING_OVERLOAD', /put\(double\).*put\(int\).*put\(int,int\)/),
    );
  });

  test('invokeMethod emits a signal', () => {
    const pack = new Pack();
    const seen = collect(observe(pack, 'swapped'));
    QMetaObject.invokeMethod(pack, 'swapped', '4');
    expect(seen).toEqual([4]);
  });
});

describe('QMetaMethod', () => {
  const charge = methodNamed('charge(Pack::Mode,std::optional<double>)');
  const drain = methodNamed('drain(int)');

  test('describes a slot', () => {
    expect([charge.methodType(), charge.access(), charge.tag(), charge.revision(), charge.typeName()]).toEqual([
      QMetaMethod.Slot,
      QMetaMethod.Protected,
      'SLOW',
      2,
      'void',
    ]);
    expect([charge.parameterNames(), charge.parameterTypes()]).toEqual([
      ['mode', 'rate'],
      ['Pack::Mode', 'std::optional<double>'],
    ]);
    expect([drain.parameterType(0), drain.parameterType(1), drain.returnType(), drain.parameterNames()]).toEqual([
      2,
      0,
      2,
      [''],
    ]);
  });

  test('fromSignal finds declared, property and destroyed signals', () => {
    const pack = new Pack();
    expect(
      [pack.swapped, pack.levelChanged, pack.destroyed, new Signal()].map((one) =>
        QMetaMethod.fromSignal(one).methodSignature(),
      ),
    ).toEqual(['swapped(int)', 'levelChanged(int)', 'destroyed(QObject*)', '']);
  });

  test('invokes directly, with optional arguments and enum keys', () => {
    expect(charge.invoke(new Pack(), 'Boost')).toEqual([5, 1]);
    expect(drain.invoke(new Pack(), ConnectionType.Auto, 2)).toBe(78);
    expect(drain.invoke(new Pack(), Number(ConnectionType.Queued))).toBe(78);
    expect(() => charge.invoke(new Battery(), 0)).toThrow(failure('INVALID_ARGUMENT', 'needs an instance of Pack'));
  });

  test('a queued invoke checks now, runs later, reports a throw, and is dropped on destroy', async () => {
    const errors = captureErrors();
    const [pack, doomed] = [new Pack(), new Pack()];
    expect(() => drain.invoke(pack, ConnectionType.Queued, 'x')).toThrow(failure('TYPE_MISMATCH'));
    for (const target of [pack, doomed]) QMetaObject.invokeMethod(target, 'drain', ConnectionType.Queued, 10);
    drain.invoke(pack, ConnectionType.Queued, 500);
    destroy(doomed);
    expect(pack.level).toBe(80);
    await nextTurn();
    expect([pack.level, doomed.level, errors]).toEqual([70, 80, [failure('OUT_OF_RANGE')]]);
    expect(() => drain.invoke(doomed, 1)).toThrow(failure('OBJECT_DESTROYED'));
  });
});

describe('QMetaProperty', () => {
  test('describes itself', () => {
    const volts = propertyNamed('volts');
    expect([
      volts.typeId(),
      volts.minimum(),
      volts.maximum(),
      volts.step(),
      volts.unit(),
      volts.label(),
      volts.isPersistent(),
    ]).toEqual([6, 1, 9, 0.5, 'V', 'Voltage', true]);
    expect(meta.method(volts.notifySignalIndex()).methodSignature()).toBe('voltsChanged(double)');
    expect(['volts', 'cycles', 'low'].map((name) => propertyNamed(name).isWritable())).toEqual([true, false, false]);
    expect(
      ['mode', 'ports', 'volts'].map((name) => [propertyNamed(name).isEnumType(), propertyNamed(name).isFlagType()]),
    ).toEqual([
      [true, false],
      [true, true],
      [false, false],
    ]);
    expect(propertyNamed('mode').enumerator()).toBe(meta.enumerator(meta.indexOfEnumerator('Mode')));
  });

  test('writes with conversion, and notifies', () => {
    const pack = new Pack();
    const seen = collect(observe(pack));
    propertyNamed('volts').write(pack, '4.5');
    propertyNamed('ports').write(pack, 'Usb|Wall');
    propertyNamed('mode').reset(pack);
    expect(seen.map(({ value }) => value)).toEqual([4.5, 3, Mode.Eco]);
    expect(propertyNamed('volts').read(pack)).toBe(4.5);
  });

  test.each([
    ['level', 1.5, 'TYPE_MISMATCH'],
    ['level', '101', 'OUT_OF_RANGE'],
    ['volts', NaN, 'OUT_OF_RANGE'],
    ['mode', 1, 'TYPE_MISMATCH'],
    ['ports', 4, 'TYPE_MISMATCH'],
    ['owner', ' x ', 'VALIDATION_FAILED'],
    ['cycles', 1, 'READ_ONLY'],
    ['low', true, 'READ_ONLY'],
  ])('refuses %s = %j with %s', (name, value, code) => {
    expect(() => propertyNamed(name).write(new Pack(), value)).toThrow(failure(code, name));
  });

  test('local code can assign a readonly property, and only one with a reset method resets', () => {
    const pack = new Pack();
    expect(++pack.cycles).toBe(1);
    expect(() => propertyNamed('volts').reset(pack)).toThrow(failure('READ_ONLY', 'reset'));
  });
});

test('a gadget has a registered name, enums, properties and slots, but no signals', () => {
  @metatype({ name: 'Size', enums: { Unit: { Px: 0, Em: 1 } } })
  class Size {
    @property(t.int, { min: 1 }) width!: number;
    @property(t.list(t.int)) steps = [1];
    @slot(t.int, { returns: t.int }) times(factor: number) {
      return this.width * factor;
    }
  }
  const [gadget, type] = [metaObjectOf(Size), QMetaType.fromName('Size')];
  const size = type.create();
  expect([size instanceof Size, size.width, type.id() >= 65536]).toEqual([true, 1, true]);
  gadget.property(0).write(size, '3');
  expect(() => gadget.property(0).write(size, 0)).toThrow(failure('OUT_OF_RANGE'));
  expect(gadget.method(0).invokeOnGadget(size, 2)).toBe(6);
  expect([gadget.superClass(), gadget.property(0).hasNotifySignal(), gadget.enumerator(0).scope()]).toEqual([
    undefined,
    false,
    'Size',
  ]);
  const copy = type.create(size);
  expect(type.equals(copy, size)).toBe(true);
  copy.steps.push(2);
  expect([type.equals(copy, size), size.steps]).toEqual([false, [1]]);
  expect(() => observe(size, 'width')).toThrow(failure('NOT_A_QOBJECT', 'plain value'));
  expect(QMetaEnum.fromType(Mode).name()).toBe('Mode');
});

test('an object from a copy of qmeta with an older layout is refused with that reason', () => {
  const old = Object.create({ [Symbol.for('qmeta.v1.record')]: {} });
  expect(() => observe(old, 'level')).toThrow(failure('NOT_A_QOBJECT', 'older qmeta'));
});

import { inspect } from 'node:util';
import {
  QMetaError,
  QObject,
  Signal,
  defineQObject,
  destroy,
  metaObjectOf,
  metatype,
  observe,
  property,
  signal,
  t,
} from 'qmeta';
import { expect, test } from 'vitest';
import { Battery, collect, failure, variant } from './fixtures.js';

@QObject
class Account {
  static opened = 0;
  static readonly house = new Account('house');
  static open(owner: string) {
    Account.opened++;
    return new this(owner);
  }

  @property(t.string) owner: string;
  @property(t.int) accessor balance = 5;
  @signal() readonly closed = new Signal();
  note = 'plain';
  #pin = 1234;

  constructor(owner: string) {
    this.owner = owner;
  }

  hasPinOf(other: Account) {
    return this.#pin === other.#pin;
  }
}

test('instanceof, constructors, statics and #private fields work', () => {
  class Savings extends Account {}
  const [account, savings] = [Account.open('ada'), Savings.open('bob')];
  expect([account instanceof Account, savings instanceof Account, account instanceof Savings]).toEqual([
    true,
    true,
    false,
  ]);
  expect([account.constructor === Account, savings.constructor === Savings]).toEqual([true, true]);
  expect(Object.getPrototypeOf(account)).toBe(Account.prototype);
  expect([Account.opened, account.hasPinOf(savings)]).toEqual([2, true]);
});

test('an instance made by a static initialiser is observable', () => {
  const seen = collect(observe(Account.house, 'owner'));
  Account.house.owner = 'bank';
  expect([Account.house instanceof Account, seen]).toEqual([true, ['house', 'bank']]);
});

test('an instance that the class makes of itself is complete', () => {
  @QObject
  class Cell {
    @property(t.int, { min: 0 }) age = 0;
    split() {
      return new Cell();
    }
  }
  const cell = new Cell().split();
  // swc binds the class's name inside it to the undecorated class, whose fields are taken over on first use.
  if (variant.compiler.startsWith('swc') && variant.legacy) observe(cell, 'age');
  expect(() => (cell.age = -1)).toThrow(failure('OUT_OF_RANGE'));
});

// TypeScript refuses static private names in a class that has a legacy decorator.
if (!variant.legacy) {
  test('static #private members work', () => {
    @QObject
    class Ticket {
      static #issued = 0;
      static #next() {
        return ++Ticket.#issued;
      }
      @property(t.int) accessor number = Ticket.#next();
    }
    expect([new Ticket().number, new Ticket().number]).toEqual([1, 2]);
  });
}

test("a member of the user's own can be called `destroyed` or `levelChanged`", () => {
  @QObject
  class Stream {
    destroyed = false;
    @property(t.int) accessor level = 0;
    levelChanged() {
      return 'mine';
    }
  }
  const stream = new Stream();
  const streams = [collect(observe(stream, 'levelChanged')), collect(observe(stream, 'destroyed'))];
  stream.level = 1;
  destroy(stream);
  expect([stream.destroyed, stream.levelChanged(), ...streams]).toEqual([
    false,
    'mine',
    [1, 'complete'],
    [stream, 'complete'],
  ]);
});

test('a class keeps its name, and an explicit one survives a minifier', () => {
  expect(metaObjectOf(Battery).className()).toBe('Battery');
  if (!variant.minify) expect([Account.name, metaObjectOf(Account).className()]).toEqual(['Account', 'Account']);
});

test('JSON.stringify, console.log and spreading show the properties', () => {
  const account = new Account('ada');
  observe(account).subscribe();
  expect(JSON.parse(JSON.stringify(account))).toEqual({ owner: 'ada', balance: 5, note: 'plain' });
  expect(inspect(new Battery())).toBe(`${Battery.name} { level: 80, low: false }`);
  expect({ ...account }).toMatchObject({ owner: 'ada', note: 'plain', closed: account.closed });
});

test('errors are QMetaErrors', () => {
  expect(() => new Battery().drain(500)).toThrow(QMetaError);
});

test('defineQObject does the same without decorators', () => {
  const Lamp = defineQObject(
    class {
      brightness = 1;
      broke = new Signal();
      get on() {
        return this.brightness > 0;
      }
      dim(by) {
        return (this.brightness -= by);
      }
    },
    {
      name: 'Lamp',
      properties: { brightness: [t.int, { min: 0 }], on: t.bool },
      signals: { broke: [] },
      slots: { dim: [t.int, { returns: t.int }] },
    },
  );
  const lamp = new Lamp();
  expect(() => lamp.dim(2)).toThrow(failure('OUT_OF_RANGE', 'Lamp.brightness'));
  const seen = collect(observe(lamp, 'on'));
  lamp.dim(1);
  expect([seen, metaObjectOf(lamp).indexOfSlot('dim(int)') > 0]).toEqual([[true, false], true]);
});

test('a class from before defineQObject is taken over when it is first observed', () => {
  class Lamp {
    brightness = 1;
  }
  defineQObject(Lamp, { properties: { brightness: t.int } });
  const lamp = new Lamp();
  const seen = collect(observe(lamp, 'brightness'));
  lamp.brightness = 2;
  expect(seen).toEqual([1, 2]);
});

@metatype('Point')
class Point {
  @property(t.int) x = 0;
  #y = 0;
  @property(t.int, { min: 0 }) get y() {
    return this.#y;
  }
  set y(y) {
    this.#y = y;
  }
  @property(t.int) get sum() {
    return this.x + this.y;
  }
}

test('a @metatype is a value: checked, compared by its fields, and made from a plain object', () => {
  @QObject('Pin')
  class Pin {
    @property(Point) accessor at = new Point();
  }
  const pin = new Pin();
  const seen = collect(observe(pin, 'at'));
  pin.at = new Point();
  pin.at = { x: 1, y: 2 };
  expect([seen.length, pin.at instanceof Point, JSON.parse(JSON.stringify(pin))]).toEqual([
    2,
    true,
    { at: { x: 1, y: 2, sum: 3 } },
  ]);
  expect(() => (pin.at.y = -1)).toThrow(failure('OUT_OF_RANGE', 'Point.y'));
  expect(() => (pin.at = { x: 1 })).toThrow(failure('TYPE_MISMATCH', 'Pin.at.y'));
  expect(() => (pin.at = { x: 1, y: 1, z: 1 })).toThrow(failure('TYPE_MISMATCH', '"z"'));
  expect(() => (pin.at = Object.assign(new Point(), { x: 0.5 }))).toThrow(failure('TYPE_MISMATCH', 'Pin.at.x'));
});

test('two @metatypes cannot share a name', () => {
  expect(() => {
    @metatype('Point')
    class Other {}
    return Other;
  }).toThrow(failure('DUPLICATE_NAME', "'Point'"));
});

import { QMetaEnum, defineMetatype, defineQObject, metaObjectOf, observe, t } from 'qmeta';
import { describe, expect, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';

enum Colour {
  Red = 'red',
  Green = 'green',
}
const Wide = { Low: 1n, High: 1n << 40n, Top: 1n << 63n } as const;
const Bits = { A: 1, Sticky: 0x80000000 } as const;

function holder(type, options = {}) {
  const object = new (defineQObject(class Holder {}, { properties: { value: [type, options] } }))();
  return {
    object,
    assign: (value) => ((object.value = value), object.value),
    write: (value) => (metaObjectOf(object).property(1).write(object, value), object.value),
  };
}

const refused = expect.objectContaining({ code: expect.stringMatching(/TYPE_MISMATCH|OUT_OF_RANGE/) });

// Each row: what assignment stores, what only a converting write stores, and what both refuse.
describe.each(
  [
    [
      t.bool,
      [[true, true]],
      [
        [1, true],
        ['false', false],
      ],
      [2, 'yes', null],
    ],
    [
      t.int,
      [
        [-0, 0],
        [5n, 5],
      ],
      [
        ['42', 42],
        ['1e3', 1000],
      ],
      [2 ** 31, 0.5, '', ' ', '0x10', '1.0000000000000000001', true, [1]],
    ],
    [t.uint, [[2 ** 32 - 1, 2 ** 32 - 1]], [], [-1]],
    [t.char, [[-128, -128]], [], [128]],
    [t.int64, [[5, 5n]], [['9007199254740993', 9007199254740993n]], [2 ** 53, 2n ** 63n]],
    [
      t.double,
      [
        [NaN, NaN],
        [2n ** 60n, 2 ** 60],
      ],
      [['0.10', 0.1]],
      [2n ** 60n + 1n, '9007199254740993', '1e999', 'NaN'],
    ],
    [t.float, [[0.1, Math.fround(0.1)]], [], [1e39]],
    [
      t.string,
      [],
      [
        [42, '42'],
        [Uint8Array.of(0xc3, 0xa9), 'é'],
      ],
      [null, {}, NaN, Uint8Array.of(0xff)],
    ],
    [t.bytes, [], [['é', Uint8Array.of(0xc3, 0xa9)]], [[1], '\ud800']],
    [t.dateTime, [], [['2020-01-02T03:04:05.000Z', new Date(1577934245000)]], [new Date(NaN), '1/2/2020', 0]],
    [t.list(t.int64), [[[1], [1n]]], [[new Set([1]), [1n]]], ['ab', Array(2)]],
    [t.set(t.int), [], [[[1, 2], new Set([1, 2])]], [[1, 1], new Set(['x'])]],
    [t.map(t.string, t.int), [[{ a: 1 }, new Map([['a', 1]])]], [], [{ a: 'x' }, []]],
    [t.nullable(t.int), [[null, null]], [[undefined, null]], ['x']],
    [t.oneOf('a', 'b'), [['b', 'b']], [], ['c']],
    [t.oneOf(1, 'a'), [[1, 1]], [], [2]],
    [t.enum(Colour), [['green', 'green']], [['Red', 'red']], [0, 'blue']],
    [
      t.flags(Bits),
      [
        [Bits.A | Bits.Sticky, 0x80000001],
        [0, 0],
      ],
      [['A|Sticky', 0x80000001]],
      [2, 2 ** 32],
    ],
    [t.flags(Wide), [[Wide.Low | Wide.Top, Wide.Low | Wide.Top]], [['Low|High', Wide.Low | Wide.High]], [2n]],
  ].map((row) => [row[0].name(), ...row]),
)('%s', (_, type, assigned, converted, wrong) => {
  test('takes only what loses nothing', () => {
    const { assign, write } = holder(type);
    for (const [given, stored] of assigned) expect([assign(given), write(given)]).toEqual([stored, stored]);
    for (const [given, stored] of converted) {
      expect(() => assign(given)).toThrow(refused);
      expect(write(given)).toEqual(stored);
    }
    for (const given of wrong) for (const store of [assign, write]) expect(() => store(given)).toThrow(refused);
  });
});

test('a float may equal a bound that 32 bits cannot hold', () => {
  const { assign } = holder(t.float, { max: 0.1 });
  expect(assign(0.1)).toBe(Math.fround(0.1));
  expect(() => assign(0.1001)).toThrow(refused);
});

test('an asynchronous schema is refused', () => {
  const validate = { '~standard': { validate: async (value) => ({ value }) } };
  expect(() => holder(t.int, { validate })).toThrow(failure('VALIDATION_FAILED', 'asynchronous'));
});

test('a variant compares data by value, cycles included, and other objects by identity', () => {
  const cyclic = () => {
    const data = { when: new Date(1), tags: new Set([{ a: NaN }]), map: new Map([[{ k: 1 }, [1]]]) };
    return Object.assign(data, { left: data, right: data });
  };
  const { object, assign } = holder(t.variant);
  const seen = collect(observe(object, 'value'));
  for (const value of [cyclic(), cyclic(), { a: undefined }, { b: undefined }, /a/, /a/]) assign(value);
  expect(seen).toHaveLength(6);
});

test('a cyclic @metatype value is refused', () => {
  const Tree = defineMetatype(class {}, { name: 'Tree', properties: { kids: t.list(t.lazy(() => Tree)) } });
  const tree = { kids: [] };
  tree.kids.push(tree, tree);
  expect(() => holder(Tree).assign(tree)).toThrow(failure('LIMIT_EXCEEDED', 'cyclic'));
});

describe('QMetaEnum', () => {
  test("leaves out a numeric enum's reverse mapping", () => {
    enum Level {
      Low = -1,
      High = 7,
    }
    const meta = QMetaEnum.fromType(Level);
    expect([meta.keyCount(), meta.key(0), meta.valueToKey(7), meta.value64(0), meta.is64Bit()]).toEqual([
      2,
      'Low',
      'High',
      2n ** 64n - 1n,
      false,
    ]);
  });

  test('has the strings of a string enum as values', () => {
    const meta = QMetaEnum.fromType(Colour);
    expect([meta.keyToValue('Green'), meta.valueToKey('red'), meta.valueToKey(0), meta.value64(0)]).toEqual([
      'green',
      'Red',
      undefined,
      undefined,
    ]);
  });

  test('keeps 64-bit values whole', () => {
    const meta = QMetaEnum.fromType(t.flags(Wide));
    expect([
      meta.is64Bit(),
      meta.keysToValue64('Low|Top'),
      meta.keysToValue('Low|Top'),
      meta.valueToKeys(Wide.High | Wide.Top),
    ]).toEqual([true, Wide.Low | Wide.Top, 1, 'High|Top']);
    expect(QMetaEnum.fromType(t.flags(Bits)).valueToKeys(2n ** 40n + 1n)).toBeUndefined();
  });

  test.each([[{ A: 1, B: 'b' }], [{ A: 0.5 }], [{}], [undefined]])('%j is no enum', (source) => {
    expect(() => holder(t.enum(source))).toThrow(failure('INVALID_DECLARATION', 'Holder.value'));
  });
});

// Values in their type's own form are checked and written in one pass. Nothing may tell that from the slow path.
import fc from 'fast-check';
import { defineMetatype, metatype, property, QDataStream, qRegisterMetaType, QVariant, t } from 'qmeta';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { tryWriting } from '../../src/types/stream/checked-codec.js';
import { codecFor } from '../../src/types/stream/codec.js';
import { QT_FORMAT } from '../../src/types/stream/format.js';
import { StreamWriter } from '../../src/types/stream/writer.js';
import { store } from '../../src/types/variant/store.js';
import { failure } from '../behaviour/fixtures.js';

enum Mode {
  Off,
  On = 5,
}

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');
const junk = fc.oneof(
  fc.constantFrom(undefined, null, -0, NaN, 0.1, 2 ** 31, -1, 300, 5n, '', '7', true, [], {}, new Uint8Array(2)),
  fc.constant(new QVariant(3)),
);
const mostly = (valid) => fc.oneof({ arbitrary: valid, weight: 12 }, junk);

const leaves = [
  [t.bool, fc.boolean()],
  [t.int, fc.integer()],
  [t.uchar, fc.nat(255)],
  [t.uint, fc.nat()],
  [t.int64, fc.bigInt(-(2n ** 63n), 2n ** 63n)],
  [t.float, fc.oneof(fc.float(), fc.double())],
  [t.double, fc.double()],
  [t.string, fc.string({ unit: 'binary' })],
  [t.bytes, fc.uint8Array()],
  [t.enum(Mode), fc.constantFrom(Mode.Off, Mode.On)],
  [t.oneOf('a', 'b'), fc.constantFrom('a', 'b')],
  [t.dateTime, fc.date({ noInvalidDate: true, min: new Date(0), max: new Date(2e12) })],
].map(([type, values]) => ({ type, values: mostly(values) }));

let declared = 0;

function recordOf(fields, hasRange) {
  const properties = Object.fromEntries(fields.map(({ type }, i) => [`f${i}`, type]));
  if (hasRange) properties.level = [t.int, { min: 0, max: 9 }];
  const Class = class {};
  defineMetatype(Class, { name: `Random${++declared}`, properties });
  const plain = fc.record({
    ...Object.fromEntries(fields.map(({ values }, i) => [`f${i}`, values])),
    ...(hasRange && { level: fc.integer({ min: -1, max: 10 }) }),
  });
  const shapes = [
    (value) => ({ ...value }),
    (value) => Object.assign(new Class(), value),
    (value) => Object.fromEntries(Object.entries(value).reverse()),
    (value) => Object.fromEntries(Object.entries(value).slice(1)),
    (value) => ({ ...value, stray: 1 }),
    (value) => Object.assign(new Map(), value),
  ];
  const shaped = fc.tuple(plain, fc.oneof(fc.nat(2), fc.nat(5))).map(([value, shape]) => shapes[shape](value));
  return { type: t.lazy(() => Class).resolved(), values: mostly(shaped) };
}

const { schema } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...leaves),
    tie('schema').map(({ type, values }) => ({
      type: t.list(type),
      values: mostly(fc.array(values, { maxLength: 3 })),
    })),
    tie('schema').map(({ type, values }) => ({ type: t.nullable(type), values: fc.option(values) })),
    tie('schema').map(({ type, values }) => ({
      type: t.optional(type),
      values: fc.option(values, { nil: undefined }),
    })),
    fc.tuple(fc.array(tie('schema'), { maxLength: 3 }), fc.boolean()).map((given) => recordOf(...given)),
  ),
}));

test('one pass writes only valid values, and just the bytes that checking and then writing gives', () => {
  const taken = { yes: 0, no: 0 };
  const cases = schema.chain(({ type, values }) => fc.tuple(fc.constant(type), values, fc.boolean()));
  const property = fc.property(cases, ([type, value, isLittleEndian]) => {
    const open = () => new StreamWriter({ ...QT_FORMAT, isLittleEndian });
    const writer = open();
    const isTaken = tryWriting(writer, codecFor(type), value);
    taken[isTaken ? 'yes' : 'no']++;
    if (!isTaken) return void expect(writer.length).toBe(0);
    for (const checked of [type.accept(value, false, 0), store(type, value)]) {
      const slow = open();
      codecFor(type).write(slow, checked);
      expect(hexOf(writer.slice())).toBe(hexOf(slow.slice()));
    }
    const read = new QDataStream(writer.slice()).setByteOrder(Number(isLittleEndian)).read(type);
    expect(type.equals(read, type.accept(value, false, 0))).toBe(true);
  });
  fc.assert(property, { seed: 8, numRuns: 3000 });
  expect(Math.min(taken.yes, taken.no)).toBeGreaterThan(500);
});

test('a schema runs once, a cycle is refused, and operators that are registered later take over', () => {
  let runs = 0;
  @metatype('Checked')
  class Checked {
    @property(t.int, { validate: z.number().refine(() => ++runs) }) count = 0;
    @property(t.string) name = '';
  }
  expect(() => new QDataStream().write(Checked, { count: 1, name: 2 })).toThrow(failure('TYPE_MISMATCH', '.name'));
  expect(runs).toBe(1);

  @metatype('Link')
  class Link {
    @property(t.nullable(t.lazy(() => Link))) next = null;
  }
  const ring = new Link();
  expect(hexOf(new QDataStream().write(Link, ring).data())).toBe('00');
  expect(() => new QDataStream().write(Link, Object.assign(ring, { next: ring }))).toThrow(failure('LIMIT_EXCEEDED'));
  qRegisterMetaType(Link, { save: (stream) => stream.write(t.uchar, 7), load: () => new Link() });
  expect(hexOf(new QDataStream().write(Link, new Link()).data())).toBe('07');
});

test('any UTF-16 comes back, short or long, with lone surrogates and a byte order mark', () => {
  const unit = fc.constantFrom('a', 'é', '\0', '\ufeff', '\ufffe', '😀', '\ud83d', '\ude00');
  const text = fc.tuple(fc.string({ unit }), fc.constantFrom(0, 60, 70, 9000), fc.string({ unit }));
  const property = fc.property(text, fc.nat(1), ([head, filler, tail], order) => {
    const given = head + 'x'.repeat(filler) + tail;
    const stream = new QDataStream().setByteOrder(order).write(t.bool, true).write(t.string, given);
    expect([stream.read(t.bool), stream.read(t.string) === given]).toEqual([true, true]);
  });
  fc.assert(property, { seed: 9, numRuns: 500 });
});

test('streams that grow side by side keep their own bytes, and hand out no others', () => {
  const writes = fc.array(fc.tuple(fc.nat(3), fc.constantFrom(0, 1, 47, 250, 3000, 9000)), { maxLength: 40 });
  const property = fc.property(writes, (steps) => {
    const streams = [0, 1, 2, 3].map(() => ({ stream: new QDataStream(), parts: [] }));
    steps.forEach(([which, size], i) => {
      streams[which].stream.writeRawData(Buffer.alloc(size, i + 1));
      streams[which].parts.push(Buffer.alloc(size, i + 1));
    });
    for (const { stream, parts } of streams)
      expect(Buffer.from(stream.data().buffer).equals(Buffer.concat(parts))).toBe(true);
  });
  fc.assert(property, { seed: 10, numRuns: 200 });
});

test('readRawData fills an array that it is given, or takes nothing', () => {
  const stream = new QDataStream(Uint8Array.of(1, 2, 3));
  const memory = new Uint8Array(4);
  const target = memory.subarray(1, 3);
  expect(stream.readRawData(target)).toBe(target);
  expect(() => stream.readRawData(target)).toThrow(failure('READ_PAST_END'));
  expect([[...memory], stream.bytesAvailable()]).toEqual([[0, 1, 2, 0], 1]);
});

test('a getter that throws leaves no bytes, also inside an operator', () => {
  @metatype('Fragile')
  class Fragile {
    @property(t.int) first = 1;
    @property(t.int) second = 2;
  }
  const broken = Object.defineProperty(new Fragile(), 'second', { get: () => null.x });
  class Careful {}
  const save = (stream) => {
    expect(() => stream.write(Fragile, broken)).toThrow(TypeError);
    stream.write(t.uchar, 7);
  };
  qRegisterMetaType(Careful, { name: 'Careful', save, load: () => new Careful() });
  expect(hexOf(new QDataStream().write(Careful, new Careful()).data())).toBe('07');
});

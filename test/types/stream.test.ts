import fc from 'fast-check';
import { QMetaError, t } from 'qmeta';
import { expect, test } from 'vitest';
import { readValue, readVariant, writeVariant } from '../../src/types/stream/codec.js';
import { StreamReader } from '../../src/types/stream/reader.js';
import { TypeBuilder } from '../../src/types/stream/type-description.js';
import { StreamWriter } from '../../src/types/stream/writer.js';
import { failure } from '../behaviour/fixtures.js';

const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.constantFrom(null, undefined, '\ud800'),
      fc.boolean(),
      fc.integer(),
      fc.double(),
      fc.string({ unit: 'binary' }),
    ),
    fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n), fc.uint8Array(), fc.date({ noInvalidDate: true })),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.tuple(fc.string(), tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    fc
      .array(fc.tuple(fc.oneof(fc.string(), fc.integer()), tie('value')), { maxLength: 4 })
      .map((entries) => new Map(entries)),
    fc.array(fc.integer()).map((items) => new Set(items)),
  ),
}));

function encode(value) {
  const writer = new StreamWriter();
  writeVariant(writer, value);
  return writer.bytes();
}

const decode = (bytes) => readVariant(new StreamReader(bytes)).value;
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

test('any native value comes back from a variant as it went', () => {
  fc.assert(
    fc.property(anyValue, (value) => void expect(decode(encode(value))).toEqual(value)),
    { seed: 2, numRuns: 500 },
  );
});

test('cut data is always refused, and changed data is read or refused with our own error', () => {
  const property = fc.property(anyValue, fc.nat(), fc.nat(255), (value, place, byte) => {
    const bytes = encode(value);
    expect(() => decode(bytes.subarray(0, place % bytes.length))).toThrow(failure('CORRUPT_DATA'));
    bytes[place % bytes.length] = byte;
    try {
      decode(bytes);
    } catch (error) {
      if (!(error instanceof QMetaError)) throw error;
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test('__proto__ is a key like any other', () => {
  const object = decode(encode(JSON.parse('{"__proto__":{"admin":true}}')));
  expect([Object.keys(object), object.admin]).toEqual([['__proto__'], undefined]);
});

test('sizes and nesting past the limits are refused', () => {
  expect(() => decode(hex('09000000 00 ffffff7f'))).toThrow(failure('CORRUPT_DATA', 'claims 2147483647 items'));
  expect(() => decode(hex('09000000 00 01000000'.repeat(200)))).toThrow(failure('LIMIT_EXCEEDED'));
  expect(() => decode(hex('29000000 00'.repeat(200)))).toThrow(failure('LIMIT_EXCEEDED'));
  const cyclic = [];
  cyclic.push(cyclic);
  expect(() => encode(cyclic)).toThrow(failure('LIMIT_EXCEEDED', 'cyclic'));
});

test('structures that take no bytes cannot multiply without bound', () => {
  const struct = (i) => ({ kind: 'struct', name: `S${i}` });
  const structs = Array.from({ length: 60 }, (_, i) => ({
    name: `S${i}`,
    fields: i === 0 ? [] : ['a', 'b'].map((name) => ({ name, type: struct(i - 1) })),
  }));
  const type = new TypeBuilder(structs).build(struct(59));
  expect(() => readValue(new StreamReader(new Uint8Array()), type)).toThrow(failure('LIMIT_EXCEEDED', 'structures'));
  expect(readValue(new StreamReader(hex('02000000')), t.list(new TypeBuilder(structs).build(struct(0))))).toEqual([
    {},
    {},
  ]);
});

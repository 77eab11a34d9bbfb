import { readFileSync } from 'node:fs';
import * as q from 'qmeta';
import { QBitArray, QJsonDocument, QLine, QMetaAssociation, QMetaSequence, QPoint, QRect, QSize, t } from 'qmeta';
import { expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';

const WRONG = [undefined, null, NaN, 1.5, -1, 1, 'x', {}, [1], 5n, Symbol(), () => {}, Object.create(null)];

const SAMPLES = {
  QAssociativeIterable: () => new q.QAssociativeIterable({ a: 1 }),
  QBitArray: () => new QBitArray(4),
  QDataStream: () => new q.QDataStream(new Uint8Array(8)),
  QDate: () => new q.QDate(2020, 1, 1),
  QMetaAssociation: () => QMetaAssociation.fromContainer(t.map(t.string, t.int)),
  QMetaEnum: () => q.QMetaEnum.fromType(t.enum({ A: 1 })),
  QMetaSequence: () => QMetaSequence.fromContainer(t.list(t.int)),
  QSequentialIterable: () => new q.QSequentialIterable([1]),
};

const report = readFileSync(new URL('../../api/qmeta.api.md', import.meta.url), 'utf8');

function publicMethods(start: object): string[] {
  const names: string[] = [];
  for (let own = start; own !== Object.prototype && own !== Function.prototype; own = Object.getPrototypeOf(own))
    names.push(...Object.getOwnPropertyNames(own));
  return names.filter((name) => name !== 'constructor' && new RegExp(` ${name}[(<]`).test(report));
}

const CLASSES = Object.keys(q).filter((name) =>
  /^Q(?!Object|Meta(Error|Object|Method|Property|Container|Type))/.test(name),
);

test.each(CLASSES)('%s throws only QMetaErrors, whatever it is given', (name) => {
  const sample = SAMPLES[name] ?? (() => new q[name]());
  // These share their names with public methods of other classes.
  const internal = sample() instanceof q.QMetaContainer ? ['count'] : 'values' in sample() ? ['at'] : ['fromBits'];
  const calls = [
    ...(name === 'QMetaEnum' ? [] : [['new', (...args) => new q[name](...args)]]),
    ...publicMethods(q[name]).map((key) => [key, (...args) => q[name][key]?.call?.(q[name], ...args)]),
    ...publicMethods(q[name].prototype)
      .filter((key) => !internal.includes(key))
      .map((key) => [key, (...args) => sample()[key](...args)]),
  ];
  const raw = new Set();
  for (const [key, call] of calls) {
    for (const args of WRONG.flatMap((a) => WRONG.map((b) => [a, b]))) {
      try {
        call(...args);
      } catch (error) {
        if (!(error instanceof q.QMetaError)) raw.add(`${key}: ${error}`);
      }
    }
  }
  expect([...raw]).toEqual([]);
});

test('a rectangle is made of two corners, or a corner and a size', () => {
  expect(new QRect(new QPoint(10, 10), new QPoint(20, 20))).toEqual(new QRect(10, 10, 11, 11));
  expect(new q.QRectF(new q.QPointF(10, 10), new q.QPointF(20, 20))).toEqual(new q.QRectF(10, 10, 10, 10));
  expect(() => new QRect(new QSize(), new QPoint())).toThrow(failure('INVALID_ARGUMENT'));
  expect(() => new QLine(new QSize(), new QSize())).toThrow(failure('INVALID_ARGUMENT'));
});

test('a value equals nothing of another class', () => {
  expect([new QSize(1, 2), undefined, new QPoint(1, 2)].map((other) => new QPoint(1, 2).equals(other))).toEqual([
    false,
    false,
    true,
  ]);
});

test('bytes come in any form, and must be enough', () => {
  expect(QJsonDocument.fromJson(Uint8Array.of(91, 93).buffer).isArray()).toBe(true);
  expect(new q.QDataStream(new Uint8Array(8)).readRawData(5n)).toHaveLength(5);
  expect(() => QBitArray.fromBits(new Uint8Array(1), 9)).toThrow(failure('OUT_OF_RANGE'));
});

test('a meta-container refuses another kind of container, and its iterators', () => {
  const [list, set] = [t.list(t.int), t.set(t.int)].map((type) => QMetaSequence.fromContainer(type));
  expect(() => list.size(new Set())).toThrow(failure('TYPE_MISMATCH', 'an array'));
  expect(() => set.valueAtIterator(list.begin([1]))).toThrow(failure('TYPE_MISMATCH', 'a Set'));
  expect(() => QMetaSequence.fromContainer(Int8Array).size(new Int32Array())).toThrow(failure('TYPE_MISMATCH'));
});

test('what nests too deep says so briefly', () => {
  const cyclic = [];
  cyclic.push(cyclic);
  expect(() => new q.QVariant(cyclic)).toThrow("A QVariant's value[0][0][0][0]…[0][0][0][0] is cyclic");
  expect(() => QJsonDocument.fromJson('['.repeat(200))).toThrow('The JSON nests more than 128 deep.');
});

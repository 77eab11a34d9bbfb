import fc from 'fast-check';
import {
  QAssociativeIterable,
  QDataStream,
  QMetaAssociation,
  QMetaSequence,
  QMetaType,
  QPoint,
  qRegisterMetaType,
  QSequentialIterable,
  QVariant,
  t,
} from 'qmeta';
import { describe, expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';

class Queue {
  items: number[] = [];
}
qRegisterMetaType(Queue, {
  sequence: {
    valueType: t.int,
    values: ({ items }) => items,
    addAtEnd: ({ items }, value) => items.push(value),
    removeAtBegin: ({ items }) => items.shift(),
  },
});

class Scores {
  pairs: [string, number][] = [];
}
qRegisterMetaType(Scores, {
  association: {
    keyType: t.string,
    mappedType: t.int,
    entries: ({ pairs }) => pairs,
    set: (scores, key, value) => (scores.pairs = [...scores.pairs.filter(([own]) => own !== key), [key, value]]),
  },
});

function walk(meta: QMetaSequence, container: object) {
  const values = [];
  for (
    const at = meta.constBegin(container), end = meta.constEnd(container);
    !meta.compareConstIterator(at, end);
    meta.advanceConstIterator(at, 1)
  ) {
    values.push(meta.valueAtConstIterator(at));
  }
  return values;
}

function iteratorAt(meta, container, index) {
  const iterator = meta.begin(container);
  meta.advanceIterator(iterator, index);
  return iterator;
}

describe('QMetaSequence', () => {
  const questions =
    'hasSize canClear hasRandomAccessIterator isSortable canSetValueAtIndex canAddValue canAddValueAtBegin canRemoveValue canRemoveValueAtEnd canEraseValueAtIterator';

  test.each([
    ['a list', t.list(t.int), 'yyyyyyyyyy'],
    ['a set', t.set(t.int), 'yynnnynyny'],
    ['a typed array', Int32Array, 'ynynynnnnn'],
    ['a registered class', Queue, 'nnnynynynn'],
  ])('says what %s can do', (_, source, answers) => {
    const meta = QMetaSequence.fromContainer(source);
    expect(
      questions
        .split(' ')
        .map((question) => (meta[question]() ? 'y' : 'n'))
        .join(''),
    ).toBe(answers);
    expect(meta.valueMetaType()).toBe(t.int);
  });

  test('edits an array as splice does', () => {
    const meta = QMetaSequence.fromContainer(t.list(t.int));
    const edits = fc.array(fc.tuple(fc.nat(6), fc.nat(), fc.integer()));
    const property = fc.property(edits, (steps) => {
      const [list, model] = [[], []];
      for (const [kind, place, value] of steps) {
        const index = place % (model.length + 1);
        const isInside = index < model.length;
        if (kind === 0) void (meta.addValue(list, value), model.push(value));
        if (kind === 1) void (meta.addValueAtBegin(list, value), model.unshift(value));
        if (kind === 2)
          void (meta.insertValueAtIterator(list, iteratorAt(meta, list, index), value), model.splice(index, 0, value));
        if (kind === 3 && isInside)
          void (meta.setValueAtIterator(iteratorAt(meta, list, index), value), (model[index] = value));
        if (kind === 4 && isInside)
          void (meta.eraseValueAtIterator(list, iteratorAt(meta, list, index)), model.splice(index, 1));
        if (kind === 5 && isInside) void (meta.removeValue(list), model.pop());
        if (kind === 6)
          void (meta.eraseRangeAtIterator(list, iteratorAt(meta, list, index), meta.end(list)), model.splice(index));
      }
      expect([walk(meta, list), meta.diffIterator(meta.end(list), meta.begin(list))]).toEqual([model, model.length]);
    });
    fc.assert(property, { seed: 7 });
  });

  test('finds the members of a set by value', () => {
    const [meta, set] = [QMetaSequence.fromContainer(t.set(QPoint)), new Set()];
    for (const x of [1, 2, 1, 3]) meta.addValue(set, new QPoint(x, 0));
    meta.eraseValueAtIterator(set, iteratorAt(meta, set, 1));
    expect(walk(meta, set).map((point) => point.x())).toEqual([1, 3]);
  });

  test('refuses what a container cannot do or hold', () => {
    const [bytes, list] = [Uint8Array.of(1), [1]];
    const [fixed, growing] = [QMetaSequence.fromContainer(bytes), QMetaSequence.fromContainer(list)];
    expect(() => fixed.addValue(bytes, 1)).toThrow(failure('NOT_SUPPORTED'));
    expect(() => fixed.setValueAtIndex(bytes, 0, 256)).toThrow(failure('OUT_OF_RANGE'));
    expect(() => growing.valueAtIndex(list, 1)).toThrow(failure('OUT_OF_RANGE'));
    expect(() => growing.valueAtIterator(growing.end(list))).toThrow(failure('OUT_OF_RANGE'));
    expect(() => growing.removeValue([])).toThrow(failure('OUT_OF_RANGE'));
    expect(() => growing.setValueAtIterator(growing.constBegin(list), 2)).toThrow(failure('READ_ONLY'));
    expect(() => growing.eraseValueAtIterator([2], growing.begin(list))).toThrow(
      failure('INVALID_ARGUMENT', 'another'),
    );
    expect(() => QMetaSequence.fromContainer(t.int)).toThrow(failure('INVALID_ARGUMENT', 'int is no sequence'));
    expect([bytes[0], list]).toEqual([1, [1]]);
  });
});

test.each([
  ['a Map', t.map(t.string, t.int), new Map()],
  ['a plain object', t.hash(t.string, t.int), {}],
  ['a registered class', Scores, new Scores()],
])('QMetaAssociation works on %s', (_, source, container) => {
  const meta = QMetaAssociation.fromContainer(source);
  meta.setMappedAtKey(container, '__proto__', 1);
  for (const key of ['__proto__', 'b']) meta.insertKey(container, key);
  const iterator = meta.createIteratorAtKey(container, 'b');
  expect([meta.keyAtIterator(iterator), meta.mappedAtIterator(iterator)]).toEqual(['b', 0]);
  meta.setMappedAtIterator(iterator, 2);
  expect(['__proto__', 'b', 'toString'].map((key) => meta.mappedAtKey(container, key))).toEqual([1, 2, undefined]);
  expect(meta.compareIterator(meta.createIteratorAtKey(container, 'c'), meta.end(container))).toBe(true);
  expect(() => meta.containsKey(container, 1)).toThrow(failure('TYPE_MISMATCH', 'key'));
});

describe('in a QVariant', () => {
  const queue = Object.assign(new Queue(), { items: [1, 2] });

  test.each([[[1, 2]], [new Set([1, 2])], [Int16Array.of(1, 2)], [queue]])('%o can be iterated', (container) => {
    const variant = new QVariant(container);
    expect([...variant.value(QSequentialIterable)].map((item) => item.toInt())).toEqual([1, 2]);
    expect([variant.toList().map(String), variant.canConvert(QAssociativeIterable)]).toEqual([['1', '2'], false]);
  });

  test('a view changes the variant, and a value does not', () => {
    const variant = new QVariant(t.list(t.int), [1]);
    const copy = new QVariant(variant);
    variant.value(QSequentialIterable).clear();
    const view = variant.view(QSequentialIterable);
    view.addValue('2');
    view.addValue(0, QSequentialIterable.AtBegin);
    expect(() => view.addValue('x')).toThrow(failure('TYPE_MISMATCH', 'int'));
    expect([variant.value(), copy.value(), view.at(2).typeName()]).toEqual([[0, 1, 2], [1], 'int']);
  });

  test('a map is viewed with converted keys', () => {
    const variant = new QVariant(t.map(t.int, t.variant), new Map([[1, new QVariant(t.short, 5)]]));
    const view = variant.view(QAssociativeIterable);
    view.setValue('2', true);
    expect([...view].map(([key, value]) => [key.value(), value.typeName()])).toEqual([
      [1, 'short'],
      [2, 'bool'],
    ]);
    expect([[...variant.toMap().keys()], view.value(3).isValid()]).toEqual([['1', '2'], false]);
  });

  test('QMetaType.view works on the container itself', () => {
    const list = [1];
    QMetaType.view(t.list(t.int), list, QSequentialIterable).removeValue();
    expect(list).toEqual([]);
  });

  test('a registered container is copied, compared and streamed item by item', () => {
    const scores = Object.assign(new Scores(), { pairs: [['a', 1]] });
    const stream = new QDataStream().write(Queue, queue).write(t.variant, scores);
    expect([stream.read(t.list(t.int)), stream.read(t.variant)]).toStrictEqual([[1, 2], scores]);
    const copy = new QVariant(queue).value(Queue);
    expect([
      copy.items === queue.items,
      new QVariant(queue).equals(copy),
      new QVariant(scores).toMap().get('a').toInt(),
    ]).toEqual([false, true, 1]);
  });
});

import fc from 'fast-check';
import { QByteArray, QByteArrayView, QLatin1String, QString, QStringView } from 'qmeta/text';
import { expect, test } from 'vitest';

const memoryOf = (bytes) => bytes.constData().buffer;

test('a copy shares its bytes until either side writes', () => {
  const original = new QByteArray('abc');
  const [first, second] = [new QByteArray(original), new QByteArray(original)];
  expect(memoryOf(first)).toBe(memoryOf(original));
  first.data()[0] = 0x78;
  original.replace(1, 1, 'y');
  expect([original, first, second].map(String)).toEqual(['ayc', 'xbc', 'abc']);
});

test('the constructor copies foreign bytes; fromRawData shares them and never writes to them', () => {
  const source = Buffer.from('abcd');
  const [copy, raw] = [new QByteArray(source), QByteArray.fromRawData(source, 3)];
  source[0] = 0x78;
  expect([copy, raw].map(String)).toEqual(['abcd', 'xbc']);
  raw.chop(1);
  raw.append('!').fill('z');
  expect([source, raw].map(String)).toEqual(['xbcd', 'zzz']);
});

test('appending moves the bytes only a logarithmic number of times, also while copies are taken', () => {
  const array = new QByteArray();
  const memories = new Set();
  for (let i = 0; i < 50_000; i++) memories.add(memoryOf(new QByteArray(array.append(i & 0xff))));
  expect(memories.size).toBeLessThan(16);
});

test('reserve makes room, and squeeze gives it back', () => {
  const array = new QByteArray('ab');
  array.reserve(100);
  const memory = memoryOf(array);
  array.append(98, 'x');
  expect([array.capacity(), memoryOf(array) === memory]).toEqual([100, true]);
  array.truncate(3);
  array.squeeze();
  expect([array.capacity(), `${array}`]).toEqual([3, 'abx']);
});

test('a byte view and its slices copy nothing', () => {
  const source = new TextEncoder().encode(' abcdef ');
  const view = new QByteArrayView(source);
  const slices = [view.trimmed(), view.sliced(1, 2), view.first(2), view.last(7), view.mid(1), view.chopped(1)];
  for (const slice of slices) expect(memoryOf(slice)).toBe(source.buffer);
  const copy = view.toByteArray();
  source[1] = 0x78;
  expect([slices[1], copy.trimmed()].map(String)).toEqual(['xb', 'abcdef']);
});

test.each([QStringView, QLatin1String])('slices of a string view share their memory', (View) => {
  const view = new View('abcdefgh'.repeat(2 ** 17));
  const before = process.memoryUsage().heapUsed;
  const slices = Array.from({ length: 1000 }, (_, i) => view.sliced(i));
  expect(process.memoryUsage().heapUsed - before).toBeLessThan((slices.length * view.size()) / 20);
});

test('a view keeps what it showed when its owner changes', () => {
  const [string, array] = [new QString('abc'), new QByteArray('abc')];
  const views = [new QStringView(string), new QByteArrayView(array)];
  expect(memoryOf(views[1])).toBe(memoryOf(array));
  string.fill('x');
  array.fill('x');
  expect(views.map(String)).toEqual(['abc', 'abc']);
});

test('arrays that copy, view and edit each other behave like independent lists', () => {
  const spliced = (list, at, count, added) => [...list.slice(0, at), ...added, ...list.slice(at + count)];
  const edits = [
    (a, b, x, y) => (a.assign(b), y),
    (a, b, x, y) => (a.append(b), [...x, ...y]),
    (a, b, x, y) => (a.prepend(b), [...y, ...x]),
    (a, b, x, y, at, n) => (a.append(n), [...x, n]),
    (a, b, x, y, at) => (a.insert(at, b), spliced(x, at, 0, y)),
    (a, b, x, y, at, n) => (a.replace(at, n, b), spliced(x, at, n, y)),
    (a, b, x, y, at, n) => (a.remove(at, n), spliced(x, at, n, [])),
    (a, b, x, y, at, n) => (a.remove(0, n), x.slice(n)),
    (a, b, x, y, at) => (a.truncate(at), x.slice(0, at)),
    (a, b, x, y, at, n) => (a.resize(n), Array.from({ length: n }, (_, i) => x[i] ?? 0)),
    (a, b, x, y, at, n) => (a.fill(n, at), Array(at).fill(n)),
    (a, b, x) => (a.data().reverse(), x.toReversed()),
    (a, b, x, y, at, n) => (a.reserve(n * 4), x),
    (a, b, x) => (a.squeeze(), x),
  ];
  const step = fc.tuple(fc.constantFrom(...edits), fc.nat(2), fc.nat(2), fc.nat(99), fc.nat(6), fc.boolean());
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
    const lists = [[1, 2, 3], [4], []];
    const arrays = lists.map((list) => new QByteArray(list));
    const views = [];
    for (const [edit, i, j, position, n, isViewed] of steps) {
      if (isViewed) views.push([new QByteArrayView(arrays[i]), lists[i]]);
      lists[i] = edit(arrays[i], arrays[j], lists[i], lists[j], position % (lists[i].length + 1), n);
      expect(arrays.map((array) => [...array.constData()])).toEqual(lists);
    }
    for (const [view, list] of views) expect([...view]).toEqual(list);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

import { Signal, batch, defineQObject, observe, t } from 'qmeta';
import { expect, onTestFinished, test, vi } from 'vitest';
import { objectStateOf } from '../../src/object/object-state.js';
import { Cell } from '../../src/object/properties/cell.js';
import { ObjectWatcher } from '../../src/remote/host/object-watcher.js';

const properties = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`p${i}`, t.int]));
const Wide = defineQObject(
  class {
    rang = new Signal();
  },
  { name: 'Wide', signals: { rang: [] }, properties },
);

/** Logs each step as the names of its properties, and each signal as 'signal'. */
function watch(object) {
  const log = [];
  const watcher = ObjectWatcher.of(objectStateOf(object));
  watcher.subscribe({
    changed: (changes) => log.push(changes.map(({ index }) => watcher.members.properties[index].name())),
    emitted() {},
    signalDue: () => log.push('signal'),
    destroyed() {},
  });
  return log;
}

test('a write or an emit looks at no other property, and a step lists its changes in index order', () => {
  const wide = new Wide();
  const log = watch(wide);
  const refresh = vi.spyOn(Cell.prototype, 'refresh');
  onTestFinished(() => refresh.mockRestore());

  for (const value of [1, 2, 3]) wide.p7 = value;
  wide.rang.emit();
  batch(() => ((wide.p150 = 1), (wide.p20 = 1), (wide.p7 = 4)));

  expect(log).toEqual([['p7'], ['p7'], ['p7'], 'signal', ['p7', 'p20', 'p150']]);
  expect(new Set(refresh.mock.contexts.map((cell) => cell.binding.name))).toEqual(new Set(['p7', 'p20', 'p150']));
});

test('a change precedes the signal that an earlier observer emits for it, on the slow and the fast path', () => {
  const wide = new Wide();
  observe(wide).subscribe(() => wide.rang.emit());
  const log = watch(wide);
  for (const value of [1, 2, 3]) wide.p0 = value;
  expect(log).toEqual([['p0'], 'signal', ['p0'], 'signal', ['p0'], 'signal']);
});

test('a subscriber that arrives inside a batch gets the change that was already waiting', () => {
  const wide = new Wide();
  observe(wide).subscribe(() => {});
  const log = batch(() => ((wide.p3 = 1), watch(wide)));
  expect(log).toEqual([['p3']]);
});

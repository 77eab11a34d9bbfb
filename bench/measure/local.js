// Workloads within one thread. Each gets a library's side and the workload's options, and gives one figure.
import assert from 'node:assert/strict';
import { checkReading, readingOf, timeEach } from './timing.js';

const COUNT = 20_000;

export function emit({ make, listen, emit }, { listeners, objects = 20 }) {
  let sum = 0;
  const all = Array.from({ length: objects }, () => make());
  for (const one of all) for (let i = 0; i < listeners; i++) listen(one, (a, b) => void (sum += b - a));
  return timeEach(COUNT, () => {
    sum = 0;
    for (let i = 0; i < COUNT; i += objects) for (const one of all) emit(one, i, i + 1);
    assert.equal(sum, COUNT * listeners);
  });
}

export function write({ make, watch, write }, { objects = 20 }) {
  let sum = 0;
  const all = Array.from({ length: objects }, () => make());
  for (const one of all) watch(one, (value) => void (sum += value));
  const turns = COUNT / objects;
  return timeEach(COUNT, () => {
    sum = 0;
    for (let value = 1; value <= turns; value++) for (const one of all) write(one, value);
    assert.equal(sum, (objects * turns * (turns + 1)) / 2);
  });
}

export function read({ make, write, read }) {
  const all = Array.from({ length: 20 }, () => make());
  for (const one of all) write(one, 2);
  return timeEach(COUNT, () => {
    let sum = 0;
    for (let i = 0; i < COUNT; i += all.length) for (let j = 0; j < all.length; j++) sum += read(all[j]);
    assert.equal(sum, 2 * COUNT);
  });
}

export function create({ makeWhole }) {
  return timeEach(COUNT, () => {
    const all = new Array(COUNT);
    for (let i = 0; i < COUNT; i++) all[i] = makeWhole();
    assert.ok('level' in all.at(-1));
  });
}

export function bytes({ makeWhole }) {
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const all = new Array(5 * COUNT).fill(makeWhole());
  const before = heap();
  for (let i = 0; i < all.length; i++) all[i] = makeWhole();
  return (heap() - before) / all.length;
}

export function codec({ one, list }, { length }) {
  const readings = Array.from({ length: length ?? 1000 }, (_, id) => readingOf(id));
  if (length === undefined)
    return timeEach(readings.length, () => {
      for (const reading of readings) checkReading(one.decode(one.encode(reading)), reading);
    });
  return timeEach(1, () => {
    const decoded = list.decode(list.encode(readings));
    readings.forEach((reading, i) => checkReading(decoded[i], reading));
  });
}

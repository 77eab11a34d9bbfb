// Workloads within one thread. Each gets a library's side and the workload's options, and gives one figure.
import assert from 'node:assert/strict';
import { compileFunction } from 'node:vm';
import { checkReading, readingOf, timeEach } from './timing.js';

const COUNT = 20_000;

/** How many different listeners and event names there are. More objects than that share them. */
const KINDS = 20;

/**
 * Functions that add `amount` to `tally.sum`. Each has a text of its own, as in an app. Were they all made from one,
 * V8 would inline it into a library that has called nothing else, and the call would not be timed.
 */
function listenersOf(tally, parameters, amount) {
  const texts = Array.from({ length: KINDS }, () => `(${parameters}) => void (tally.sum += ${amount})`);
  return compileFunction(`return [${texts}];`, ['tally'])(tally);
}

export function emit({ make, listen, emit }, { listeners, objects = 20 }) {
  const tally = { sum: 0 };
  const heard = listenersOf(tally, 'a, b', 'b - a');
  // As keys, so that they are interned like the literals of an app.
  const events = Object.keys(Object.fromEntries(heard.map((_, i) => [`moved${i}`])));
  const all = Array.from({ length: objects }, () => make());
  const names = all.map((_, j) => events[j % KINDS]);
  all.forEach((one, j) => {
    for (let i = 0; i < listeners; i++) listen(one, heard[(j + i) % KINDS], names[j]);
  });
  return timeEach(COUNT, () => {
    tally.sum = 0;
    for (let i = 0; i < COUNT; i += objects) for (let j = 0; j < objects; j++) emit(all[j], i, i + 1, names[j]);
    assert.equal(tally.sum, COUNT * listeners);
  });
}

export function write({ make, watch, write }, { objects = 20 }) {
  const tally = { sum: 0 };
  const heard = listenersOf(tally, 'value', 'value');
  const all = Array.from({ length: objects }, () => make());
  all.forEach((one, j) => watch(one, heard[j % KINDS]));
  const turns = COUNT / objects;
  return timeEach(COUNT, () => {
    tally.sum = 0;
    for (let value = 1; value <= turns; value++) for (let j = 0; j < objects; j++) write(all[j], value);
    assert.equal(tally.sum, (objects * turns * (turns + 1)) / 2);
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

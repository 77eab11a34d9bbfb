import { execFileSync } from 'node:child_process';
import { inspect } from 'node:util';
import { QObject, connect, destroy, isDestroyed, observe, property, setParent, t } from 'qmeta';
import { expect, test } from 'vitest';
import { Battery, nextTurn } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';

/** Runs plain JavaScript against the built package, in a process of its own. */
function run(flags, code) {
  return execFileSync(process.execPath, [...flags, '--input-type=module', '-e', code], {
    cwd: root,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

async function isCollected(make) {
  const reference = new WeakRef(make());
  await nextTurn();
  globalThis.gc();
  return reference.deref() === undefined;
}

@QObject
class Gauge {
  @property(t.nullable(t.object)) accessor source = null;
  @property(t.int) get shown() {
    return this.source.level;
  }
}

test('an unobserved object has nothing of ours on it, however it is used', () => {
  const battery = new Battery();
  battery.drain(70);
  expect([battery.low, battery.objectName, Reflect.ownKeys(battery)]).toEqual([true, '', ['failed']]);
});

test('a notification allocates nothing', () => {
  const bytesPerWrite = run(
    ['--expose-gc', '--min-semi-space-size=128', '--max-semi-space-size=128'],
    `import { Signal, connect, defineQObject, observe, t } from 'qmeta';
     const Counter = defineQObject(class {
       #count = 0;
       ticked = new Signal();
       get count() { return this.#count; }
       set count(count) { this.#count = count; }
       get next() { return this.count + 1; }
     }, { properties: { count: t.int, next: t.int }, signals: { ticked: [t.int, t.int] } });
     const counter = new Counter();
     let calls = 0;
     connect(counter, 'countChanged', () => void calls++);
     observe(counter, 'next').subscribe(() => calls++);
     counter.ticked.connect(() => void calls++);
     const round = () => { for (let i = 1; i <= 100000; i++) { counter.count = i; counter.ticked.emit(i, i); } };
     for (let i = 0; i < 20; i++) round();
     const samples = [1, 2, 3].map(() => {
       gc();
       const before = process.memoryUsage().heapUsed;
       round();
       return (process.memoryUsage().heapUsed - before) / 100000;
     });
     if (calls !== 1 + 23 * 300000) throw new Error('lost notifications');
     console.log(Math.min(...samples));`,
  );
  // The smallest object takes 16 bytes.
  expect(Number(bytesPerWrite)).toBeLessThan(4);
});

test('a long-lived object does not keep what once depended on it or listened to it', async () => {
  const battery = new Battery();
  const observed = (end) => () => {
    const gauge = Object.assign(new Gauge(), { source: battery });
    end(gauge, observe(gauge, 'shown').subscribe());
    return gauge;
  };
  const receiver = () => {
    const other = new Battery();
    connect(battery, 'levelChanged', other, 'drain');
    destroy(other);
    return other;
  };
  const makers = [
    observed((_, subscription) => subscription.unsubscribe()),
    observed(destroy),
    receiver,
    observed(() => {}),
  ];
  const collected = [];
  for (const make of makers) collected.push(await isCollected(make));
  expect([collected, battery.level]).toEqual([[true, true, true, false], 80]);
});

test('a chain of 50,000 owners is destroyed without overflowing the stack', () => {
  const chain = Array.from({ length: 50_000 }, () => new Battery());
  for (let i = 1; i < chain.length; i++) setParent(chain[i], chain[i - 1]);
  destroy(chain[0]);
  expect(isDestroyed(chain.at(-1))).toBe(true);
});

test('without an error handler, a throwing slot is an uncaught error after the other slots have run', () => {
  const code = `import { Signal } from 'qmeta';
    const signal = new Signal();
    signal.connect(() => { throw new Error('boom'); });
    signal.connect(() => console.log('second'));
    signal.emit();`;
  expect(() => run([], code)).toThrow(
    expect.objectContaining({ stdout: 'second\n', stderr: expect.stringContaining('boom') }),
  );
});

test('objects that refer to each other print as a cycle, and JSON has room for bigint, Set and Map', () => {
  @QObject
  class Bag {
    @property(t.variant) accessor content;
  }
  const bag = new Bag();
  bag.content = { big: 1n, set: new Set([1]), map: new Map([['a', Uint8Array.of(2)]]) };
  expect(JSON.stringify(bag)).toBe('{"content":{"big":"1","set":[1],"map":{"a":[2]}}}');
  bag.content = [bag];
  expect(inspect(bag, { depth: null })).toContain('[Circular');
  expect(() => JSON.stringify(bag)).toThrow(/circular/);
});

// What is prepared, shared or reused for speed must not show.
import fc from 'fast-check';
import { inspect } from 'node:util';
import {
  connect,
  defineMetatype,
  defineQObject,
  destroy,
  metatype,
  property,
  QDataStream,
  QObject,
  slot,
  t,
} from 'qmeta';
import { memoryTransport } from 'qmeta/rpc';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { CallTable } from '../../src/remote/calls/pending-calls.js';
import { registry } from '../../src/types/registry.js';
import { captureErrors, failure } from '../behaviour/fixtures.js';
import { acquireForTest, createTestServer, replicate, serve } from './helpers.js';

const range = (count) => Array.from({ length: count }, (_, i) => i);

@metatype('Tally')
class Tally {
  @property(t.int, { min: 0, max: 9 }) count = 0;
  @property(t.list(t.string)) tags = [];
}

@QObject('Adder')
class Adder {
  @property(t.int) accessor level = 1;

  @slot(t.int, t.optional(t.int), { returns: t.int }) add(a, b = 10) {
    return a + b;
  }

  @slot(Tally, { returns: Tally }) echo(tally) {
    return tally;
  }
}

async function overMemory(send, options?) {
  const { server } = createTestServer();
  server.publish('adder', new Adder());
  const inner = memoryTransport(server);
  const transport = { ...inner, send: (chunk) => (chunk = send(chunk)) && inner.send(chunk) };
  return acquireForTest('adder', { transport, ...options });
}

test("one turn's calls leave in one write, and a long run of them in two", async () => {
  let writes = 0;
  const adder = await overMemory((chunk) => (writes++, chunk));
  for (const [calls, expected] of [
    [100, 1],
    [1000, 2],
  ]) {
    writes = 0;
    expect(await Promise.all(range(calls).map((i) => adder.add(i, 1)))).toEqual(range(calls).map((i) => i + 1));
    expect(writes).toBe(expected);
  }
});

test('a transport of your own may transfer the buffer of each chunk', async () => {
  const adder = await overMemory(
    (chunk) => new Uint8Array(structuredClone(chunk.buffer, { transfer: [chunk.buffer] })),
  );
  for (const i of range(5)) expect(await adder.add(i, i)).toBe(2 * i);
});

test('later calls of a slot are checked and converted as the first is', async () => {
  const { replica } = await replicate(new Adder());
  for (let round = 0; round < 3; round++) {
    const sums = [replica.add(1, 2), replica.add('1', 2), replica.add(1), replica.add(1, undefined)];
    expect(await Promise.all(sums)).toEqual([3, 3, 11, 11]);
    const notSent = { code: 'NO_MATCHING_OVERLOAD', outcome: 'not-sent' };
    for (const args of [[1, 2.5], [1, 2, 3], []]) await expect(replica.add(...args)).rejects.toMatchObject(notSent);
    expect(await replica.echo({ tags: ['a'], count: 3 })).toStrictEqual(
      Object.assign(new Tally(), { count: 3, tags: ['a'] }),
    );
    for (const tally of [{ count: 10, tags: [] }, { count: 1, tags: [1n, {}] }, { count: 1, tags: [], more: 1 }, {}])
      await expect(replica.echo(tally)).rejects.toMatchObject(notSent);
  }
});

test('a call that is made in answer to a timeout times out too', async () => {
  captureErrors();
  let isStalled = false;
  const adder = await overMemory((chunk) => (isStalled ? undefined : chunk), { timeout: 50 });
  isStalled = true;
  adder.level = 2;
  const answer = new Promise((resolve) => connect(adder, 'levelChanged', () => resolve(adder.add(1, 2))));
  await expect(answer).rejects.toMatchObject({ code: 'TIMEOUT' });
  isStalled = false;
});

test('what the setter of an instance makes of an argument is checked', async () => {
  class Halving {
    constructor() {
      let n = 0;
      Object.defineProperty(this, 'n', { enumerable: true, get: () => n, set: (value) => (n = value / 2) });
    }
  }
  defineMetatype(Halving, { name: 'Halving', properties: { n: t.int } });
  const Taker = defineQObject(
    class {
      take() {}
    },
    { name: 'Taker', slots: { take: [Halving] } },
  );
  const { replica } = await replicate(new Taker());
  await expect(replica.take(Object.assign(new Halving(), { n: 6 }))).rejects.toThrow(failure('TYPE_MISMATCH', '1.5'));
});

test("the schemas of the caller's class of the same name apply to every call", async () => {
  const declareUser = (name) =>
    defineMetatype(
      class {
        name = '';
      },
      { name: 'User', properties: { name } },
    );
  const slots = { measure: [declareUser(t.string), { returns: t.int }] };
  const Ruler = defineQObject(
    class {
      measure({ name }) {
        return name.length;
      }
    },
    { name: 'Ruler', slots },
  );
  const { replica } = await replicate(new Ruler());
  const measure = () => replica.measure({ name: ' a ' });
  expect([await measure(), await measure()]).toEqual([3, 3]);
  registry.claimed.delete('User');
  declareUser([t.string, { validate: z.string().trim() }]);
  expect([await measure(), await measure()]).toEqual([1, 1]);
});

test("a nested structure arrives as the caller's class of its name, also once that is replaced", async () => {
  const declare = (name, properties) => defineMetatype(class {}, { name, properties });
  const Inner = declare('Inner', { n: t.int });
  const Outer = declare('Outer', { items: t.list(Inner) });
  const Echo = defineQObject(
    class {
      echo(outer) {
        return outer;
      }
    },
    { name: 'Echo', slots: { echo: [Outer, { returns: Outer }] } },
  );
  const { replica } = await replicate(new Echo());
  for (let round = 0; round < 4; round++) {
    if (round === 2 && registry.claimed.delete('Inner')) declare('Inner', { n: t.int });
    const answer = await replica.echo({ items: [{ n: round }] });
    expect([answer instanceof Outer, answer.items[0] instanceof Inner, answer.items[0].n]).toEqual([true, true, round]);
  }
});

test('a stream shows its own bytes alone', () => {
  new QDataStream(new Uint8Array(8).fill(171));
  const stream = new QDataStream().write(t.uchar, 7);
  expect(inspect(stream)).toBe('QDataStream Uint8Array(1) [ 7 ]');
  expect(JSON.stringify([stream, structuredClone(stream)])).not.toContain('171');
});

test("the names of a peer's fields stay names", async () => {
  const names = ['a"]; throw 1; //', "b'`${0}\n", 'name0', 'value'];
  class Odd {}
  defineMetatype(Odd, { name: 'Odd', properties: Object.fromEntries(names.map((name) => [name, t.int])) });
  class Mirror {
    echo(odd) {
      return odd;
    }
  }
  const Declared = defineQObject(Mirror, { slots: { echo: [Odd, { returns: Odd }] } });
  const { replica } = await replicate(new Declared());
  const odd = Object.fromEntries(names.map((name, i) => [name, i]));
  for (const hasClass of [true, true, false, false]) {
    if (!hasClass) registry.claimed.delete('Odd');
    const answer = await replica.echo(odd);
    expect([{ ...answer }, answer instanceof Odd]).toEqual([odd, hasClass]);
  }
});

test('a call by name follows the receivers as they come, go and are destroyed', async () => {
  const offsetBy = (offset) => Object.assign(new Adder(), { add: (a, b) => a + b + offset });
  const [first, second, third] = [100, 200, 300].map(offsetBy);
  const { worker, client } = await serve(first, second);
  expect(await worker.call('add', 1, 2)).toBe(103);
  client.removeReceiver(first);
  expect(await worker.call('add', 1, 2)).toBe(203);
  destroy(second);
  await expect(worker.call('add', 1, 2)).rejects.toThrow(failure('NO_SUCH_SLOT'));
  client.addReceiver(third);
  expect(await worker.call('add', 1, 2)).toBe(303);
});

test('the table of calls is a map in the order of its ids, also where they wrap or are taken early', () => {
  const step = fc.tuple(fc.constantFrom('add', 'add', 'take', 'fill', 'delete', 'skip'), fc.nat(40));
  const property = fc.property(fc.array(step, { size: 'large' }), fc.constantFrom(0, 2 ** 31 - 30), (steps, lastId) => {
    const [table, model, taken] = [Object.assign(new CallTable(), { lastId }), new Map(), []];
    const take = () => {
      const call = { id: table.nextId() };
      expect([call.id > 0 && call.id < 2 ** 31, model.has(call.id)]).toEqual([true, false]);
      model.set(call.id, call);
      return call;
    };
    for (const [action, n] of steps) {
      if (action === 'add') table.add(take());
      if (action === 'take') taken.push(take());
      if (action === 'fill' && taken.length > 0) table.add(taken.pop());
      if (action === 'skip') range(n).forEach(() => table.nextId());
      const call = [...model.values()][n % model.size];
      if (action === 'delete' && !taken.includes(call) && model.delete(call?.id)) table.delete(call.id);
    }
    taken.forEach((call) => table.add(call));
    expect([table.size, table.values()]).toEqual([model.size, [...model.values()]]);
    for (const id of [0, ...model.keys()])
      expect([table.get(id), table.get(id + 2 ** 20)]).toEqual([model.get(id), undefined]);
  });
  fc.assert(property, { seed: 11, numRuns: 150 });
});

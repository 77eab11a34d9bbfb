import fc from 'fast-check';
import { QObject, Signal, batch, connect, destroy, isDestroyed, observe, property, signal, slot, t } from 'qmeta';
import { isReplica, reasonOf, release, setProperty, withOptions } from 'qmeta/rpc';
import { firstValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { Battery, collect, failure } from '../behaviour/fixtures.js';
import { acquireForTest, expectIdle, reaches, replicate, serve, sleep, until } from './helpers.js';
import { Lab } from './lab.js';

@QObject('Node')
class Node {
  kept;
  @property(t.int) accessor id = 0;
  @property(t.list(t.lazy(() => Node))) accessor links = [];
  @property(Battery) accessor battery;
  @signal(t.lazy(() => Node)) readonly found = new Signal<[Node]>();

  @slot() ping() {}
  @slot(t.int, { returns: t.lazy(() => Node) }) link(index) {
    return this.links[index];
  }
  @slot({ returns: t.lazy(() => Node) }) shared() {
    return (this.kept ??= new Node());
  }
  @slot(t.object, { returns: t.bool }) isKept(object) {
    return object === this.kept;
  }
  @slot(Battery, { returns: t.int }) adopt(battery) {
    this.kept = battery;
    return battery.drain(1);
  }
  @slot({ returns: t.lazy(() => Node) }) async late() {
    await sleep(30);
    return new Node();
  }
  @slot({ returns: t.lazy(() => Node) }) async *many() {
    for (;;) yield new Node();
  }
}

const node = (id, ...links) => Object.assign(new Node(), { id, links });

test('an object has one replica on a connection, and is itself again when it comes home', async () => {
  const { replica, server } = await replicate(new Node());
  const [first, second] = await Promise.all([replica.shared(), replica.shared()]);
  expect([first === second, isReplica(first), await replica.isKept(first)]).toEqual([true, true, true]);
  await release(first);
  await expectIdle(server, 1);
  await expect(first.ping()).rejects.toMatchObject({ code: 'OBJECT_DESTROYED', outcome: 'not-sent' });
  const third = await replica.shared();
  expect([third === first, await replica.isKept(third)]).toEqual([false, true]);
});

test('releasing does not undo a reference that is on its way', async () => {
  const { replica } = await replicate(new Node());
  const first = await replica.shared();
  const [second] = await Promise.all([replica.shared(), release(first)]);
  expect(await replica.isKept(second)).toBe(true);
});

test("a client's object is a live replica on the server, where its class is asked for", async () => {
  const { replica, owner, server } = await replicate(new Node());
  const battery = new Battery();
  expect([await replica.adopt(battery), battery.level, isReplica(owner.kept)]).toEqual([79, 79, true]);
  await expect(replica.adopt(new Node())).rejects.toThrow(failure('NO_MATCHING_OVERLOAD', 'an instance of Battery'));
  const levels = collect(observe(owner.kept, 'level'));
  battery.level = 5;
  destroy(battery);
  await expectIdle(server, 1);
  expect([levels, reasonOf(owner.kept)]).toEqual([[79, 5, 'complete'], failure('OBJECT_DESTROYED', 'Battery')]);
});

test('calls by name carry objects too, at any depth, and a disconnection closes them', async () => {
  const lab = new Lab();
  const { worker, server } = await serve(lab);
  const mine = new Battery();
  const theirs = await worker.call('make');
  const back = await worker.call('echo', { list: [mine, theirs] });
  expect([back.list[0] === mine, back.list[1] === theirs]).toEqual([true, true]);
  await worker.call('note', mine);
  await expectIdle(server, 2);
  await worker.close();
  expect([isDestroyed(theirs), isDestroyed(lab.log[0]), isDestroyed(mine)]).toEqual([true, true, false]);
});

test('properties hold objects, cycles included, for as long as they refer to them', async () => {
  const [root, a, b] = [node(0), node(1), node(2)];
  [root.links, a.links, b.links] = [[a], [b, root], [a]];
  const { replica, server } = await replicate(root);
  const [first] = replica.links;
  expect([first.links[0].links[0] === first, first.links[1] === replica, replica.battery]).toEqual([
    true,
    true,
    undefined,
  ]);
  await release(await replica.link(0));
  await setProperty(first, 'id', 7);
  expect(a.id).toBe(7);
  await expectIdle(server, 3);
  root.links = [];
  await reaches(first, 'closed');
  await expectIdle(server, 1);
});

test('a chain that is deeper than the stack arrives and goes', async () => {
  let head = node(0);
  for (let i = 1; i < 12_000; i++) head = node(i, head);
  const { replica, server } = await replicate(head);
  await expectIdle(server, 12_000);
  head.links = [];
  await replica.ping();
  await expectIdle(server, 1);
});

test('a batch over several objects is one step, and their signals follow it in order', async () => {
  const root = node(0, node(1));
  const { replica } = await replicate(root);
  const log = [];
  for (const [name, one] of Object.entries({ root: replica, child: replica.links[0] })) {
    connect(one, 'idChanged', () => log.push([replica.id, replica.links[0].id]));
    connect(one, 'found', () => log.push(name));
  }
  batch(() => {
    root.links[0].found.emit(root);
    root.id = 10;
    root.found.emit(root);
    root.links[0].id = 11;
  });
  await replica.ping();
  expect(log).toEqual([[10, 11], [10, 11], 'child', 'root']);
});

test('what no code was given goes back by itself', async () => {
  const { replica, owner, server } = await replicate(new Node());
  owner.found.emit(new Node());
  await withOptions(replica, { timeout: 1 })
    .late()
    .catch(() => {});
  const [taken] = [await firstValueFrom(replica.many())];
  for await (const item of replica.many()) {
    await release(item);
    break;
  }
  await sleep(50);
  await expectIdle(server, 2);
  expect(isDestroyed(taken)).toBe(false);

  const service = await serve(new Lab());
  await expect(service.worker.call('nope', new Node())).rejects.toThrow(failure('NO_SUCH_SLOT'));
  await expectIdle(service.server, 0);
});

test('one past the limit fails its own call, whichever end has set it', async () => {
  for (const options of [[{ limits: { references: 3 } }], [{}, { limits: { references: 3 } }]]) {
    const { replica } = await replicate(new Lab(), ...options);
    const [first] = [await replica.make(), await replica.make()];
    await expect(replica.make()).rejects.toThrow(failure('LIMIT_EXCEEDED', 'release()'));
    await release(first);
    expect((await replica.make()).level).toBe(80);
  }
});

test('a replica can be published again, and relays values, calls and streams', async () => {
  const origin = await replicate(new Lab());
  const { replica } = await replicate(origin.replica);
  origin.owner.value = 4;
  expect([await (await replica.make()).drain(1), await firstValueFrom(replica.count(3)), replica.value]).toEqual([
    79, 0, 4,
  ]);
});

test('whatever the graph does, a replica mirrors it and holds just what it can reach', async () => {
  const nodes = Array.from({ length: 6 }, (_, id) => node(id));
  const { replica, server, url, links } = await replicate(nodes[0], {}, { reconnect: { minDelay: 1 } });
  const shape = (root) => {
    const reachable = new Set([root]);
    for (const one of reachable) one.links.forEach((next) => reachable.add(next));
    return [...reachable].map((one) => [one.id, one.links.map(({ id }) => id), isDestroyed(one)]);
  };
  const edit = fc.tuple(fc.nat(5), fc.array(fc.nat(5), { maxLength: 3 }));
  const step = fc.tuple(fc.array(edit, { maxLength: 4 }), fc.constantFrom('each', 'batch', 'drop'));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 4 }), async (steps) => {
    for (const [edits, how] of steps) {
      if (how === 'drop') links.at(-1).cut();
      const apply = () => edits.forEach(([at, targets]) => (nodes[at].links = targets.map((id) => nodes[id])));
      if (how === 'batch') batch(apply);
      else apply();
      await until(() => replica.ping());
      expect(shape(replica)).toEqual(shape(nodes[0]));
      await expectIdle(server, shape(nodes[0]).length);
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 100 });
  expect(shape(await acquireForTest(url))).toEqual(shape(nodes[0]));
});

test('a closed replica is refused as an argument, and its streams complete with it', async () => {
  const { replica, server } = await replicate(new Node());
  const child = await replica.shared();
  const items = child.many()[Symbol.asyncIterator]();
  await release((await items.next()).value);
  await release(child);
  for await (const buffered of items) await release(buffered);
  await expect(replica.isKept(child)).rejects.toMatchObject({ code: 'OBJECT_DESTROYED', outcome: 'not-sent' });
  await expectIdle(server, 1);
});

test('an object that is destroyed while a value with it is on its way back does not cost that value', async () => {
  const { replica } = await replicate(new Node());
  const [a, b] = [node(1), node(2)];
  replica.links = [a, b];
  destroy(b);
  await replica.ping();
  expect(replica.links.map((one) => [a, b].indexOf(one))).toEqual([0, 1]);
});

test('signals whose objects are never released end in a resync, not in silence', async () => {
  const { replica, owner } = await replicate(new Node(), { limits: { references: 3 } });
  replica.found.connect(() => {});
  for (let i = 0; i < 3; i++) owner.found.emit(new Node());
  await reaches(replica, 'stale');
  expect(reasonOf(replica)).toEqual(failure('LIMIT_EXCEEDED', 'release()'));
});

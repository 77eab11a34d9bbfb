import { connect, isDestroyed, metaObjectOf, observe } from 'qmeta';
import { isReplica, reasonOf, release, setProperty, stateOf } from 'qmeta/rpc';
import { connectWebChannel } from 'qmeta/webchannel';
import { expect, onTestFinished, test } from 'vitest';
import { Battery, collect, failure } from '../behaviour/fixtures.js';
import { reaches, until } from '../rpc/helpers.js';
import { openSocket } from './stock-client.js';

export async function connectForTest(target, options?) {
  const channel = await connectWebChannel(target, options);
  onTestFinished(() => channel.close());
  return channel.objects;
}

/** What our client must do with any host of the Backend. `startHost(port)` gives its `url`, and a way to `stop` it. */
export function testClient(startHost) {
  const open = async () => (await connectForTest((await startHost(0)).url)).backend;

  test('properties read at once and follow the host, and signals arrive', async () => {
    const backend = await open();
    const [levels, failures] = ['level', 'failed'].map((name) => collect(observe(backend, name)));
    expect([backend.serial, backend.tags, backend.Mode, metaObjectOf(backend).enumerator(0).valueToKey(1)]).toEqual([
      'A1',
      ['a'],
      { Eco: 0, Boost: 1 },
      'Boost',
    ]);
    expect([await backend.drain(5), await backend.fail('empty')]).toEqual([75, null]);
    const local = new Battery();
    connect(local, 'levelChanged', backend, 'drain');
    await until(() => expect(levels).toEqual([80, 75]));
    local.level = 5;
    await until(() => expect([levels, failures]).toEqual([[80, 75, 70], [['empty', 7]]]));
  });

  test('overloads go by type or signature, and a wrong call is not sent', async () => {
    const backend = await open();
    const calls = [1, 1.5, 'a', [1], { a: 1 }].map((arg) => backend.kind(arg));
    expect(await Promise.all([...calls, backend['kind(double)'](1), backend.sum(1), backend.sum(1, 2)])).toEqual([
      'int',
      'double',
      'text',
      'list',
      'map',
      'double',
      11,
      3,
    ]);
    for (const args of [['x'], [], [1.5]])
      await expect(backend.drain(...args)).rejects.toMatchObject({ code: 'NO_MATCHING_OVERLOAD', outcome: 'not-sent' });
    await expect(backend.echo(new Battery())).rejects.toThrow(failure('NOT_SERIALIZABLE', "host's own"));
    expect(await backend.echo(JSON.parse('{"__proto__": [1, {"b": null}]}')).then(JSON.stringify)).toBe(
      '{"__proto__":[1,{"b":null}]}',
    );
  });

  test("a write shows at once, and settles on the host's value", async () => {
    const backend = await open();
    const levels = collect(observe(backend, 'level'));
    for (const level of [1, 2, 3]) backend.level = level;
    await setProperty(backend, 'level', 4);
    await setProperty(backend, 'level', 4);
    await setProperty(backend, 'level', 500);
    await expect(setProperty(backend, 'level', 600)).rejects.toThrow(failure('REMOTE_ERROR', 'has not taken'));
    await expect(setProperty(backend, 'serial', 'B')).rejects.toThrow(failure('REMOTE_ERROR'));
    await setProperty(backend, 'mode', backend.Mode.Boost);
    await setProperty(backend.part, 'name', 'renamed');
    expect([levels, backend.serial, backend.mode, await backend.part.shout()]).toEqual([
      [80, 1, 2, 3, 4, 500, 100, 600, 100],
      'A1',
      1,
      'RENAMED',
    ]);
  });

  test('objects come as replicas, keep their identity, and close when they are destroyed', async () => {
    const backend = await open();
    const offers = collect(observe(backend, 'offered'));
    const [made, ring] = [await backend.make('made'), await backend.ring(), await backend.offer()];
    expect([
      await backend.nameOf(made),
      ring.next.next === ring,
      (await backend.self()) === backend,
      offers.map(isReplica),
    ]).toEqual(['made', true, true, [true]]);
    await made.deleteLater();
    await reaches(made, 'closed');
    await expect(made.shout()).rejects.toThrow(failure('OBJECT_DESTROYED'));
    await Promise.all([release(offers[0]), release(backend.part)]);
    expect([isDestroyed(offers[0]), await backend.part.shout()]).toEqual([true, 'FIRST']);
    await backend.replacePart();
    await until(() => expect(backend.part.name).toBe('second'));
  });

  test('it outlives its host, with its subscriptions', async () => {
    const first = await startHost(0);
    const { backend } = await connectForTest(first.url, { reconnect: { maxDelay: 50 } });
    const [made, { part }] = [await backend.make('made'), backend];
    await setProperty(backend, 'level', 5);
    const streams = [stateOf(backend), observe(backend, 'level'), observe(backend, 'failed')].map(collect);
    await first.stop();
    await until(() => expect(reasonOf(backend)).toEqual(failure('CONNECTION_FAILED', 'ECONNREFUSED')));
    await expect(backend.drain(1)).rejects.toMatchObject({ outcome: 'not-sent' });
    await startHost(Number(new URL(first.url).port));
    await reaches(backend, 'valid');
    await backend.fail('again');
    expect(streams).toEqual([['valid', 'stale', 'valid'], [5, 80], [['again', 7]]]);
    expect([isDestroyed(made), backend.part === part, await part.shout()]).toEqual([true, true, 'FIRST']);
  });

  test("it works over a transport like Qt WebEngine's", async () => {
    const socket = await openSocket((await startHost(0)).url);
    const transport = { send: (text) => socket.send(text) };
    socket.on('message', (data) => transport.onmessage({ data: JSON.parse(data) }));
    expect(await (await connectForTest(transport)).backend.drain(1)).toBe(79);
  });
}

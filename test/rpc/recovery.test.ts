import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Signal, connect, defineMetatype, defineQObject, isDestroyed, observe, t } from 'qmeta';
import { acquire, memoryTransport, reasonOf, release, setProperty, stateOf } from 'qmeta/rpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Battery, collect, failure } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import {
  acquireForTest,
  captureWarnings,
  createTestServer,
  reaches,
  replicate,
  sleep,
  startServer,
  until,
} from './helpers.js';
import { Lab } from './lab.js';

/** A server in a process of its own, from the built package. */
async function startProcess(port, script) {
  const code = `import { defineMetatype, defineQObject, qRegisterMetaType, t } from 'qmeta';
    import { QSimulatorServer } from 'qmeta/rpc';
    const server = new QSimulatorServer();
    ${script}
    console.log((await server.startServer(${port})).port);`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', code], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill());
  return { child, port: Number((await once(child.stdout, 'data'))[0]) };
}

test('a replica outlives a killed server, and goes on with the one that takes its place', async () => {
  const counter = (
    start,
  ) => `server.publish('counter', new (defineQObject(class { n = ${start}; add() { return ++this.n } },
    { properties: { n: t.int }, slots: { add: [{ returns: t.int }] } }))());`;
  const { child, port } = await startProcess(0, counter(1));
  const replica = await acquireForTest(`tcp://127.0.0.1:${port}/counter`, { reconnect: { maxDelay: 100 } });
  const [states, values] = [collect(stateOf(replica)), collect(observe(replica, 'n'))];
  child.kill('SIGKILL');
  await until(() => expect(reasonOf(replica)).toEqual(failure('CONNECTION_FAILED', 'ECONNREFUSED')));
  await startProcess(port, counter(10));
  await reaches(replica, 'valid');
  expect([await replica.add(), values, states, reasonOf(replica)]).toEqual([
    11,
    [1, 10, 11],
    ['valid', 'stale', 'valid'],
    undefined,
  ]);
});

test('while it is stale, nothing is sent or kept for later, and a write in flight goes back', async () => {
  const warnings = captureWarnings();
  const { server, port, owner, replica, links } = await replicate(new Lab());
  const local = new Battery();
  connect(local, 'levelChanged', replica, 'note');
  links[0].stall('in');
  const write = setProperty(replica, 'value', 5).catch((error) => error);
  links[0].cut();
  await server.close();
  expect([await write, replica.value]).toEqual([expect.objectContaining({ outcome: 'unknown' }), 0]);
  await expect(replica.note(1)).rejects.toMatchObject({ code: 'CONNECTION_CLOSED', outcome: 'not-sent' });
  expect(() => (replica.value = 6)).toThrow(failure('CONNECTION_CLOSED', 'stale'));
  local.level = 1;
  await server.startServer(port);
  await reaches(replica, 'valid');
  await replica.echo(0);
  expect([owner.log, owner.value, warnings]).toEqual([[], 0, [expect.stringContaining('nothing waits for')]]);
});

test("a property's object comes back as the same replica; one that was only passed does not", async () => {
  const { owner, replica, links } = await replicate(Object.assign(new Lab(), { battery: new Battery() }));
  const [{ battery }, made] = [replica, await replica.make()];
  const [states, levels] = [collect(stateOf(battery)), collect(observe(battery, 'level'))];
  const drop = async (change) => {
    links.at(-1).cut();
    change();
    await reaches(replica, 'stale');
    await reaches(replica, 'valid');
  };
  await drop(() => (owner.battery.level = 5));
  expect([replica.battery === battery, await battery.drain(1), isDestroyed(made)]).toEqual([true, 4, true]);
  await drop(() => (owner.battery = new Battery()));
  expect([replica.battery.level, levels, states]).toEqual([
    80,
    [80, 5, 4, 'complete'],
    ['valid', 'stale', 'valid', 'stale', 'closed', 'complete'],
  ]);
});

test("with another object in its place, a property's replica goes on with that object's", async () => {
  const withBattery = (level) => Object.assign(new Lab(), { battery: Object.assign(new Battery(), { level }) });
  const { server, replica } = await replicate(withBattery(1));
  const levels = collect(observe(replica.battery, 'level'));
  server.unregister('thing');
  server.publish('thing', withBattery(2));
  await until(() => expect(levels).toEqual([1, 2]));
});

test('the pauses between attempts grow up to the limit, and release ends them', async () => {
  const { server, links } = createTestServer();
  server.publish('lab', new Lab());
  const attempts = [];
  const transport = () => {
    if (attempts.push(Date.now()) > 1) throw new Error('no route');
    return memoryTransport(server);
  };
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => vi.useRealTimers());
  const replica = await acquire('lab', { transport, reconnect: { minDelay: 100, maxDelay: 800 } });
  links[0].cut();
  await reaches(replica, 'stale');
  await vi.advanceTimersByTimeAsync(4000);
  const pauses = attempts.slice(1, 7).map((time, i) => time - attempts[i]);
  [100, 200, 400, 800, 800, 800].forEach((most, i) =>
    expect(Math.abs(pauses[i] - most * 0.75)).toBeLessThanOrEqual(most / 4 + 1),
  );
  await release(replica);
  expect(vi.getTimerCount()).toBe(0);
});

test('it closes for good once the server refuses it, but not while authorize is failing', async () => {
  captureWarnings();
  let verdict = () => true;
  const { replica, links } = await replicate(new Lab(), { authorize: () => verdict() });
  verdict = () => JSON.parse('');
  links[0].cut();
  await until(() => expect(reasonOf(replica)).toEqual(failure('REMOTE_ERROR', 'could not decide')));
  verdict = () => false;
  await reaches(replica, 'closed');
  expect(reasonOf(replica)).toEqual(failure('UNAUTHORIZED'));
});

test('a quiet link stays up, also through a pause of the whole process', async () => {
  const { replica } = await replicate(new Lab(), { heartbeat: 20 }, { heartbeat: 20 });
  const states = collect(stateOf(replica));
  await sleep(200);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  await sleep(100);
  expect(states).toEqual(['valid']);
});

describe('a first acquire', () => {
  test('can wait for the server and for the object', async () => {
    const { server, url, port } = await startServer();
    await server.close();
    await expect(acquire(`${url}/lab`)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
    const waiting = acquireForTest(`${url}/lab`, { wait: true, reconnect: { maxDelay: 20 } });
    await sleep(50);
    await server.startServer(port);
    await sleep(50);
    server.publish('lab', new Lab());
    expect((await waiting).value).toBe(0);
  });

  test('stops waiting when the time is up, when it is aborted, and when it is refused', async () => {
    const { server, url } = await startServer({ authorize: ({ service }) => service !== 'secret' });
    await expect(acquire(`${url}/x`, { wait: 1000 })).rejects.toThrow(failure('TIMEOUT', 'There is no service'));
    for (const signal of [AbortSignal.abort(), AbortSignal.timeout(30)])
      await expect(acquire(`${url}/x`, { wait: true, signal })).rejects.toThrow(failure('ABORTED'));
    await expect(acquire(`${url}/secret`, { wait: true })).rejects.toThrow(failure('UNAUTHORIZED'));
    await until(() => expect(server.statistics().connections).toBe(0));
  });
});

test('the directory announces what is added and removed', async () => {
  const { server, url } = await startServer();
  const directory = await acquireForTest(`${url}/qmeta.directory`);
  const lists = collect(observe(directory, 'services'));
  server.publish('lab', new Lab());
  server.registerServer('api', '2.1', {}, () => {});
  await until(() => expect(lists).toHaveLength(2));
  expect([server.unregister('lab', '2'), server.unregister('lab')]).toEqual([false, true]);
  const api = { name: 'api', version: '2.1', kind: 'service' };
  await until(() => expect(lists).toEqual([[], [{ name: 'lab', version: '1.0.0', kind: 'object' }, api], [api]]));
});

describe('another version of the class', () => {
  class Base {
    level = 1;
    label = 'old';
    rang = new Signal();
    ring() {
      this.rang.emit(this.level, 'more');
    }
    gone() {}
  }

  test('works for the members in common, with their new rules', async () => {
    const warnings = captureWarnings();
    const Old = defineQObject(class extends Base {}, {
      name: 'Bell',
      properties: { label: t.string, level: [t.int, { max: 10 }] },
      signals: { rang: t.int },
      slots: { gone: [], ring: [] },
    });
    const New = defineQObject(
      class extends Base {
        added = 3;
        level = 50;
        label = 7;
      },
      {
        name: 'Bell',
        properties: { added: t.int, level: [t.int, { max: 100 }], label: t.int },
        signals: { rang: [t.int, t.string] },
        slots: { ring: [] },
      },
    );
    const { server, replica } = await replicate(new Old());
    const rings = collect(observe(replica, 'rang'));
    server.unregister('thing');
    await reaches(replica, 'stale');
    server.publish('thing', new New());
    await reaches(replica, 'valid');
    expect([replica.level, replica.label]).toEqual([50, 'old']);
    replica.level = 60;
    await replica.ring();
    expect([rings, warnings]).toEqual([[60], [expect.stringContaining('hears no more of label')]]);
    await expect(replica.gone()).rejects.toMatchObject({ code: 'NO_SUCH_SLOT', outcome: 'not-sent' });
    expect(() => (replica.label = 'x')).toThrow(failure('NO_SUCH_PROPERTY', 'label'));
  });

  test('with a structure that has other fields, or a type that is unknown here, loses nothing else', async () => {
    const warnings = captureWarnings();
    const Spot = defineMetatype(
      class {
        x = 0;
        ours = 'mine';
      },
      { name: 'Spot', properties: { x: t.int, ours: t.string } },
    );
    const { port } = await startProcess(
      0,
      `
      const Spot = defineMetatype(class { x = 1; theirs = 5 }, { name: 'Spot', properties: { theirs: t.int, x: t.int } });
      class Odd {}
      qRegisterMetaType(Odd, { save() {}, load: () => new Odd() });
      server.publish('map', new (defineQObject(
        class { at = Object.assign(new Spot(), { theirs: 9 }); odd = new Odd(); show(spot) { return spot.x + '/' + spot.theirs } get() { return this.odd } },
        { name: 'Map', properties: { at: Spot, odd: Odd }, slots: { show: [Spot, { returns: t.string }], get: [] } }))());`,
    );
    const replica = await acquireForTest(`tcp://127.0.0.1:${port}/map`);
    expect([replica.at instanceof Spot, { ...replica.at }]).toEqual([true, { x: 1, ours: 'mine', theirs: 9 }]);
    expect([await replica.show(replica.at), await replica.show(new Spot())]).toEqual(['1/9', '0/5']);
    await expect(replica.get()).rejects.toThrow(failure('UNKNOWN_TYPE', 'Odd'));
    expect(() => replica.odd).toThrow(failure('UNKNOWN_TYPE', 'Odd'));
    expect([await replica.show(replica.at), warnings]).toEqual(['1/9', [expect.stringContaining('Map.odd')]]);
  });
});

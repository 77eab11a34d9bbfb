import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { connect, observe } from 'qmeta';
import { reasonOf, setProperty, withOptions } from 'qmeta/rpc';
import { unnotifiedProperties } from 'qmeta/webchannel';
import { beforeAll, describe, expect, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { root, scratch } from '../helpers/paths.js';
import { run, start, startUntilFirstLine } from '../helpers/processes.js';
import { WEBCHANNEL, describeWith } from '../helpers/system.js';
import { captureWarnings, reaches, until } from '../rpc/helpers.js';
import { Backend, serveObjects } from './backend.js';
import { connectForTest, testClient } from './client-suite.js';
import { compile } from './compile.js';
import { STOCK_VERSIONS, stockClient } from './stock-client.js';

const buildOf = (qt) => join(scratch, `webchannel-qt${qt}`);

async function startQtHost(qt, port = 0) {
  const { child, lines, exited } = start(buildOf(qt), './host', String(port));
  const url = await until(() => lines[0].trim());
  return { url, child, stop: () => (child.kill('SIGKILL'), exited) };
}

/** All that a program with the stock client can see of the Backend. */
async function explore({ backend }) {
  const seen = {
    members: [backend, backend.part].map((object) => Object.getOwnPropertyNames(object).sort()),
    heard: [],
  };
  const plain = (value) => (value?.__id__ === undefined ? value : `<${value.name}>`);
  const values = () => ['objectName', 'level', 'serial', 'mode', 'tags', 'part'].map((name) => plain(backend[name]));
  const next = (signal) => new Promise((resolve) => signal.connect((...args) => resolve(args.map(plain))));
  seen.before = [values(), backend.Mode];
  for (const name of ['failed', 'pinged', 'offered'])
    backend[name].connect((...args) => seen.heard.push([name, ...args.map(plain)]));

  seen.kinds = await Promise.all([
    ...[1, 1.5, 'a', [1], { a: 1 }].map((arg) => backend.kind(arg)),
    backend['kind(int)'](1),
  ]);
  seen.results = await Promise.all([
    backend.sum(1),
    backend['sum(int,int)'](1, 2),
    backend.echo({ a: [1, null, 'x'] }),
    backend.samples(),
    backend.fail('why'),
    backend.offer(),
  ]);
  seen.callback = await new Promise((resolve) => backend.sum(2, 3, resolve));

  seen.changes = [];
  const steps = [
    ['level', () => backend.drain(5)],
    ['level', () => (backend.level = 500)],
    ['mode', () => (backend.mode = 1)],
    ['tags', () => (backend.tags = ['x', 'y'])],
    ['part', () => backend.replacePart()],
  ];
  for (const [name, step] of steps)
    seen.changes.push((await Promise.all([next(backend[`${name}Changed`]), step()]))[0], values());

  const [made, ring] = [await backend.make('made'), await backend.ring()];
  seen.objects = [
    await made.shout(),
    await backend.nameOf(made),
    ring.next.name,
    ring.next.next === ring,
    (await backend.self()) === backend,
  ];
  await Promise.all([next(made.destroyed), made.deleteLater(), backend.deleteLater()]);
  seen.after = [Object.keys(made), await backend.sum(0)];
  return seen;
}

describeWith('with real Qt WebChannel', WEBCHANNEL, () => {
  beforeAll(() =>
    Promise.all(
      [5, 6].map(async (qt) => {
        mkdirSync(buildOf(qt), { recursive: true });
        await run(buildOf(qt), 'cmake', `-DQT=${qt}`, join(root, 'test/webchannel/host'));
        await run(buildOf(qt), 'cmake', '--build', '.');
      }),
    ),
  );

  describe.each([5, 6])('our client and a host in Qt %i', (qt) => {
    testClient((port) => (captureWarnings(), startQtHost(qt, port)));

    test('cope with what only C++ can declare', async () => {
      const warnings = captureWarnings();
      const { odd } = await connectForTest((await startQtHost(qt)).url);
      const log = [];
      odd.moved.connect(() => log.push([odd.x, odd.y]));
      expect(await odd.listeners()).toBe(0);
      const [numbers] = [odd.rang.connect((n) => log.push(n)), connect(odd, 'rang(QString)', (text) => log.push(text))];
      await Promise.all([odd.ringBoth(), odd.move(3, 4)]);
      await until(() => expect(log).toEqual([1, 'two', [3, 4]]));
      numbers.unsubscribe();
      await setProperty(odd, 'silent', 9);
      expect([await odd.listeners(), odd.silent, unnotifiedProperties(odd), warnings]).toEqual([
        0,
        9,
        ['silent'],
        [expect.stringContaining('"then"')],
      ]);
    });

    test('notice a call that takes too long, and a host that has stopped', async () => {
      captureWarnings();
      const { url, child } = await startQtHost(qt);
      const { odd } = await connectForTest(url, { heartbeat: 200, reconnect: false });
      await expect(withOptions(odd, { timeout: 10 }).block(100)).rejects.toMatchObject({
        code: 'TIMEOUT',
        outcome: 'unknown',
      });
      const xs = collect(observe(odd, 'x'));
      await odd.block(0);
      child.kill('SIGSTOP');
      await reaches(odd, 'closed');
      expect([xs, reasonOf(odd)]).toEqual([[0, 'complete'], failure('TIMEOUT', 'heartbeat')]);
    });
  });

  test.each(STOCK_VERSIONS)("%s sees the same of our host as of Qt's", async (version) => {
    const hosts = [await serveObjects({ backend: new Backend() }), await startQtHost(6)];
    const [ours, qts] = await Promise.all(hosts.map(async ({ url }) => explore(await stockClient(url, version))));
    expect(ours).toEqual(qts);
  });

  test("the example's client gets the same from both of its hosts", async () => {
    const node = [process.execPath, '--import', 'tsx'];
    for (const host of [[join(buildOf(6), 'qt-host')], [...node, 'examples/webchannel/host.ts']]) {
      const url = await startUntilFirstLine(root, ...host, '0');
      expect(await run(root, ...node, 'examples/webchannel/client.ts', url)).toBe(
        'volume 5\nvolume 11\nplaying Morning\ntrack 1\n',
      );
    }
  });

  test('the qmeta command works against a Qt host', async () => {
    const { url } = await startQtHost(6);
    const cli = [process.execPath, 'dist/cli.js'];
    const qmeta = (...args) => run(root, ...cli, ...args, '--url', url);
    const watching = start(root, ...cli, 'watch', 'backend.level', '--url', url);
    await until(() => expect(watching.lines).toEqual(['80']));
    const outputs = [];
    for (const command of [
      'set backend.level 500',
      'call backend.drain 5',
      'call backend.kind [1]',
      'call backend.kind x',
      'set backend.part.name 007',
      'get backend.tags',
      'set backend.mode boost',
      'call odd.modeOf on',
      'set odd.on off',
      'set odd.ratio 0.1',
      'set odd.spot.x 4',
    ])
      outputs.push((await qmeta(...command.split(' '))).trim());
    expect(outputs).toEqual([
      '100',
      '95',
      'list',
      'text',
      '007',
      '["a"]',
      '1',
      '1',
      'false',
      String(Math.fround(0.1)),
      '4',
    ]);
    for (const [command, cause] of [
      ['set backend.level abc', 'must be a number'],
      ['set odd.on maybe', 'must be a bool'],
      ['get odd.spot.z', 'has no field "z"'],
      ['call odd.modeOf Bogus', 'one of Off, On'],
      ['call odd.sizeOf [255]', 'valid UTF-8'],
      ['call odd.half 9007199254740993', 'below 2^53'],
    ])
      await expect(qmeta(...command.split(' '))).rejects.toThrow(cause);
    await until(() => expect(watching.lines).toEqual(['80', '100', '95']));
    expect(await qmeta('inspect')).toMatch(/silent = 0 .*no notify signal[^]*slot move\(int, int\)/);

    const usage = `import { connectWebChannel } from 'qmeta/webchannel';
      const { backend, odd } = (await connectWebChannel<api.Objects>('')).objects;
      is<number>()(backend.level);
      is<string[]>()(backend.tags);
      is<string>()(backend.part.name);
      is<1>()(backend.Mode.Boost);
      is<Promise<unknown>>()(backend['kind(int)'](1));
      await backend.nameOf(backend.part);
      for (const arg of [1]) await Promise.all([backend.kind(arg), backend.kind('a'), backend.kind([arg]), backend.kind({ arg })]);
      backend.failed.connect((reason, code) => reason.length + code);
      // @ts-expect-error
      await odd.move(1, 'a');
      await Promise.all([odd.many(1), odd.many('a'), odd.many(true), odd.many(['a']), odd.many(1, 2)]);
      // @ts-expect-error
      await odd.sizeOf(new Date());`;
    expect(await compile(await qmeta('types'), usage)).toBe('');
  });
});

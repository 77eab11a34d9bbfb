import { renameSync, rmSync } from 'node:fs';
import { QObject, observe, slot, t } from 'qmeta';
import { QSimulatorConnection } from 'qmeta/rpc';
import { describe, expect, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { acquireForTest, sleep, until } from '../rpc/helpers.js';
import { folderWith, pluginSource, startEmulator } from './helpers.js';

const COUNTER = '@property(t.int) accessor n = 1;';

test('plugins load as people write and save them', async () => {
  const utf16 = Buffer.from(`\ufeff${pluginSource('utf16', COUNTER)}`, 'utf16le');
  const { folder } = folderWith({
    'js/index.js': pluginSource('js', COUNTER),
    'crlf/index.ts': `\ufeff${pluginSource('crlf', COUNTER).replaceAll('\n', '\r\n')}`,
    'utf16/index.ts': utf16,
    'imports/index.ts': pluginSource(
      'imports',
      '@property(t.int) n = await1;',
      "import { one } from './lib/one.js'; import { firstValueFrom, of } from 'rxjs'; const await1 = await firstValueFrom(of(one));",
    ),
    'imports/lib/one.ts':
      "import { readFileSync } from 'node:fs'; import twice from 'twice'; export const one: number = twice(+readFileSync(new URL('half.txt', import.meta.url), 'utf8'));",
    'imports/lib/half.txt': '0.5',
    'imports/node_modules/twice/index.js': "require('node:os'); module.exports = (n) => n * 2;",
    'commonjs/index.js': `const { defineQObject, t } = require('qmeta'), { PluginInterface, Property } = require('qmeta/emulator');
      require('node:os'); Property.registerProperty('commonjs.n', t.int).setValue(1);
      module.exports = defineQObject(class {}, { interfaces: [PluginInterface] });`,
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "target": "es5" } }',
    'notes/readme.txt': 'no plugin',
    '.hidden/index.ts': 'throw 1',
  });
  const { emulator } = await startEmulator({ plugins: folder });
  expect(emulator.problems()).toEqual([]);
  expect(emulator.properties.names().map((name) => [name, emulator.properties.value(name)])).toEqual(
    ['commonjs', 'crlf', 'imports', 'js', 'utf16'].map((name) => [`${name}.n`, 1]),
  );
});

test.each([
  ['a syntax error', 'let a = ;', '', 3, 'Unexpected'],
  ['a missing file', "import './gone.js';", '', 3, 'gone.js'],
  ['a missing package', "import 'left-pad';", '', 3, '"left-pad" is not installed'],
  ['a misspelt import', "import { btach } from 'qmeta'; btach();", '', 3, 'btach'],
  ['a throw at the top', "throw new Error('top');", '', 3, 'top'],
  ['a throw in the constructor', '', "constructor() { throw new Error('made'); }", 6, 'made'],
  ['a refused value', '', '@property(t.int, { max: 1 }) accessor n = 2;', 6, 'at most 1'],
  ['a throw in a timer', "setTimeout(() => { throw new Error('late'); });", '', 3, 'late'],
  [
    'a throw in a connected slot',
    '',
    `${COUNTER} constructor() { connect(this, 'nChanged', () => null.x); setTimeout(() => this.n++); }`,
    6,
    'null',
  ],
  ['a getter that throws', '', '@property(t.int) get n() { return null.x; }', 6, 'null'],
])('%s is reported with its file and line, and the rest go on', async (_, before, members, line, text) => {
  const { folder, path } = folderWith({
    'bad/index.ts': pluginSource('bad', members, before),
    'good/index.ts': pluginSource('good', COUNTER),
  });
  const { emulator, url } = await startEmulator({ plugins: folder });
  const host = await acquireForTest(`${url}/emulator.host`);
  await until(() =>
    expect(host.problems).toEqual([
      { plugin: 'bad', file: path('bad/index.ts'), line, message: expect.stringContaining(text), count: 1 },
    ]),
  );
  expect(emulator.object('good').n).toBe(1);
});

test("a slot's error goes to its caller and to the problems, where it is counted", async () => {
  const told = [];
  const { folder, path } = folderWith({
    'a/index.ts': pluginSource('a', '@slot() async run() { await null; fail(); }', "import { fail } from './fail';"),
    'a/fail.ts': "\nexport function fail(): never { throw new Error('deep'); }",
  });
  const { emulator, url } = await startEmulator({ plugins: folder, onProblem: (problem) => told.push(problem) });
  const replica = await acquireForTest(`${url}/a`);
  for (let i = 0; i < 3; i++) await expect(replica.run()).rejects.toThrow('deep');
  expect([told.length, emulator.problems()]).toEqual([
    1,
    [{ plugin: 'a', message: 'deep', file: path('a/fail.ts'), line: 2, count: 3 }],
  ]);
});

test('a plugin that fails halfway leaves nothing, a name is taken once, and a built-in one gives way', async () => {
  const { folder } = folderWith({
    'a/index.ts': pluginSource(
      'a',
      `${COUNTER} registerServices(server) { server.registerServer('extra', '1', {}, () => {}); throw new Error('no'); }`,
    ),
    'b/index.ts': pluginSource('battery', COUNTER),
    'c/index.ts': pluginSource('battery', COUNTER),
    'd/index.ts': 'export const nothing = 1;',
  });
  const { emulator } = await startEmulator({ plugins: folder, builtins: ['battery'] });
  expect(emulator.problems().map(({ message }) => message)).toEqual([
    'no',
    expect.stringContaining('Another plugin'),
    expect.stringContaining('default export'),
  ]);
  expect(emulator.properties.names()).toEqual(['battery.n']);
  expect(emulator.server.services().map(({ name }) => name)).toEqual(['emulator.host', 'emulator.property', 'battery']);
});

test('two emulators run the same plugins, which share a structure, each with its own store', async () => {
  const source = (name) =>
    pluginSource(
      name,
      `${COUNTER} @slot(Spot, { returns: t.int }) put(spot: Spot) { Property.setValue('${name}.n', spot.x); return spot.x; }`,
      "import { Spot } from '../spot';",
    );
  const { folder } = folderWith({
    'a/index.ts': source('a'),
    'b/index.ts': source('b'),
    'spot.ts': "import { metatype, property, t } from 'qmeta'; @metatype export class Spot { @property(t.int) x = 0; }",
  });
  const both = await Promise.all([1, 2].map(() => startEmulator({ plugins: folder, builtins: ['location'] })));
  await (await acquireForTest(`${both[0].url}/a`)).put({ x: 5 });
  expect(both.map(({ emulator }) => [emulator.properties.value('a.n'), emulator.problems()])).toEqual([
    [5, []],
    [1, []],
  ]);
});

describe('watching', () => {
  const version = (n, more = '') =>
    pluginSource(
      'lamp',
      `@property(t.int) accessor version = ${n};
      @property(t.int) accessor level = 1;
      @property(Colour) accessor colour = new Colour();
      constructor() { setInterval(() => globalThis.lampTicks.add(${n}), 1); }
      ${more}`,
      "@metatype class Colour { @property(t.int) red = 0; } import './part.js';",
    );

  async function watchLamp() {
    globalThis.lampTicks = new Set();
    const files = folderWith({ 'lamp/index.ts': version(1), 'lamp/part.ts': '' });
    const started = await startEmulator({ plugins: files.folder, watch: true });
    const reaches = (n) => until(() => expect(started.emulator.object('lamp').version).toBe(n));
    return { ...files, ...started, reaches };
  }

  test('reloads a changed plugin, keeps the values that were changed, and carries its clients over', async () => {
    const { emulator, url, write, reaches } = await watchLamp();
    @QObject
    class Receiver {
      levels = [];
      @slot(t.int) changed(level) {
        this.levels.push(level);
      }
    }
    const [receiver, replica] = [new Receiver(), await acquireForTest(`${url}/lamp`)];
    const worker = await new QSimulatorConnection('emulator.property', '1').connectTo(url);
    worker.addReceiver(receiver);
    Object.assign(emulator.object('lamp'), { level: 7, colour: { red: 9 } });
    await worker.call('subscribe', 'lamp.level', 'changed');
    const versions = collect(observe(replica, 'version'));

    write('lamp/index.ts', version(2));
    await reaches(2);
    globalThis.lampTicks.clear();
    expect([emulator.object('lamp').colour.red, emulator.problems()]).toEqual([9, []]);
    emulator.object('lamp').level++;
    await until(() =>
      expect([versions, replica.level, receiver.levels, [...globalThis.lampTicks]]).toEqual([
        [1, 2],
        8,
        [7, 7, 8],
        [2],
      ]),
    );
    await emulator.close();
    globalThis.lampTicks.clear();
    await sleep(20);
    expect(globalThis.lampTicks.size).toBe(0);
  });

  test('keeps the old one through a syntax error, and the values through a failed start', async () => {
    const { emulator, write, reaches } = await watchLamp();
    const hasProblem = (text) =>
      until(() => expect(emulator.problems()).toMatchObject([{ message: expect.stringContaining(text) }]));
    emulator.object('lamp').level = 7;
    write('lamp/part.ts', "import './new.js';");
    await hasProblem('new.js');
    expect(emulator.object('lamp').level).toBe(7);
    write('lamp/new.ts', "throw new Error('not yet');");
    await hasProblem('not yet');
    expect(() => emulator.object('lamp')).toThrow(failure('NO_SUCH_SERVICE'));
    write('lamp/new.ts', '');
    await reaches(1);
    expect([emulator.object('lamp').level, emulator.problems()]).toEqual([7, []]);
    write('lamp/index.ts', version(2).replace('(t.int) accessor level', '(t.int, { max: 5 }) accessor level'));
    await hasProblem('at most 5');
    expect(emulator.object('lamp').level).toBe(1);
  });

  test('follows folders that come and go', async () => {
    const { emulator, write, path, reaches } = await watchLamp();
    const hasNames = (...names) =>
      until(() =>
        expect(new Set(emulator.properties.names().map((name) => name.split('.')[0]))).toEqual(new Set(names)),
      );
    write('fan/index.js', pluginSource('fan', COUNTER));
    renameSync(path('lamp'), path('.lamp'));
    await hasNames('fan');
    renameSync(path('.lamp'), path('lamp'));
    rmSync(path('fan'), { recursive: true });
    await reaches(1);
    await hasNames('lamp');
  });
});

// The package as `npm pack` makes it, installed outside the checkout.
import { buildSync } from 'esbuild';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, test } from 'vitest';
import { root, tarball } from '../helpers/paths.js';
import { ALLOW_GENERATION, run, startUntilFirstLine } from '../helpers/processes.js';
import { expectFirstScreenToRun, install, samplesIn, temporaryFolder, tool, withTsx } from './project.js';

const project = temporaryFolder();
const node = (...args: string[]) => run(project, process.execPath, ...args);
const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((page) => `docs/${page}`)];
// Those of docs/nats.md need a broker, and are run by nats.test.ts.
const samples = pages.filter((page) => page !== 'docs/nats.md').flatMap(samplesIn);

beforeAll(async () => {
  await install(project, tarball, 'zod@4', '@types/node@20');
  for (const { file, code } of samples) writeFileSync(join(project, file), code);
  cpSync(join(root, 'examples'), join(project, 'examples'), { recursive: true });
  for (const copy of ['usage.mts', 'usage.cts']) cpSync(join(root, 'test/typing/usage.ts'), join(project, copy));
});

test('runs the first screen between two processes', () => expectFirstScreenToRun(project));

test.each(samples.filter(({ file }) => file !== 'server.ts' && file !== 'client.ts'))(
  'runs $file from $page',
  async ({ file, output }) => {
    expect(await node(...withTsx, file)).toBe(output);
  },
);

test.each([
  ['reflection.ts', 'int level = 80% (0 to 100)\n'],
  ['first-screen/main.ts', 'client: refused, Battery.level must be from 0 to 100, not -1.\n'],
  ['service.ts', 'Welcome, dashboard\n7\n'],
  ['plain-javascript.js', 'off\non\nLamp { brightness: 128, on: true }\n'],
])('runs examples/%s', async (file, output) => {
  expect(await node(...withTsx, `examples/${file}`)).toContain(output);
});

describe.each([
  ['standard', []],
  ['legacy', ['--experimentalDecorators', '--emitDecoratorMetadata']],
])('with %s decorators', (_, flags) => {
  const strict = [
    '--noEmit',
    '--strict',
    '--skipDefaultLibCheck',
    '--target',
    'es2022',
    '--lib',
    'es2022,dom',
    '--module',
    'nodenext',
    ...flags,
  ];

  test("the compiler catches mistakes, from ESM and CommonJS, without Node's types", async () => {
    expect(await run(project, tool('tsc'), ...strict, '--typeRoots', 'none', 'usage.mts', 'usage.cts')).toBe('');
  });

  test('the samples and examples compile', async () => {
    const examples = readdirSync(join(project, 'examples'), { recursive: true }).map((file) => `examples/${file}`);
    const files = [...samples.map(({ file }) => file), ...examples].filter((file) => file.endsWith('.ts'));
    expect(await run(project, tool('tsc'), ...strict, '--skipLibCheck', ...files)).toBe('');
  });
});

test('ESM and CommonJS share one registry', async () => {
  const code = `const cjs = require('qmeta'), { acquire, release } = require('qmeta/rpc');
    Promise.all([import('qmeta'), import('qmeta/rpc')]).then(async ([esm, { QSimulatorServer }]) => {
      const Point = esm.defineMetatype(class {}, { name: 'Point', properties: { x: cjs.t.int } });
      const Pin = cjs.defineQObject(class {}, { properties: { at: Point } });
      const server = new QSimulatorServer();
      server.publish('pin', new Pin());
      const pin = await acquire((await server.startServer(0)).url + '/pin');
      esm.observe(pin, 'at').subscribe((at) => console.log(at instanceof Point, at.x));
      pin.at = { x: 1 };
      try { pin.at = 1; } catch (error) { console.log(error instanceof esm.QMetaError, esm.t === cjs.t); }
      await release(pin);
      await server.close();
    });`;
  expect(await node('--input-type=commonjs', '-e', code)).toBe('true 0\ntrue 1\ntrue false\n');
});

test('a tree-shaken browser bundle installs Symbol.metadata, and leaves the type system out', () => {
  const contents = `import { QObject, property, metaObjectOf, t } from 'qmeta';
    @QObject class Lamp { @property(t.int) accessor brightness = 1 }
    result = [typeof Symbol.metadata, typeof Reflect.getMetadata, metaObjectOf(Lamp).property(1).name()].join();`;
  const options = { bundle: true, minify: true, write: false, platform: 'browser', target: 'es2022' } as const;
  const [{ text }] = buildSync({ ...options, stdin: { contents, loader: 'ts', resolveDir: project } }).outputFiles;
  const page = { queueMicrotask, result: undefined };
  runInNewContext(text, page, { contextCodeGeneration: { strings: false } });
  expect(page.result).toBe('symbol,undefined,brightness');
  for (const trace of ['CORRUPT_DATA', 'toJulianDay', 'canConvert', 'steelblue', 'addValueAtEnd'])
    expect(text).not.toContain(trace);
});

test('the command makes a plugin and runs it, and the emulator works from CommonJS too', async () => {
  const qmeta = join(project, 'node_modules/.bin/qmeta');
  await run(project, qmeta, 'new', 'lamp');
  const url = await startUntilFirstLine(project, qmeta, 'emulator', '--port', '0', '--no-settings');
  expect(await run(project, qmeta, 'get', 'lamp.level', '--url', url)).toBe('50\n');
  const code = `const emulator = new (require('qmeta/emulator').Emulator)({ port: 0, plugins: 'plugins' });
    emulator.start().then(async ({ url }) => {
      console.log((await fetch(url)).status, emulator.object('battery').level, emulator.problems());
      await emulator.close();
    });`;
  expect(await node('--input-type=commonjs', '-e', code)).toBe('200 80 []\n');
});

test('publint finds nothing', async () => {
  expect(await run(root, tool('publint'), 'run', tarball, '--strict')).not.toMatch(/Errors|Warnings/);
});

test('arethetypeswrong finds nothing', async () => {
  expect(await run(root, tool('attw'), tarball, '--no-definitely-typed')).toContain('No problems found');
});

test('the API reports are up to date', async () => {
  await expect(run(root, process.execPath, ALLOW_GENERATION, 'scripts/api-report.js')).resolves.toBe('');
});

test('docs/errors.md lists every error code', () => {
  const codesIn = (file, pattern) =>
    [...readFileSync(join(root, file), 'utf8').matchAll(pattern)].map(([, code]) => code);
  expect(codesIn('docs/errors.md', /^\| `([A-Z_]+)`/gm)).toEqual(codesIn('src/support/error.ts', /\| '([A-Z_]+)'/g));
});

test('every file and folder that docs/architecture.md names exists', () => {
  const page = readFileSync(join(root, 'docs/architecture.md'), 'utf8');
  const paths = page.match(/(?<=`)(src|test|scripts)\/[\w./-]+(?=`)/g);
  expect(paths).toContain('src/remote/calls/dispatcher.ts');
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

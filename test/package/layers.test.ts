import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkLayers } from '../../scripts/layers/rules.js';
import { root } from '../helpers/paths.js';
import { outcomeOf, run } from '../helpers/processes.js';
import { temporaryFolder } from './project.js';

const script = join(root, 'scripts/check-layers.js');
const folder = temporaryFolder();

const problemsIn = (sources: Record<string, string>) => checkLayers(new Map(Object.entries(sources))).problems;

/** The problems of two files, the first of which imports a type from the second. */
function problemsOfImport(file: string, target: string) {
  const up = '../'.repeat(file.split('/').length - 1);
  return problemsIn({ [file]: `import type { A } from '${up}${target.replace(/ts$/, 'js')}';`, [target]: '' });
}

/** Files that each import a type from the next, and the last from the first. */
function ring(length: number) {
  const file = (i) => [`src/object/${i}.ts`, `import type { A } from './${(i + 1) % length}.js';`];
  return Object.fromEntries(Array.from({ length }, (_, i) => file(i)));
}

test('the source keeps every rule', async () => {
  expect(await run(root, process.execPath, script)).toMatch(/^Layers: \d{3,} files, .* 0 problems\n$/);
});

test('the command prints a broken rule, and fails', async () => {
  for (const name of ['src/object', 'decorators']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'decorators/slot.ts'), '');
  writeFileSync(join(folder, 'src/object/notify.ts'), "\nimport '../../decorators/slot.js';");
  expect(await outcomeOf(folder, process.execPath, script)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('src/object/notify.ts:2 imports decorators/slot.ts, but decorators is above'),
  });
});

test.each([
  ['src/types/t.ts', "export { observe } from '../object/observe.js';", 'src/object is above src/types'],
  ['src/object/notify.ts', "export { slot } from '../../decorators/slot.js';", 'decorators is above src/object'],
  ['src/text/hex.ts', "export { brand } from '../support/shared.js';", 'may import only src/support/error.ts'],
  ['src/types/refusal.ts', "export { t } from './t.js';", 'Run-time imports form a cycle'],
])('%s may not have `%s`', (file, line, problem) => {
  const sources = {
    'decorators/slot.ts': '',
    'src/object/notify.ts': '',
    'src/object/observe.ts': '',
    'src/types/refusal.ts': '',
    'src/types/t.ts': "import { refuse } from './refusal.js';",
    'src/text/hex.ts': "import { QMetaError } from '../support/error.js';",
    'src/support/error.ts': '',
    'src/support/shared.ts': '',
  };
  expect(problemsIn(sources)).toEqual([]);
  expect(problemsIn({ ...sources, [file]: sources[file] + line })).toEqual([expect.stringContaining(problem)]);
});

describe('layers', () => {
  const TOP_FIRST = [
    'src/cli/a.ts',
    'src/emulator/a.ts',
    'src/settings/a.ts',
    'src/rpc/a.ts',
    'src/protocols/native/a.ts',
    'src/remote/a.ts',
    'src/transport/a.ts',
    'decorators/a.ts',
    'src/object/a.ts',
    'src/types/a.ts',
    'src/text/a.ts',
    'src/support/error.ts',
  ];

  test.each(TOP_FIRST)('%s imports from the layers below it, and from none above', (file) => {
    const row = TOP_FIRST.indexOf(file);
    for (const below of TOP_FIRST.slice(row + 1)) expect(problemsOfImport(file, below)).toEqual([]);
    for (const above of TOP_FIRST.slice(0, row))
      expect(problemsOfImport(file, above)).toEqual([expect.stringContaining('is above')]);
  });

  test.each([
    ['src/settings', 'src/integrations'],
    ['src/protocols/native', 'src/protocols/webchannel'],
    ['src/protocols/native', 'src/protocols/native-2'],
    ['src/reactive', 'src/types'],
  ])('%s and %s do not import each other', (one, other) => {
    for (const [from, to] of [
      [one, other],
      [other, one],
    ]) {
      expect(problemsOfImport(`${from}/a.ts`, `${to}/b.ts`)).toEqual([expect.stringContaining('are on one row')]);
      expect(problemsOfImport(`${from}/inner/a.ts`, `${from}/b.ts`)).toEqual([]);
    }
  });

  test.each(['src/helpers/a.ts', 'src/a.ts', 'src/protocols/a.ts', 'src/objects/a.ts'])('%s is in no layer', (file) => {
    expect(problemsIn({ [file]: '' })).toEqual([`${file} is in no layer`]);
  });

  test.each(TOP_FIRST)('%s imports the main entry point only if it is in cli or emulator', (file) => {
    const expected = /cli|emulator/.test(file) ? [] : [expect.stringContaining('only src/cli and src/emulator may')];
    expect(problemsOfImport(file, 'src/index.ts')).toEqual(expected);
    expect(problemsIn({ [file]: "import { t } from 'qmeta';", 'src/index.ts': '' })).toEqual(expected);
  });

  test('the main entry point holds nothing from above the decorators', () => {
    expect(problemsOfImport('src/index.ts', 'decorators/a.ts')).toEqual([]);
    expect(problemsOfImport('src/index.ts', 'src/transport/a.ts')).toEqual([expect.stringContaining('is above')]);
  });
});

describe('imports', () => {
  const problemsOf = (text: string) => problemsIn({ 'src/object/a.ts': text, 'src/rpc/index.ts': '' });

  test.each([
    "import '../rpc/index.js';",
    "import * as rpc from '../rpc/index.js';",
    "import type { A } from '../rpc/index.js';",
    "import rpc = require('../rpc/index.js');",
    "export * from '../rpc/index.js';",
    "export type { A } from '../rpc/index.js';",
    "function f(a: import('../rpc/index.js').A) {}",
    "type A = typeof import('../rpc/index.js');",
    'const load = () => import(`../rpc/index.js`);',
    "declare module '../rpc/index.js' {}",
    "import type { A } from 'qmeta/rpc';",
  ])('%s counts', (text) => {
    expect(problemsOf(text)).toEqual(['src/object/a.ts:1 imports src/rpc/index.ts, but src/rpc is above src/object']);
  });

  test.each(["// import 'qmeta/rpc';", "const sample = `import 'qmeta/rpc';`;", "import 'rxjs';"])(
    '%s does not count',
    (text) => expect(problemsOf(text)).toEqual([]),
  );

  test.each([
    ['./missing.js', 'there is no such source file'],
    ['qmeta/missing', 'it is in no layer'],
    ['../../test/helpers/paths.js', 'it is in no layer'],
  ])('%s is refused', (specifier, problem) => {
    expect(problemsOf(`import '${specifier}';`)).toEqual([expect.stringContaining(problem)]);
  });
});

describe('cycles', () => {
  test('type imports may tie 12 files together, but not 13', () => {
    expect(problemsIn(ring(12))).toEqual([]);
    expect(problemsIn(ring(13))).toEqual([expect.stringMatching(/^13 files[^]*object\/12.ts -> src\/object\/0.ts/)]);
  });

  test('cycles that share a file count as one, and a file that only imports a cycle is not in it', () => {
    const sources = { ...ring(12), 'src/object/extra.ts': "import type { A } from './0.js';" };
    expect(problemsIn(sources)).toEqual([]);
    sources['src/object/0.ts'] += "import type { B } from './extra.js';";
    expect(problemsIn(sources)).toEqual([expect.stringMatching(/^13 files/)]);
  });

  test.each([
    ["import { a } from './a.js';", 1],
    ["import('./a.js');", 1],
    // Under `verbatimModuleSyntax` this still loads the module.
    ["export { type A } from './a.js';", 1],
    ["import './b.js';", 1],
    ["import type { A } from './a.js';", 0],
    ["export type { A } from './a.js';", 0],
    ["type A = import('./a.js').A;", 0],
  ])('%s closes %i run-time cycles', (text, count) => {
    const problems = problemsIn({ 'src/object/a.ts': "import './b.js';", 'src/object/b.ts': text });
    expect(problems).toEqual(Array(count).fill(expect.stringContaining('Run-time imports form a cycle')));
  });
});

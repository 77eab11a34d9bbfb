// A build is skipped when dist is up to date, so that must never be said of a stale one.
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith } from '../emulator/helpers.js';
import { root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';

const PRELUDE = `import { builtParts, hashInputs, recordBuild } from '${pathToFileURL(join(root, 'scripts/build/last-build.js'))}';`;

async function builtCheckout() {
  const checkout = folderWith({ 'package.json': '{}', 'src/a/b.ts': 'b', 'dist/a.js': 'a', 'dist/b.js': 'b' });
  const node = (code) => run(checkout.folder, process.execPath, '--input-type=module', '-e', PRELUDE + code);
  await node("recordBuild(hashInputs(), ['panel'])");
  return { ...checkout, builtParts: async () => JSON.parse(await node('console.log("%j", builtParts(hashInputs()))')) };
}

test('a build still counts after a change to the tests or the docs', async () => {
  const { write, builtParts } = await builtCheckout();
  write('test/a.test.ts', '');
  write('docs/a.md', '');
  expect(await builtParts()).toEqual(['panel']);
});

test.each([
  ['an edit of the source', ({ write }) => write('src/a/b.ts', 'c')],
  ['a new source file', ({ write }) => write('decorators/a.ts', '')],
  ['a renamed source file', ({ path }) => renameSync(path('src/a/b.ts'), path('src/a/c.ts'))],
  ['a change of dependencies', ({ write }) => write('package-lock.json', '{}')],
  ['a change of the build', ({ write }) => write('scripts/build.js', '')],
  ['an edit in dist', ({ write }) => write('dist/a.js', 'c')],
  ['the loss of a file in dist', ({ path }) => rmSync(path('dist/a.js'))],
  ['the loss of dist', ({ path }) => rmSync(path('dist'), { recursive: true })],
  ['damage to its record', ({ write }) => write('node_modules/.cache/qmeta-build.json', '{')],
])('a build is stale after %s', async (_, change) => {
  const checkout = await builtCheckout();
  change(checkout);
  expect(await checkout.builtParts()).toEqual([]);
});

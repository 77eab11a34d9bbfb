// The repository as someone else gets it: no node_modules and no dist.
import { cpSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';
import { expectFirstScreenToRun, install, temporaryFolder } from './project.js';

const INSTALL_TIMEOUT = 600_000;
const [clone, project] = [temporaryFolder(), temporaryFolder()];

beforeAll(async () => {
  cpSync(root, clone, {
    recursive: true,
    filter: (path) => !['.git', 'node_modules', 'dist'].includes(basename(path)),
  });
  await run(clone, 'git', 'init');
  await run(clone, 'git', 'add', '.');
  await run(
    clone,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Snapshot',
  );
});

test('installs from a git URL and runs the first screen', { timeout: INSTALL_TIMEOUT }, async () => {
  await install(project, `git+${pathToFileURL(clone).href}`);
  await expectFirstScreenToRun(project);
});

test('`npm start` installs what it needs and runs the two-process example', { timeout: INSTALL_TIMEOUT }, async () => {
  expect((await run(clone, 'npm', 'start')).match(/^client: .*/gm)).toEqual([
    'client: low is false',
    'client: low is true',
    'client: level is 10',
    'client: failed, empty',
    'client: refused, Battery.level must be from 0 to 100, not -1.',
  ]);
});

// The repository as someone else gets it: no node_modules and no dist.
import { cpSync, existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test, vi } from 'vitest';
import { root } from '../helpers/paths.js';
import { run, start } from '../helpers/processes.js';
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

test(
  '`npm start` installs what it needs and runs the emulator with a target',
  { timeout: INSTALL_TIMEOUT },
  async () => {
    const { lines, errors, exited } = start(clone, 'npm', 'start', '--', '--port', '0');
    const printed = (text) => vi.waitUntil(() => lines.find((line) => line.includes(text)), INSTALL_TIMEOUT);
    await Promise.race([printed('target: heating to 21 °C'), exited]);
    const [url] = /http:\S+/.exec(lines.join(' '));
    expect(await (await fetch(url)).text()).toContain('panel.js');
    await run(clone, process.execPath, 'dist/cli.js', 'set', 'battery.level', '5', '--url', url);
    await printed('target: the battery is at 5%');
    expect([...lines, ...errors].join('\n')).toMatch(/Installing the dependencies[^]*Building dist/);
    expect(existsSync(join(clone, 'dist/index.d.ts'))).toBe(false);
  },
);

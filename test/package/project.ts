import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect } from 'vitest';
import { root } from '../helpers/paths.js';
import { run, startUntilFirstLine } from '../helpers/processes.js';

export const tool = (name: string) => join(root, 'node_modules/.bin', name);

/** Node's arguments for running a TypeScript file. */
export const withTsx = ['--import', pathToFileURL(join(root, 'node_modules/tsx/dist/loader.mjs')).href];

/** An empty folder outside the checkout, removed after the file's tests. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }), 60_000);
  return folder;
}

export async function install(project: string, ...packages: string[]) {
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await run(project, 'npm', 'install', '--prefer-offline', ...packages);
}

/** A page's code samples. One may start with its file's name, and a `text` block after it is what it prints. */
export function samplesIn(page: string) {
  const blocks = [...readFileSync(join(root, page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm)];
  return blocks.flatMap(([, language, code], i) => {
    if (language !== 'ts' && language !== 'js') return [];
    const file = /^\/\/ ([\w-]+\.[tj]s)\n/.exec(code)?.[1] ?? `${page.replace(/\W/g, '-')}-${i}.${language}`;
    return [{ page, file, code, output: blocks[i + 1]?.[1] === 'text' ? blocks[i + 1][2] : '' }];
  });
}

/** Runs the README's server and client as two processes, on a free port in place of the default one. */
export async function expectFirstScreenToRun(project: string) {
  const samples = new Map(samplesIn('README.md').map((sample) => [sample.file, sample]));
  const save = (file: string, edit = (code: string) => code) =>
    writeFileSync(join(project, file), edit(samples.get(file).code));
  save('battery.ts');
  save('server.ts', (code) => code.replace('startServer()', 'startServer(0)'));
  const [, port] = /:(\d+)$/.exec(await startUntilFirstLine(project, process.execPath, ...withTsx, 'server.ts'));
  save('client.ts', (code) => code.replace('48879', port));
  expect(await run(project, process.execPath, ...withTsx, 'client.ts')).toBe(samples.get('client.ts').output);
}

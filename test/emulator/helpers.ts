import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Emulator } from 'qmeta/emulator';
import { onTestFinished } from 'vitest';

/** A folder outside the checkout, with no node_modules and no tsconfig, that holds these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta é '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return { folder, write, path: (name) => join(folder, name) };
}

export async function startEmulator(options = {}) {
  const emulator = new Emulator({ port: 0, builtins: false, onProblem: () => {}, ...options });
  onTestFinished(() => emulator.close());
  return { emulator, ...(await emulator.start()) };
}

/** The source of a one-class plugin. Its `before` is on line 3, and its members start on line 6. */
export const pluginSource = (name, members, before = '') =>
  `import { Signal, connect, metatype, property, signal, slot, t } from 'qmeta';
  import { Property, plugin } from 'qmeta/emulator';
  ${before}
  @plugin({ name: '${name}' })
  export default class Device {
    ${members}
  }`;

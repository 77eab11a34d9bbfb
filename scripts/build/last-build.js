// npm runs `prepare` on every install and pack, and twice for a git URL. This record lets a repeated build be skipped.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const RECORD = 'node_modules/.cache/qmeta-build.json';

const INPUTS = [
  'src',
  'decorators',
  'scripts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.declarations.json',
  'tsup.config.ts',
];

function filesIn(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

function hashOf(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesIn).sort()) {
    const bytes = readFileSync(file);
    hash.update(`${file}\0${bytes.length}\0`).update(bytes);
  }
  return hash.digest('hex');
}

export const hashInputs = () => hashOf(INPUTS);

/** The parts that dist holds. None if it was built from other inputs, or has been changed since. */
export function builtParts(inputs) {
  try {
    const record = JSON.parse(readFileSync(RECORD, 'utf8'));
    return record.inputs === inputs && record.output === hashOf(['dist']) ? record.parts : [];
  } catch {
    // There is no record yet, or it was cut short.
    return [];
  }
}

/** @param inputs - Their hash from before the build, so that an edit during it is not taken for built. */
export function recordBuild(inputs, parts) {
  mkdirSync(dirname(RECORD), { recursive: true });
  writeFileSync(RECORD, JSON.stringify({ inputs, output: hashOf(['dist']), parts }));
}

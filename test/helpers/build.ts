import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratch, tarball } from './paths.js';

/** Many suites use the built or the packed package. Packing builds it, unless dist is up to date. */
export function setup() {
  console.log('Packing qmeta for the tests...');
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch, { recursive: true });
  execFileSync('npm', ['pack', '--silent', '--ignore-scripts=false', '--pack-destination', scratch], {
    cwd: root,
    encoding: 'utf8',
  });
  renameSync(join(scratch, readdirSync(scratch)[0]), tarball);
}

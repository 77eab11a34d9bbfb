import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../emulator/helpers.js';
import { root } from '../helpers/paths.js';
import { outcomeOf } from '../helpers/processes.js';

const PRELUDE = `import * as api from './api.js';
  import type * as declared from './declared.js';
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  const is = <Expected>() => <const Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => [value, proof];
`;

/** What `tsc --strict` says of generated declarations, as a .ts and as a .d.ts file, and of code that uses them as `api`. */
export async function compile(declarations: string, usage: string) {
  const { folder, path } = folderWith({
    'package.json': '{ "type": "module" }',
    'api.ts': declarations,
    'declared.d.ts': declarations,
    'usage.ts': PRELUDE + usage,
  });
  mkdirSync(path('node_modules'));
  symlinkSync(root, path('node_modules/qmeta'));
  symlinkSync(join(root, 'node_modules/rxjs'), path('node_modules/rxjs'));
  const flags = ['--noEmit', '--strict', '--target', 'es2022', '--module', 'nodenext', '--typeRoots', 'none'];
  // Our declarations are checked, but not TypeScript's own, which would take most of the time.
  flags.push('--skipDefaultLibCheck');
  return (await outcomeOf(folder, join(root, 'node_modules/.bin/tsc'), ...flags, 'usage.ts')).stdout;
}

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../helpers/paths.js';
import { ALLOW_GENERATION } from '../helpers/processes.js';
import { tool } from './project.js';

const eslint = [ALLOW_GENERATION, tool('eslint'), '--format=json', '--stdin'];

test.each([
  ['src/types/t.ts', "export { observe } from '../object/observe.js';", 'import-x/no-restricted-paths'],
  ['src/object/notify.ts', "export { slot } from '../../decorators/slot.js';", 'import-x/no-restricted-paths'],
  ['src/text/hex.ts', "export { brand } from '../support/shared.js';", 'import-x/no-restricted-paths'],
  ['src/types/refusal.ts', "export { t } from './t.js';", 'import-x/no-cycle'],
])('the linter stops %s from having `%s`', (file, line, rule) => {
  const input = `${readFileSync(join(root, file), 'utf8')}${line}\n`;
  const { stdout } = spawnSync(process.execPath, [...eslint, '--stdin-filename', file], {
    cwd: root,
    input,
    encoding: 'utf8',
  });
  const [{ messages }] = JSON.parse(stdout);
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});

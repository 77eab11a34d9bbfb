import { ESLint } from 'eslint';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../helpers/paths.js';

const eslint = new ESLint({ cwd: root });

test.each([
  ['src/types/t.ts', "export { observe } from '../object/observe.js';", 'import-x/no-restricted-paths'],
  ['src/object/notify.ts', "export { slot } from '../../decorators/slot.js';", 'import-x/no-restricted-paths'],
  ['src/text/hex.ts', "export { brand } from '../support/shared.js';", 'import-x/no-restricted-paths'],
  ['src/types/refusal.ts', "export { t } from './t.js';", 'import-x/no-cycle'],
])('the linter stops %s from having `%s`', async (file, line, rule) => {
  const filePath = join(root, file);
  const [{ messages }] = await eslint.lintText(`${readFileSync(filePath, 'utf8')}${line}\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});

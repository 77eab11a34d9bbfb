import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recordedVectors, root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';

test("every recorded answer of Qt's converters is ours too", async () => {
  const output = await run(
    root,
    'npm',
    'run',
    '--silent',
    'conformance',
    '--',
    join(recordedVectors, 'converters.jsonl'),
  );
  expect(output).toMatch(/^\d{4,} passed, 0 failed$/m);
});

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { root } from './paths.js';

export function conformance(...paths: string[]) {
  const { status, stdout } = spawnSync('npm', ['run', '--silent', 'conformance', '--', ...paths], {
    cwd: root,
    encoding: 'utf8',
  });
  return { status, stdout, summary: stdout.trim().split('\n').at(-1) };
}

export function expectAgreement(vectors: string, topics: string[]) {
  const { status, stdout, summary } = conformance(...topics.map((topic) => join(vectors, `${topic}.jsonl`)));
  expect(summary, stdout).toMatch(/^\d{4,} passed, 0 failed$/);
  expect(status).toBe(0);
}

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { conformance, expectAgreement } from '../helpers/conformance.js';
import { recordedVectors, root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';
import { describeWith, QT } from '../helpers/system.js';
import { temporaryFolder } from '../package/project.js';

const TOPICS = ['metatype', 'variant', 'datastream', 'metaenum', 'signature', 'version', 'settings'];
const folder = temporaryFolder();

function folderWith(name: string, files: Record<string, string | Buffer>) {
  mkdirSync(join(folder, name));
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, name, file), content);
  return join(folder, name);
}

test('every recorded answer of Qt is ours too', () => expectAgreement(recordedVectors, TOPICS));

describeWith('vectors from another seed', QT, () => {
  test('agree as well', { timeout: 600_000 }, async () => {
    await run(join(root, 'test/qt-oracle/types'), 'sh', 'run.sh', join(folder, 'fresh'), '20261');
    expectAgreement(join(folder, 'fresh'), TOPICS);
  });
});

test('a wrong answer, and whatever is not understood, fails the run; only a quirk is skipped', () => {
  const right = { op: 'toString', arg: [1, 2], result: '1.2' };
  const cases = [
    right,
    { ...right, result: '1.3', quirk: true },
    { ...right, result: '1.3' },
    { ...right, op: 'shuffle' },
    { ...right, reversed: true },
    { op: 'convert', value: { type: 'QThing', value: 1 }, to: 'int', ok: true, result: { type: 'int', value: 1 } },
  ];
  const lines = [...cases.map((one) => JSON.stringify(one)), '{"op":', '7'];
  const { status, stdout, summary } = conformance(
    folderWith('bad', { 'a.jsonl': lines.join('\n'), 'empty.jsonl': '' }),
  );
  expect([status, summary]).toEqual([1, '1 passed, 7 failed']);
  expect(stdout).toMatch(/a\.jsonl:3 .*\n {2}expected '1\.3'\n {2}but got {2}'1\.2'/);
  expect(conformance(folderWith('none', {}), join(folder, 'missing')).summary).toBe('0 passed, 2 failed');
});

test('files with a byte order mark, CRLF or UTF-16 read like clean ones', () => {
  const text = `\ufeff${readFileSync(join(recordedVectors, 'version.jsonl'), 'utf8').replaceAll('\n', '\r\n')}`;
  const saved = folderWith('saved', { 'a.jsonl': text, 'b.jsonl': Buffer.from(text, 'utf16le') });
  expect(conformance(saved).summary).toBe(`${2 * text.trim().split('\n').length} passed, 0 failed`);
});

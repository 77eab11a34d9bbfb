import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './paths.js';

/** Answers recorded from real Qt. QT_VECTORS names a folder of freshly generated ones. */
export function vectors(name: string) {
  const folder = process.env.QT_VECTORS ?? join(root, 'test/qt-oracle/vectors');
  const lines = readFileSync(join(folder, `${name}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  return lines.map((line) => JSON.parse(line));
}

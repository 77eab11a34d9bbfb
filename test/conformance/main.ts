// npm run conformance -- <folder or file>...: puts the questions that real Qt has answered to the public API.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { recordedVectors } from '../helpers/paths.js';
import { isSetUp, NotUnderstood, type Case, type Topic } from './topic.js';
import { converters } from './topics/converters.js';
import { datastream } from './topics/datastream.js';
import { metaenum } from './topics/metaenum.js';
import { metatype } from './topics/metatype.js';
import { settings } from './topics/settings.js';
import { signature } from './topics/signature.js';
import { qbytearray, qbytearrayview, qlatin1string, qstring, qstringview } from './topics/text.js';
import { variant } from './topics/variant.js';
import { version } from './topics/version.js';

// The vectors were recorded there.
process.env.TZ = 'UTC';

const MAX_SHOWN_PER_FILE = 20;
const topics: Topic[] = [
  metatype,
  variant,
  datastream,
  metaenum,
  signature,
  version,
  settings,
  qstring,
  qstringview,
  qlatin1string,
  qbytearray,
  qbytearrayview,
  converters,
];
const total = { passed: 0, failed: 0, skipped: 0 };

function linesOf(file: string): string[] {
  const bytes = readFileSync(file);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
}

/** Why the case fails, or else what became of it. */
function judge(line: string): 'passed' | 'skipped' | 'set-up' | { problem: string } {
  try {
    const { quirk, ...question } = JSON.parse(line) as Case;
    const check = topics.map((topic) => topic(question)).find((found) => found !== undefined);
    if (check === undefined) throw new NotUnderstood('no topic has cases of this shape');
    if (quirk === true) return 'skipped';
    const outcome = check();
    if (isSetUp(outcome)) return 'set-up';
    if (isDeepStrictEqual(outcome.ours, outcome.qts)) return 'passed';
    const show = (value: unknown) => inspect(value, { depth: 9, breakLength: Infinity, compact: 9 });
    return { problem: `expected ${show(outcome.qts)}\n  but got  ${show(outcome.ours)}` };
  } catch (error) {
    const isForeign = error instanceof NotUnderstood || error instanceof SyntaxError;
    return { problem: `${isForeign ? 'not understood:' : 'threw'} ${error.message}` };
  }
}

function fail(place: string, problem: string, isShown = true): void {
  total.failed++;
  if (isShown) console.log(`FAIL ${place}\n  ${problem}`);
}

function runFile(file: string): void {
  const before = { ...total };
  linesOf(file).forEach((line, i) => {
    const verdict = line.trim() === '' ? 'set-up' : judge(line);
    const isShown = total.failed - before.failed < MAX_SHOWN_PER_FILE || process.env.ALL_FAILURES === '1';
    if (typeof verdict === 'object') fail(`${file}:${i + 1} ${line.slice(0, 400)}`, verdict.problem, isShown);
    else if (verdict !== 'set-up') total[verdict]++;
  });
  if (isDeepStrictEqual(before, total)) fail(file, 'it holds no case');
  const [passed, failed, skipped] = (['passed', 'failed', 'skipped'] as const).map((key) => total[key] - before[key]);
  const rest = failed > MAX_SHOWN_PER_FILE && process.env.ALL_FAILURES !== '1' ? '; ALL_FAILURES=1 shows them all' : '';
  console.log(`${file} (${passed} agree, ${failed} do not, ${skipped} quirks skipped${rest})`);
}

function run(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) return fail(path, 'there is no such file or folder');
  if (!stats.isDirectory()) return runFile(path);
  const files = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => /\.jsonl$/i.test(name));
  if (files.length === 0) fail(path, 'it holds no .jsonl file');
  for (const name of files.sort()) run(join(path, name));
}

const given = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? '.', path));
for (const path of given.length > 0 ? given : [recordedVectors]) run(path);
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed === 0 ? 0 : 1;

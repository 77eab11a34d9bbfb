// npm run bench -- [--rounds N] [--ours] [workload...]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { compileClasses } from './ours/compile.js';
import { WORKLOADS } from './workloads.js';

const TRIAL = fileURLToPath(new URL('measure/trial.js', import.meta.url));

function trial(id, name) {
  const options = { encoding: 'utf8', timeout: 120_000, env: { ...process.env, NODE_ENV: 'production' } };
  const figure = Number(execFileSync(process.execPath, ['--expose-gc', TRIAL, id, name], options));
  if (!(figure > 0)) throw new Error(`${name} gave no figure for ${id}.`);
  return figure;
}

function median(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The libraries take turns, so that a slow spell of the machine falls on all of them. */
function mediansOf(id, names, rounds) {
  const results = Array.from({ length: rounds }, () => names.map((name) => trial(id, name)));
  return new Map(names.map((name, i) => [name, median(results.map((round) => round[i]))]));
}

function rowOf({ id, title, unit, ours, peers, target, atMost }, rounds, isOursOnly) {
  const others = isOursOnly ? [] : peers;
  const medians = mediansOf(id, [...ours, ...others], rounds);
  const shown = (name) => `${medians.get(name).toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`;
  const lead = (peer) => (medians.get(ours[0]) / medians.get(peer)) ** (unit === '/s' ? 1 : -1);
  const ranked = others.toSorted((a, b) => lead(a) - lead(b));
  const isMet = atMost === undefined ? isOursOnly || lead(ranked[0]) >= target : medians.get(ours[0]) <= atMost;
  return [
    title,
    ours.map((name, i) => (i === 0 ? shown(name) : `${name.split(', ')[1]} ${shown(name)}`)).join(', '),
    ranked.map((name) => `${name} ${shown(name)}`).join(', '),
    isOursOnly ? '' : `${lead(ranked[0]).toFixed(2)}×`,
    `${atMost === undefined ? `${+target.toFixed(2)}×` : `${atMost} ${unit}`}${isMet ? '' : ', missed'}`,
  ];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, ours: { type: 'boolean', default: false } },
});
const ids = WORKLOADS.map(({ id }) => id);
const unknown = positionals.find((id) => !ids.includes(id));
if (unknown !== undefined) throw new Error(`There is no workload "${unknown}". There are: ${ids.join(', ')}.`);
if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error('--rounds takes a whole number above 0.');

compileClasses();
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}, ${values.rounds} round(s)\n`);
console.log('| Workload | qmeta | Peers, best first | Lead over the best | Target |\n| --- | --- | --- | --- | --- |');
for (const workload of WORKLOADS.filter(({ id }) => positionals.length === 0 || positionals.includes(id)))
  console.log(`| ${rowOf(workload, Number(values.rounds), values.ours).join(' | ')} |`);

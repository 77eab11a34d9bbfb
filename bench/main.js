// npm run bench -- [--rounds N] [--ours] [workload...]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { compileClasses } from './ours/compile.js';
import { GROWTHS, WORKLOADS } from './workloads.js';

const TRIAL = fileURLToPath(new URL('measure/trial.js', import.meta.url));

function trial(id, [name, size = 'usual']) {
  const options = { encoding: 'utf8', timeout: 300_000, env: { ...process.env, NODE_ENV: 'production' } };
  const figure = Number(execFileSync(process.execPath, ['--expose-gc', TRIAL, id, name, size], options));
  if (!(figure > 0)) throw new Error(`${name} gave no figure for ${id}.`);
  return figure;
}

function median(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The entrants take turns, so that a slow spell of the machine falls on all of them. */
function mediansOf(id, entrants, rounds) {
  const results = Array.from({ length: rounds }, () => entrants.map((entrant) => trial(id, entrant)));
  return entrants.map((_, i) => median(results.map((round) => round[i])));
}

const withUnit = (figure, unit) => `${figure.toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`;

function growthRowOf({ id, title, unit, peer }, rounds, isOursOnly) {
  const names = isOursOnly ? ['qmeta'] : ['qmeta', peer];
  const entrants = names.flatMap((name) => ['usual', 'grown'].map((size) => [name, size]));
  const medians = mediansOf(id, entrants, rounds);
  const shown = (usual, grown) =>
    `${withUnit(grown, unit)}: ${((grown / usual) ** (unit === '/s' ? -1 : 1)).toFixed(1)}×`;
  return [title, shown(...medians), isOursOnly ? '' : `${peer} ${shown(...medians.slice(2))}`];
}

function rowOf({ id, title, unit, ours, peers }, rounds, isOursOnly) {
  const others = isOursOnly ? [] : peers;
  const names = [...ours, ...others];
  const entrants = names.map((name) => [name]);
  const medians = new Map(mediansOf(id, entrants, rounds).map((figure, i) => [names[i], figure]));
  const shown = (name) => withUnit(medians.get(name), unit);
  const lead = (peer) => (medians.get(ours[0]) / medians.get(peer)) ** (unit === '/s' ? 1 : -1);
  const ranked = others.toSorted((a, b) => lead(a) - lead(b));
  return [
    title,
    ours.map((name, i) => (i === 0 ? shown(name) : `${name.split(', ')[1]} ${shown(name)}`)).join(', '),
    ranked.map((name) => `${name} ${shown(name)}`).join(', '),
    isOursOnly ? '' : `${lead(ranked[0]).toFixed(2)}×`,
  ];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, ours: { type: 'boolean', default: false } },
});
const ids = [...WORKLOADS, ...GROWTHS].map(({ id }) => id);
const unknown = positionals.find((id) => !ids.includes(id));
if (unknown !== undefined) throw new Error(`There is no workload "${unknown}". There are: ${ids.join(', ')}.`);
if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error('--rounds takes a whole number above 0.');

function printTable(headings, workloads, toRow) {
  const print = (cells) => console.log(`| ${cells.join(' | ')} |`);
  const chosen = workloads.filter(({ id }) => positionals.length === 0 || positionals.includes(id));
  if (chosen.length === 0) return;
  console.log();
  [headings, headings.map(() => '---')].forEach(print);
  for (const workload of chosen) print(toRow(workload, Number(values.rounds), values.ours));
}

compileClasses();
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}, ${values.rounds} round(s)`);
printTable(['Workload', 'qmeta', 'Peers, best first', 'Lead over the best'], WORKLOADS, rowOf);
printTable(
  ['Workload and its two sizes', 'qmeta at the larger size, and the growth in cost', 'Peer'],
  GROWTHS,
  growthRowOf,
);

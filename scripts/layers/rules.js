import { cyclesIn } from './cycles.js';
import { importsOf } from './imports.js';

const MAIN_ENTRY = 'src/index.ts';

/** Top first. Imports point down, and the layers on one row never import each other. `*` makes each folder a layer. */
const ROWS = [
  ['src/cli'],
  ['src/emulator'],
  ['src/settings', 'src/integrations'],
  ['src/rpc'],
  ['src/protocols/*'],
  ['src/remote'],
  ['src/transport'],
  [MAIN_ENTRY],
  ['decorators'],
  ['src/object'],
  ['src/reactive', 'src/types'],
  ['src/text'],
  ['src/support'],
];

/** They hand the whole public API to plugins and scripts. */
const MAIN_ENTRY_USERS = ['src/cli', 'src/emulator'];

/** The most files that one cycle may have, type imports included. */
const CYCLE_LIMIT = 12;

function layerOf(file) {
  const folder = file.split('/', 3).join('/');
  for (const [row, patterns] of ROWS.entries()) {
    for (const pattern of patterns) {
      const name = pattern.endsWith('*') && folder.startsWith(pattern.slice(0, -1)) ? folder : pattern;
      if (file.startsWith(`${name}/`) || (file === MAIN_ENTRY && name === file)) return { name, row };
    }
  }
  return undefined;
}

/** The rule that an import breaks, if any. */
function brokenRule(file, target) {
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!to) return 'it is in no layer';
  if (!from || from.name === to.name) return undefined;
  if (target === MAIN_ENTRY && !MAIN_ENTRY_USERS.includes(from.name))
    return `only ${MAIN_ENTRY_USERS.join(' and ')} may import it`;
  if (to.row < from.row) return `${to.name} is above ${from.name}`;
  if (to.row === from.row) return `${from.name} and ${to.name} are on one row`;
  if (from.name === 'src/text' && target !== 'src/support/error.ts')
    return 'src/text may import only src/support/error.ts';
  return undefined;
}

function graphOf(imports, isCounted) {
  const targetsOf = (list) => list.filter(isCounted).map(({ target }) => target);
  return new Map([...imports].map(([file, list]) => [file, targetsOf(list).filter((target) => imports.has(target))]));
}

/** One line for each file of a cycle, with the imports that keep it there. */
function listCycle(cycle, graph) {
  const targetsOf = (file) => cycle.filter((other) => graph.get(file).includes(other));
  return cycle.map((file) => `\n  ${file} -> ${targetsOf(file).join(', ')}`).join('');
}

/**
 * Checks the rules of docs/architecture.md.
 * @param sources - A Map from each file's path, from the repository's root, to its text.
 * @returns A message for each broken rule, and the number of files in the largest cycle.
 */
export function checkLayers(sources) {
  const imports = new Map([...sources].map(([file, text]) => [file, importsOf(file, text)]));
  const problems = [];

  for (const [file, list] of imports) {
    if (!layerOf(file)) problems.push(`${file} is in no layer`);
    for (const { target, line } of list) {
      // A path that was not found could hide a cycle.
      const rule = brokenRule(file, target) ?? (imports.has(target) ? undefined : 'there is no such source file');
      if (rule) problems.push(`${file}:${line} imports ${target}, but ${rule}`);
    }
  }

  const runTime = graphOf(imports, ({ isTypeOnly }) => !isTypeOnly);
  for (const cycle of cyclesIn(runTime)) problems.push(`Run-time imports form a cycle:${listCycle(cycle, runTime)}`);

  const all = graphOf(imports, () => true);
  const cycles = cyclesIn(all);
  for (const cycle of cycles.filter(({ length }) => length > CYCLE_LIMIT)) {
    const heading = `${cycle.length} files form a cycle, type imports included, and the limit is ${CYCLE_LIMIT}:`;
    problems.push(heading + listCycle(cycle, all));
  }
  return { problems, largestCycle: cycles[0]?.length ?? 0 };
}

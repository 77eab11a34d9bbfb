// Random programs over random graphs, checked against a model that computes everything afresh.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batch } from '../../src/reactive/scheduler.js';
import { captureErrors, derived, Recorder, Variable } from './fixtures.js';

const VARIABLES = 3;
const DERIVED = 6;
const FAILED = -1;

const node = fc.nat(VARIABLES + DERIVED - 1);
const access = fc.record({ op: fc.constantFrom('write', 'write', 'read'), at: node, value: fc.nat(4) });
const step = fc.oneof(
  fc.record({ op: fc.constantFrom('watch', 'unwatch'), at: node }),
  access,
  fc.record({ op: fc.constant('batch' as const), steps: fc.array(access, { maxLength: 5 }) }),
);
const graph = fc.array(fc.tuple(node, node, node), { minLength: DERIVED, maxLength: DERIVED });

/** Reads one earlier node to choose between two others, so that its sources change. Throws for one result. */
function compute(picks: number[], index: number, read: (index: number) => number): number {
  const [condition, a, b] = picks.map((pick) => pick % index) as [number, number, number];
  const result = read(condition) % 2 === 0 ? read(a) : read(b) + 1;
  if (result === 5) throw new RangeError('five');
  return result;
}

function outcome(read: () => number): number {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return FAILED;
    throw error;
  }
}

test('reads and announcements match the model, a write runs a watched formula once, and no edge is left', () => {
  const errors = captureErrors();
  const property = fc.property(graph, fc.array(step, { maxLength: 60, size: 'max' }), (picks, steps) => {
    const stored = new Array<number>(VARIABLES).fill(0);
    const model = (i: number): number => (i < VARIABLES ? stored[i]! : compute(picks[i - VARIABLES]!, i, model));
    const variables = stored.map((value) => new Variable(value));
    const nodes: { get(): number; isActive: boolean }[] = [...variables];
    let evaluated: number[] = [];
    const read = (i: number): number => {
      const value = nodes[i]!.get();
      expect(value).toBe(model(i));
      return value;
    };
    for (const pick of picks) {
      const index = nodes.length;
      nodes.push(derived(() => (evaluated.push(index), compute(pick, index, read))));
    }
    const watched: { at: number; last: number; recorder: Recorder<number> }[] = [];
    const run = (one: (typeof steps)[number]): void => {
      if (one.op === 'batch') return batch(() => one.steps.forEach(run));
      const { op, at } = one;
      const [actual, expected] = [() => outcome(() => read(at)), outcome(() => model(at))];
      if (one.op === 'write') variables[at % VARIABLES]!.set((stored[at % VARIABLES] = one.value));
      else if (op === 'read') expect(actual()).toBe(expected);
      else if (op === 'watch') watched.push({ at, last: expected, recorder: new Recorder(actual) });
      else watched.splice(at, 1)[0]?.recorder.unwatch();
    };
    for (const one of steps) {
      evaluated = [];
      run(one);
      // Any other node may be deactivated on the way, and lose its cached value.
      const cached = evaluated.filter((i) => watched.some(({ at }) => at === i));
      if (one.op === 'write') expect(cached).toEqual([...new Set(cached)]);
      for (const entry of watched) {
        const now = outcome(() => model(entry.at));
        expect(entry.recorder.seen.splice(0)).toEqual(now === entry.last ? [] : [now]);
        entry.last = now;
      }
    }
    for (const { recorder } of watched) recorder.unwatch();
    expect([nodes.filter(({ isActive }) => isActive), errors]).toEqual([[], []]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

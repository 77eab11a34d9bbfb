// Random programs over random graphs of computed properties, checked against plain arithmetic.
import fc from 'fast-check';
import { batch, defineQObject, observe, t } from 'qmeta';
import { expect, test } from 'vitest';
import { captureErrors } from '../behaviour/fixtures.js';

const STORED = 3;
const COMPUTED = 5;
const any = fc.nat(STORED + COMPUTED - 1);
const write = fc.record({ op: fc.constant('write'), at: fc.nat(STORED - 1), value: fc.nat(3) });
const simple = fc.oneof(write, fc.record({ op: fc.constantFrom('subscribe', 'unsubscribe', 'read'), at: any }));
const step = fc.oneof(
  simple,
  fc.record({ op: fc.constant('batch'), steps: fc.array(simple) }),
  fc.record({ op: fc.constant('react'), at: any, skip: fc.nat(1), steps: fc.array(simple, { maxLength: 4 }) }),
);

/** Each computed property reads one earlier property to choose between two others, so its sources change. */
function formula(picks, index, read) {
  const [condition, a, b] = picks[index - STORED].map((pick) => pick % index);
  return (read(condition) % 2 === 0 ? read(a) : read(b) + 1) % 4;
}

function build(picks) {
  class Graph {}
  const properties = {};
  for (let i = 0; i < STORED + COMPUTED; i++) {
    properties[`p${i}`] = t.int;
    if (i < STORED) continue;
    Object.defineProperty(Graph.prototype, `p${i}`, {
      get() {
        return formula(picks, i, (j) => this[`p${j}`]);
      },
      configurable: true,
    });
  }
  return new (defineQObject(Graph, { properties }))();
}

test('every read is right, and every subscriber ends on the latest value without hearing one twice', () => {
  const errors = captureErrors();
  const picks = fc.array(fc.tuple(any, any, any), { minLength: COMPUTED, maxLength: COMPUTED });
  const property = fc.property(picks, fc.array(step, { maxLength: 40, size: 'max' }), (chosen, steps) => {
    const graph = build(chosen);
    const stored = Array(STORED).fill(0);
    const truth = (i) => (i < STORED ? stored[i] : formula(chosen, i, truth));
    const subscribers = [];
    const wrongReads = [];
    const run = ({ op, at, value, skip, steps: inner }) => {
      if (op === 'write') graph[`p${at}`] = stored[at] = value;
      else if (op === 'read' && graph[`p${at}`] !== truth(at)) wrongReads.push(at);
      else if (op === 'batch') batch(() => inner.forEach(run));
      else if (op === 'unsubscribe') subscribers.splice(at, 1)[0]?.subscription.unsubscribe();
      else if (op === 'subscribe' || op === 'react') {
        const seen = [];
        const subscription = observe(graph, `p${at}`).subscribe((next) => {
          if (seen.length === skip) inner.splice(0).forEach(run);
          seen.push(next);
        });
        subscribers.push({ at, seen, subscription });
      }
    };
    for (const one of structuredClone(steps)) {
      run(one);
      expect(subscribers.map(({ seen }) => seen.at(-1))).toEqual(subscribers.map(({ at }) => truth(at)));
    }
    expect(subscribers.filter(({ seen }) => seen.some((value, i) => value === seen[i - 1]))).toEqual([]);
    expect([wrongReads, errors]).toEqual([[], []]);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

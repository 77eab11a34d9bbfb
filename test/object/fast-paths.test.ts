// Random programs run on two classes that differ only in a schema that accepts everything, which keeps one of them on
// the slow path.
import fc from 'fast-check';
import { Signal, batch, blockSignals, connect, defineQObject, destroy, notify, observe, t } from 'qmeta';
import { expect, onTestFinished, test, vi } from 'vitest';
import { objectStateOf } from '../../src/object/object-state.js';
import { Cell } from '../../src/object/properties/cell.js';
import { restOfStep, scheduler } from '../../src/reactive/scheduler.js';
import { Constraint } from '../../src/types/constraint.js';
import { captureErrors, failure } from '../behaviour/fixtures.js';

const ANYTHING = { '~standard': { validate: (value) => ({ value }) } };

function declare(options) {
  class Device {
    #values = { stored: 0, real: 0, text: '', odd: 0 };
    field = 0;
    get stored() {
      return this.#values.stored;
    }
    set stored(value) {
      this.#values.stored = value;
    }
    get real() {
      return this.#values.real;
    }
    set real(value) {
      this.#values.real = value;
    }
    get text() {
      return this.#values.text;
    }
    set text(value) {
      this.#values.text = value;
    }
    /** Does all that a hand-written accessor might, each for one value. */
    get odd() {
      const { odd } = this.#values;
      if (odd === 2) throw new Error('getter');
      return odd === 3 ? Math.max(3, this.stored) : odd;
    }
    set odd(value) {
      this.#values.odd = { 4: 1, 5: 50 }[value] ?? value;
      if (value === 6) this.stored = (this.stored + 1) % 9;
      if (value === 7) throw new Error('setter');
      if (value === 8) blockSignals(this, !blockSignals(this));
      if (value === 9) this.onNine();
    }
    get sum() {
      return this.field % 2 === 0 ? this.field : this.stored + this.odd;
    }
  }
  const int = [t.int, { min: 0, max: 9, ...options }];
  const [real, text] = [t.double, t.string].map((type) => [type, options]);
  return defineQObject(Device, { properties: { stored: int, field: int, odd: int, real, text, sum: t.int } });
}

const Follower = defineQObject(
  class {
    get odd() {
      return this.device.odd;
    }
  },
  { properties: { odd: t.int } },
);

const VALUES = {
  stored: [0, 1, 2, 4, 8, -0, 10, 1.5, '1', 1n],
  field: [0, 1, 2, undefined],
  odd: [0, 1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
  real: [0, -0, 0.5, NaN, Infinity],
  text: ['', 'a', 'b', 0],
};

/** Each program keeps to one or two properties, so that its steps meet. */
function programs(names) {
  const on = fc.constantFrom(0, 0, 0, 1);
  const name = fc.constantFrom(...names);
  const write = fc.record({ op: fc.constant('write'), on, name, pick: fc.nat(200) });
  const op = fc.constantFrom('read', 'sum', 'notify', 'block', 'unblock', 'unblock', 'end', 'end', 'throw');
  const { step } = fc.letrec((tie) => {
    const steps = fc.array(tie('step'), { maxLength: 3 });
    const listen = fc.constantFrom('connect', 'observe', 'all', 'changes', 'reader', 'batch');
    return {
      step: fc.oneof(
        { maxDepth: 3, depthSize: 'max' },
        { weight: 50, arbitrary: write },
        { weight: 12, arbitrary: fc.record({ op, on, name, pick: fc.nat(5) }) },
        { weight: 16, arbitrary: fc.record({ op: listen, on, name, pick: fc.nat(3), steps }) },
        { weight: 1, arbitrary: fc.record({ op: fc.constant('destroy'), on }) },
      ),
    };
  });
  return fc.array(step, { maxLength: 50, size: 'max' });
}

/** All that a program can see, in order. */
function trace(Class, program, errors) {
  const objects = [new Class(), new Class()];
  const handles = [];
  const log = [];
  const note = (...entry) => log.push([...entry, errors.splice(0).map(String)]);
  const run = ({ op, on, name, pick, steps }) => {
    const object = objects[on];
    const id = log.length;
    let calls = 0;
    const hear = (...heard) => {
      note(id, heard, scheduler.batchDepth, restOfStep().length);
      if (calls++ === pick) steps.forEach(attempt);
      if (calls === 4 && op === 'connect') throw new Error('slot');
    };
    const observer = { next: hear, error: (error) => note(id, String(error)), complete: () => note(id, 'complete') };
    const onChange = (cell, ...change) => hear(cell.binding.name, cell.version, ...change);
    return {
      write: () => (object[name] = VALUES[name][pick % VALUES[name].length]),
      read: () => note(object[name]),
      sum: () => note(object.sum),
      notify: () => notify(object, name),
      block: () => blockSignals(object, true),
      unblock: () => blockSignals(object, false),
      end: () => handles.splice(pick, 1)[0]?.unsubscribe(),
      throw: () => batch(() => ((object[name] = VALUES[name][1]), JSON.parse('{'))),
      destroy: () => destroy(object),
      batch: () => batch(() => steps.forEach(attempt)),
      connect: () => handles.push(connect(object, `${name}Changed`, hear)),
      observe: () => handles.push(observe(object, name).subscribe(observer)),
      reader: () => handles.push(observe(object, 'sum').subscribe(observer)),
      all: () => handles.push(observe(object).subscribe(observer)),
      changes: () => handles.push(objectStateOf(object).changesSignal().listen(onChange)),
    }[op]();
  };
  const attempt = (step) => {
    try {
      run(step);
      note(step.op);
    } catch (error) {
      note(step.op, String(error));
    }
  };
  for (const device of objects) {
    device.onNine = () => handles.push(connect(Object.assign(new Follower(), { device }), 'oddChanged', note));
  }
  program.forEach(attempt);
  return log;
}

function spyOnFastPath() {
  const announce = vi.spyOn(Cell.prototype, 'announceFastWrite');
  onTestFinished(() => announce.mockRestore());
  return announce.mock.calls;
}

test('no program can tell the fast path of a write from the slow path', () => {
  const errors = captureErrors();
  const fastWrites = spyOnFastPath();
  const [Fast, Slow] = [declare({}), declare({ validate: ANYTHING })];
  const names = fc.subarray(Object.keys(VALUES), { minLength: 1, maxLength: 2 });
  const property = fc.property(names.chain(programs), (program) => {
    const before = fastWrites.length;
    const expected = trace(Slow, program, errors);
    expect(fastWrites.length).toBe(before);
    expect(trace(Fast, program, errors)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
  expect(fastWrites.length).toBeGreaterThan(1000);
});

test('subscribers that never settle are stopped after as many rounds on either path', () => {
  const errors = captureErrors();
  const [fast, slow] = [{}, { validate: ANYTHING }].map((options) => {
    const device = new (declare(options))();
    let calls = 0;
    connect(device, 'realChanged', (value) => value > 1 && (calls++, device.real++));
    device.real = 1;
    device.real = 2;
    return calls;
  });
  expect([fast, errors]).toEqual([slow, [failure('NOTIFICATION_LOOP'), failure('NOTIFICATION_LOOP')]]);
});

test('the first objects of a class are finished like the later ones', () => {
  const shared = new Signal();
  const value = fc.constantFrom(1, 7, -0, 1.5, '1', 1n, undefined);
  const quirk = fc.constantFrom('', '', 'throw', 'hide', 'clash', 'forget', 'share', 'observe', 'freeze');
  const property = fc.property(value, quirk, (initial, chosen) => {
    const Lamp = defineQObject(
      class Lamp {
        #level;
        #quirk;
        lit = new Signal();
        constructor(level, quirk) {
          [this.#level, this.#quirk] = [level, quirk];
          if (quirk === 'hide') Object.defineProperty(this, 'level', { value: 3, configurable: true });
          if (quirk === 'clash') this.levelChanged = new Signal();
          if (quirk === 'forget') this.lit = undefined;
          if (quirk === 'share') this.lit = shared.bindTo({}, shared.method ?? { key: 'lit' }, 'open');
          if (quirk === 'observe') observe(this).subscribe();
          if (quirk === 'freeze') Object.freeze(this);
        }
        get level() {
          if (this.#quirk === 'throw') throw new Error('getter');
          return this.#level;
        }
        set level(level) {
          this.#level = level;
        }
      },
      { properties: { level: [t.int, { min: 0, max: 5 }] }, signals: { lit: [] } },
    );
    const outcome = () => {
      try {
        const lamp = new Lamp(initial, chosen);
        return [Reflect.ownKeys(lamp), lamp.lit.owner === lamp, chosen === 'throw' || lamp.level];
      } catch (error) {
        return String(error);
      }
    };
    const first = outcome();
    for (let i = 0; i < 50; i++) new Lamp(1, '');
    expect(outcome()).toEqual(first);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('taking over plain fields keeps the order and the attributes of all members', () => {
  const Lamp = defineQObject(
    class {
      before = 1;
      level = 2n;
      between = 3;
      label = 'a';
      constructor(configurable) {
        Object.defineProperty(this, 'hidden', { get: Math.random, configurable });
      }
    },
    { properties: { label: t.string, level: t.int } },
  );
  for (const configurable of [true, false]) {
    const lamp = new Lamp(configurable);
    expect(Object.getOwnPropertyNames(lamp)).toEqual(['before', 'level', 'between', 'label', 'hidden']);
    expect({ ...lamp }).toEqual({ before: 1, level: 2, between: 3, label: 'a' });
    expect(Object.getOwnPropertyDescriptor(lamp, 'hidden')).toEqual({
      get: Math.random,
      enumerable: false,
      configurable,
    });
    expect(() => (lamp.level = 'x')).toThrow(failure('TYPE_MISMATCH'));
  }
});

test('a plain value is one that its type and range accept unchanged', () => {
  const type = fc.constantFrom(t.char, t.uchar, t.int, t.uint, t.int64, t.float, t.double, t.string, t.bool);
  const bound = fc.option(fc.oneof(fc.integer({ min: -300, max: 300 }), fc.double(), fc.bigInt()), { nil: undefined });
  const value = fc.oneof(
    fc.integer({ min: -300, max: 300 }),
    fc.integer(),
    fc.double(),
    fc.constantFrom(0, -0, 2 ** 31, 1n, '', true, null),
  );
  const property = fc.property(type, bound, bound, value, (chosen, min, max, given) => {
    const constraint = new Constraint(chosen, { min, max });
    if (constraint.isPlain(given)) expect(constraint.acceptTypeAndRange(given, false, 0)).toBe(given);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test.each([
  [
    'defines',
    () =>
      class {
        kind = 'base';
        level = 0;
      },
  ],
  ['leaves out', () => class {}],
])('an undecorated subclass can redefine fields that its parent %s, however many objects it has', async (_, make) => {
  const Base = defineQObject(make(), { properties: { kind: [t.string, { constant: true }], level: t.int } });
  class Sub extends Base {
    kind = 'sub';
    level;
  }
  captureErrors();
  const outcomes = new Set();
  for (let i = 0; i < 50; i++) {
    const one = await new Sub();
    outcomes.add(`${one.kind} ${one.level}`);
  }
  expect([...outcomes]).toEqual(['sub 0']);
});

import fc from 'fast-check';
import { ConnectionType, QObject, Signal, connect, destroy, disconnect, observe, property, slot, t } from 'qmeta';
import { describe, expect, test } from 'vitest';
import { captureErrors } from '../behaviour/fixtures.js';

const { SingleShot, Unique } = ConnectionType;

@QObject('Dial')
class Dial {
  @property(t.int) accessor value = 0;
  @slot() turn() {}
}

const listener = () => () => {};

/** Counts the reads of connections' links and targets, which no scan can do without. */
function countVisits(signal, counter) {
  const { attach } = signal;
  signal.attach = (...args) => {
    const node = attach.apply(signal, args);
    for (const key of ['next', 'previous', 'target']) {
      let value = node[key];
      Object.defineProperty(node, key, { get: () => (counter.visits++, value), set: (next) => (value = next) });
    }
    return node;
  };
}

const ORDERS = {
  'oldest first': (ends) => ends,
  'newest first': (ends) => ends.toReversed(),
  scattered: (ends) => ends.map((_, i) => ends[(i * 389) % ends.length]),
};

/** Each connects one listener, and returns the way to end that connection. */
const ROUTES = {
  handle: ({ signal }) => {
    const handle = signal.connect(listener());
    return () => handle.unsubscribe();
  },
  'signal.disconnect, Unique': ({ signal, own }) => (signal.connect(own, Unique), () => signal.disconnect(own)),
  'disconnect from a function': ({ dial, own }) => {
    connect(dial, 'valueChanged', own, SingleShot);
    return () => disconnect(dial, undefined, own);
  },
  'one slot of many receivers': ({ dial, receiver }) => {
    connect(dial, 'valueChanged', receiver, 'turn', Unique);
    return () => disconnect(dial, 'valueChanged', receiver, 'turn');
  },
  'many slots of one receiver': ({ dial, own }) => {
    connect(dial, 'valueChanged', dial, own, Unique);
    return () => disconnect(dial, 'valueChanged', dial, own);
  },
  'any slot of a receiver': ({ dial, receiver }) => {
    connect(dial, 'valueChanged', receiver, 'turn');
    return () => disconnect(dial, 'valueChanged', receiver);
  },
  'destroying receivers': ({ dial, receiver }) => (
    connect(dial, 'valueChanged', receiver, 'turn'),
    () => destroy(receiver)
  ),
  'streams, which disconnect passes over': ({ dial, signal }) => {
    const subscription = observe(dial, 'value').subscribe();
    signal.disconnect();
    return () => subscription.unsubscribe();
  },
  'SingleShot between emits': ({ dial, signal, own }) => (
    signal.connect(own, SingleShot | Unique),
    dial.value++,
    () => {}
  ),
};

describe.each(Object.entries(ORDERS))('ending connections %s', (_, order) => {
  test.each(Object.entries(ROUTES))('takes a few steps for each: %s', (_, route) => {
    const count = 1000;
    const dial = new Dial();
    const signal = dial.valueChanged;
    const counter = { visits: 0 };
    countVisits(signal, counter);
    const ends = Array.from({ length: count }, () => route({ dial, signal, own: listener(), receiver: new Dial() }));
    for (const end of order(ends)) end();
    expect(signal.first).toBeUndefined();
    expect(counter.visits).toBeGreaterThan(count);
    expect(counter.visits).toBeLessThan(20 * count);
  });
});

test('an emit between connects and disconnects visits only the connections that it calls', () => {
  const signal = new Signal();
  const counter = { visits: 0 };
  countVisits(signal, counter);
  let calls = 0;
  const slots = Array.from({ length: 300 }, () => () => void calls++);
  for (const slot of slots) {
    signal.connect(slot, Unique);
    signal.emit();
  }
  for (const slot of slots) {
    signal.disconnect(slot);
    signal.emit();
  }
  expect(calls).toBe(300 * 300);
  expect(counter.visits).toBeLessThan(calls + 20 * slots.length);
});

test('short and long lists connect, disconnect and emit as an array would', () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const target = { to: fc.nat(7), of: maybe(fc.nat(2)) };
  const step = fc.oneof(
    {
      weight: 20,
      arbitrary: fc.record({
        op: fc.constant('connect'),
        ...target,
        type: fc.constantFrom(0, 0, +Unique, +SingleShot),
      }),
    },
    { weight: 2, arbitrary: fc.record({ op: fc.constant('disconnect'), ...target, to: maybe(target.to) }) },
    { weight: 4, arbitrary: fc.record({ op: fc.constant('unsubscribe'), at: fc.nat() }) },
    { weight: 2, arbitrary: fc.record({ op: fc.constant('emit'), inside: fc.nat(6) }) },
  );
  const property = fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (steps) => {
    const dial = new Dial();
    const receivers = [new Dial(), new Dial(), new Dial()];
    let model = [];
    let onCall;
    const slots = Array.from({ length: 8 }, (_, to) => () => onCall(to));
    const remove = (matches) => model.length > (model = model.filter((one) => !matches(one))).length;
    const run = ({ op, to, of, type, at, inside }) => {
      if (op === 'connect') {
        const isRefused = type === +Unique && model.some((one) => one.to === to && one.of === of);
        const handle = connect(dial, 'valueChanged', ...(of === undefined ? [] : [receivers[of]]), slots[to], type);
        expect(handle.closed).toBe(isRefused);
        if (!isRefused) model.push({ to, of, type, handle });
      } else if (op === 'disconnect') {
        const wasFound = remove((one) => (to ?? one.to) === one.to && (of ?? one.of) === one.of);
        expect(disconnect(dial, 'valueChanged', receivers[of], slots[to])).toBe(wasFound);
      } else if (op === 'unsubscribe') {
        model.splice(at % model.length, 1)[0]?.handle.unsubscribe();
      } else {
        emit(inside);
      }
    };
    /** The slots run the next few steps. */
    const emit = (inside) => {
      const outer = onCall;
      let waiting = [...model];
      onCall = (to) => {
        const [due, ...rest] = waiting.filter((one) => model.includes(one));
        waiting = rest;
        expect(to).toBe(due.to);
        if (due.type === +SingleShot) remove((one) => one === due);
        while (inside-- > 0 && queue.length > 0) run(queue.shift());
      };
      dial.valueChanged.emit(0);
      onCall = outer;
      expect(waiting.filter((one) => model.includes(one))).toEqual([]);
    };
    const queue = [...steps, { op: 'emit', inside: 0 }];
    while (queue.length > 0) run(queue.shift());
    expect(errors.splice(0)).toEqual([]);
  });
  const errors = captureErrors();
  fc.assert(property, { seed: 1, numRuns: 300 });
});

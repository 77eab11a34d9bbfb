import { describe, expect, test, vi } from 'vitest';
import { batch, enqueue, restOfStep, scheduler, type Delivery } from '../../src/reactive/scheduler.js';
import { captureErrors, derived, Recorder, Variable } from './fixtures.js';

describe('propagation', () => {
  test('the end of a diamond runs once for each write, and never sees one side ahead of the other', () => {
    const a = new Variable(1);
    const [left, right] = [derived(() => a.get() + 1), derived(() => a.get() * 10)];
    const runs: number[][] = [];
    new Recorder(() => runs.push([left.get(), right.get()]));
    a.set(2);
    expect(runs).toEqual([
      [2, 10],
      [3, 20],
    ]);
  });

  test('a derived value that stays the same stops the change', () => {
    const a = new Variable(1);
    const parity = derived(() => a.get() % 2);
    const evaluate = vi.fn(() => parity.get());
    new Recorder(evaluate);
    a.set(3);
    expect(evaluate).toHaveBeenCalledTimes(1);
  });

  test('a change in place is found through the snapshot, and an equal value is announced only if forced', () => {
    const list = [1];
    const listener = vi.fn();
    const recorder = new Recorder(() => list, listener);
    batch(() => recorder.invalidate());
    list.push(2);
    batch(() => recorder.invalidate());
    batch(() => recorder.invalidate(true));
    expect(listener.mock.calls.map(([, previous]) => previous)).toEqual([[1], [1, 2]]);
  });

  test('with a source for each item, only the readers of the changed item run', () => {
    const items = [0, 1, 2].map((value) => new Variable(value));
    const readers = items.map((item) => vi.fn(() => item.get()));
    for (const reader of readers) new Recorder(reader);
    items[1]!.set(9);
    expect(readers.map((reader) => reader.mock.calls.length)).toEqual([1, 2, 1]);
  });

  test('a null reader detects a read of any kind of source, and records no dependency', () => {
    for (const source of [new Variable(1), derived(() => 1)]) {
      scheduler.reader = null;
      source.get();
      expect([scheduler.reader, source.isActive]).toEqual([undefined, false]);
    }
  });
});

describe('batches', () => {
  test('reads are current at once, and watchers run once, when the outermost batch ends', () => {
    const [a, b] = [new Variable(1), new Variable(2)];
    const sum = derived(() => a.get() + b.get());
    const { seen } = new Recorder(() => sum.get());
    batch(() => {
      batch(() => a.set(10));
      expect([sum.get(), seen]).toEqual([12, []]);
      b.set(20);
    });
    expect(seen).toEqual([30]);
  });

  test('a value that ends where it began is not announced', () => {
    const a = new Variable(1);
    const recorder = new Recorder(() => a.get());
    batch(() => (a.set(2), recorder.get(), a.set(1)));
    expect(recorder.seen).toEqual([]);
  });

  test('a batch that throws still announces its writes', () => {
    const a = new Variable(1);
    const { seen } = new Recorder(() => a.get());
    expect(() => batch(() => (a.set(2), JSON.parse('{')))).toThrow(SyntaxError);
    expect([seen, scheduler.batchDepth]).toEqual([[2], 0]);
  });

  test("a listener's write to another source is announced before that write returns", () => {
    const [a, b] = [new Variable(0), new Variable(0)];
    const order: string[] = [];
    const [readA, readB] = [() => a.get(), () => b.get()];
    new Recorder(readA, (value) => (b.set(value), order.push('written')));
    new Recorder(readB, () => order.push('announced'));
    a.set(1);
    expect(order).toEqual(['announced', 'written']);
  });

  test('a job is queued once, and can see the jobs that follow it', () => {
    const rests: Delivery[][] = [];
    const job = (): Delivery => ({ isQueued: false, deliver: () => void rests.push(restOfStep()) });
    const [first, second] = [job(), job()];
    batch(() => [first, second, first].forEach(enqueue));
    expect(rests).toEqual([[second], []]);
  });

  test('a subscriber that arrives during a batch gets the value now, and is connected after the announcement', () => {
    const a = new Variable(1);
    const order: unknown[] = [];
    const read = (): number => a.get();
    const recorder = new Recorder(read, () => order.push('announced'));
    batch(() => {
      a.set(2);
      recorder.sendCurrentValue({ closed: false, next: (value) => order.push(value) }, () => order.push('connected'));
      a.set(3);
    });
    expect(order).toEqual([2, 'announced', 3, 'connected']);
  });
});

describe('dependencies', () => {
  test('only the sources of the last evaluation count', () => {
    const [useA, a, b] = [new Variable(true), new Variable('a'), new Variable('b')];
    const evaluate = vi.fn(() => (useA.get() ? a.get() : b.get()));
    const { seen } = new Recorder(evaluate);
    b.set('B');
    useA.set(false);
    a.set('A');
    expect([seen, evaluate.mock.calls.length, a.isActive, b.isActive]).toEqual([['B'], 2, false, true]);
  });

  test('a source that is read in another order stays cached', () => {
    const isFirst = new Variable(true);
    const evaluate = vi.fn(() => 1);
    const [cached, other] = [derived(evaluate), new Variable(2)];
    new Recorder(() => (isFirst.get() ? [cached.get(), other.get()] : [other.get(), cached.get()]));
    isFirst.set(false);
    expect(evaluate).toHaveBeenCalledTimes(1);
  });

  test('the last unwatch() deactivates the whole chain, and watch() starts it afresh', () => {
    const a = new Variable(1);
    const evaluate = vi.fn(() => a.get() * 2);
    const double = derived(evaluate);
    const recorder = new Recorder(() => double.get());
    recorder.watch();
    recorder.unwatch();
    expect(a.isActive).toBe(true);
    recorder.unwatch();
    a.set(2);
    expect([a.isActive, double.isActive, double.value, evaluate.mock.calls.length]).toEqual([
      false,
      false,
      undefined,
      1,
    ]);
    recorder.watch();
    a.set(3);
    expect(recorder.seen).toEqual([6]);
  });

  test('an inactive value can be read, and leaves no edge behind', () => {
    const a = new Variable(1);
    const double = derived(() => a.get() * 2);
    expect(double.get()).toBe(2);
    a.set(2);
    expect([double.get(), a.isActive]).toEqual([4, false]);
  });

  test('a formula that writes its own source does not run for that write', () => {
    const [a, runs] = [new Variable(1), new Variable(0)];
    const { seen } = batch(() => new Recorder(() => (runs.set(runs.get() + 1), a.get())));
    a.set(2);
    expect([seen, runs.get()]).toEqual([[2], 2]);
  });
});

describe('errors', () => {
  test('a cycle is reported with its path, and the values recover once it is gone', () => {
    const errors = captureErrors();
    const isCircular = new Variable(false);
    const a = derived((): number => (isCircular.get() ? b.get() : 1), 'a');
    const b = derived((): number => a.get() + 1, 'b');
    const recorder = new Recorder(() => b.get());
    isCircular.set(true);
    expect(errors).toMatchObject([{ code: 'COMPUTED_CYCLE', message: expect.stringContaining('b -> a -> b') }]);
    isCircular.set(false);
    expect(recorder.get()).toBe(2);
  });

  test('an error is cached like a value, reaches each reader, and ends with the next good value', () => {
    const errors = captureErrors();
    const text = new Variable('1');
    const parse = vi.fn(() => JSON.parse(text.get()) as number);
    const parsed = derived(parse);
    const { seen } = new Recorder(() => parsed.get());
    text.set('{');
    expect(() => parsed.get()).toThrow(SyntaxError);
    text.set('2');
    expect([seen, errors, parse.mock.calls.length]).toEqual([[2], [expect.any(SyntaxError)], 3]);
  });

  test('a listener that throws is reported, and the other watchers still run', () => {
    const errors = captureErrors();
    const a = new Variable(1);
    const read = (): number => a.get();
    new Recorder(read, () => JSON.parse('{'));
    const { seen } = new Recorder(read);
    a.set(2);
    expect([seen, errors]).toEqual([[2], [expect.any(SyntaxError)]]);
  });

  test('a listener that never stops writing is stopped after 10,000 rounds', () => {
    const errors = captureErrors();
    const a = new Variable(0);
    const read = (): number => a.get();
    const { seen } = new Recorder(read, (value) => a.set(value + 1));
    a.set(1);
    expect([seen.length, errors]).toMatchObject([10_000, [{ code: 'NOTIFICATION_LOOP' }]]);
  });
});

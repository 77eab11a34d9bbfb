import {
  ConnectionType,
  QObject,
  Signal,
  blockSignals,
  childrenOf,
  connect,
  destroy,
  disconnect,
  batch,
  isDestroyed,
  observe,
  parentOf,
  setParent,
  signal,
  signalsBlocked,
  slot,
  t,
} from 'qmeta';
import { Subscription } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { Battery, captureErrors, collect, failure, nextTurn } from './fixtures.js';

const { Direct, Queued, SingleShot, Unique } = ConnectionType;

@QObject('Sender')
class Sender {
  @signal() readonly clicked = new Signal();
  @signal(t.int) readonly counted = new Signal<[number]>();
  @signal(t.int, t.string) readonly moved = new Signal<[number, string]>();
  @signal(t.list(t.int)) readonly listed = new Signal<[number[]]>();
}

@QObject('Receiver')
class Receiver {
  calls = [];
  @signal(t.int) readonly relayed = new Signal<[number]>();
  @slot(t.int) take(...args: [number]) {
    this.calls.push(args);
  }
  @slot(t.string, { name: 'show' }) showText(text: string) {
    this.calls.push(`text ${text}`);
  }
  @slot(t.int, { name: 'show' }) showNumber(number: number) {
    this.calls.push(`number ${number}`);
  }
  @slot(t.string) say(text: string) {
    this.calls.push(text);
  }
  undeclared() {}
}

const pair = () => [new Sender(), new Receiver()] as const;

describe('connect', () => {
  test('to a slot passes only the arguments that the slot declares', () => {
    const [sender, receiver] = pair();
    connect(sender, 'moved', receiver, 'take');
    sender.moved.emit(1, 'a');
    expect(receiver.calls).toEqual([[1]]);
  });

  test('picks the overload that fits the signal, or the one that is named', () => {
    const [sender, receiver] = pair();
    const battery = new Battery();
    connect(sender, 'counted', receiver, 'show');
    connect(battery, 'failed', receiver, 'show(const QString &)');
    connect(battery, 'failed', receiver, 'showText');
    sender.counted.emit(1);
    battery.failed.emit('x');
    expect(receiver.calls).toEqual(['number 1', 'text x', 'text x']);
  });

  test('refuses a slot that the signal cannot feed', () => {
    const [sender, receiver] = pair();
    expect(() => connect(sender, 'counted', receiver, 'say')).toThrow(failure('NO_MATCHING_OVERLOAD', 'say(QString)'));
    expect(() => connect(sender, 'clicked', receiver, 'take')).toThrow(failure('NO_MATCHING_OVERLOAD'));
    expect(() => connect(sender, 'clicked', receiver, 'undeclared')).toThrow(failure('NO_SUCH_SLOT', 'Add @slot'));
    expect(() => connect(sender, 'clicked', receiver)).toThrow(failure('INVALID_ARGUMENT'));
    expect(() => connect(sender, 'clicked', () => {}, Direct | Queued)).toThrow(failure('INVALID_ARGUMENT'));
  });

  test('to a signal emits it, until its owner is destroyed', () => {
    const [sender, receiver] = pair();
    const seen = collect(observe(receiver, 'relayed'));
    const connections = [connect(sender, 'moved', receiver, 'relayed'), connect(sender, 'counted', receiver.relayed)];
    sender.moved.emit(1, 'a');
    sender.counted.emit(2);
    destroy(receiver);
    expect([seen, connections.map(({ closed }) => closed)]).toEqual([
      [1, 2, 'complete'],
      [true, true],
    ]);
  });

  test('to a function with a receiver binds `this` and ends with the receiver', () => {
    const [sender, receiver] = pair();
    connect(sender, 'counted', receiver, function (count) {
      this.calls.push(count);
    });
    sender.counted.emit(1);
    destroy(receiver);
    sender.counted.emit(2);
    expect(receiver.calls).toEqual([1]);
  });

  test('returns a handle for unsubscribe, Symbol.dispose and RxJS', () => {
    const [sender, receiver] = pair();
    const [a, b, c] = [1, 2, 3, 4].map(() => connect(sender, 'counted', receiver, 'take'));
    a.unsubscribe();
    a.unsubscribe();
    b[Symbol.dispose]();
    const subscription = new Subscription();
    subscription.add(c);
    subscription.unsubscribe();
    sender.counted.emit(1);
    expect(receiver.calls).toHaveLength(1);
  });

  test('disconnect ends what matches, and leaves streams alone', () => {
    const [sender, receiver] = pair();
    const seen = collect(observe(sender, 'counted'));
    const push = (count) => receiver.calls.push(count);
    connect(sender, 'counted', receiver, 'take');
    connect(sender, 'counted', receiver, 'show');
    connect(sender, 'counted', push);
    expect([disconnect(sender, 'counted', receiver, 'take'), disconnect(sender, 'counted', receiver, 'take')]).toEqual([
      true,
      false,
    ]);
    sender.counted.emit(1);
    expect(sender.counted.disconnect(push)).toBe(true);
    sender.counted.emit(2);
    expect(disconnect(sender)).toBe(true);
    sender.counted.emit(3);
    expect([receiver.calls, seen]).toEqual([
      ['number 1', 1, 'number 2'],
      [1, 2, 3],
    ]);
  });
});

describe('connection types', () => {
  test('Queued calls later, in order, with the arguments as they were', async () => {
    const sender = new Sender();
    const seen = [];
    connect(sender, 'listed', (list) => seen.push(list), Queued);
    const list = [1];
    sender.listed.emit(list);
    list.push(2);
    sender.listed.emit(list);
    expect(seen).toEqual([]);
    await nextTurn();
    expect(seen).toEqual([[1], [1, 2]]);
  });

  test.each([
    ['the sender is destroyed', ({ sender }) => destroy(sender), 1],
    ['the receiver is destroyed', ({ receiver }) => destroy(receiver), 0],
    ['it is disconnected', ({ connection }) => connection.unsubscribe(), 0],
  ])('a queued call, when %s', async (_, interrupt, calls) => {
    const [sender, receiver] = pair();
    const connection = connect(sender, 'counted', receiver, 'take', Queued);
    sender.counted.emit(1);
    interrupt({ sender, receiver, connection });
    await nextTurn();
    expect(receiver.calls).toHaveLength(calls);
  });

  test('Unique refuses a second connection to the same slot only', () => {
    const [sender, receiver] = pair();
    const targets = [receiver, receiver, new Receiver()];
    const connections = targets.map((target) => connect(sender, 'counted', target, 'take', Unique));
    expect(connections.map(({ closed }) => closed)).toEqual([false, true, false]);
    connections[1].unsubscribe();
    sender.counted.emit(1);
    expect(receiver.calls).toEqual([[1]]);
  });

  test('SingleShot fires once, also when queued or when its slot emits again', async () => {
    const sender = new Sender();
    const seen = [];
    sender.counted.connect((count) => seen.push(`queued ${count}`), Queued | SingleShot);
    sender.counted.connect((count) => (seen.push(count), sender.counted.emit(2)), SingleShot);
    sender.counted.emit(1);
    await nextTurn();
    expect(seen).toEqual([1, 'queued 1']);
  });
});

describe('during an emit', () => {
  test('a new connection waits for the next one, and an ended one is skipped', () => {
    const sender = new Sender();
    const log = [];
    const first = sender.clicked.connect(() => {
      log.push('first');
      first.unsubscribe();
      second.unsubscribe();
      sender.clicked.connect(() => log.push('new'));
    });
    const second = sender.clicked.connect(() => log.push('second'));
    sender.clicked.connect(() => log.push('third'));
    sender.clicked.emit();
    sender.clicked.emit();
    expect(log).toEqual(['first', 'third', 'third', 'new']);
  });

  test.each([
    ['sender', 0, []],
    ['receiver', 1, ['last']],
  ])('destroying the %s skips the slots that it ends', (_, index, expected) => {
    const objects = pair();
    const [sender, receiver] = objects;
    sender.counted.connect(() => destroy(objects[index]));
    connect(sender, 'counted', receiver, 'take');
    sender.counted.connect(() => receiver.calls.push('last'));
    sender.counted.emit(1);
    expect(receiver.calls).toEqual(expected);
  });

  test('a slot that throws or rejects is reported, and the rest run', async () => {
    const errors = captureErrors();
    const [sender, receiver] = pair();
    sender.counted.connect(() => JSON.parse('{'));
    sender.counted.connect(() => Promise.reject(new RangeError()));
    connect(sender, 'counted', receiver, 'take');
    sender.counted.emit(1);
    await nextTurn();
    expect([errors.map(({ name }) => name), receiver.calls]).toEqual([['SyntaxError', 'RangeError'], [[1]]]);
  });
});

test("a signal's stream carries nothing, its argument, or an array", () => {
  const sender = new Sender();
  const streams = ['clicked', 'counted', 'moved'].map((name) => collect(observe(sender, name)));
  sender.clicked.emit();
  sender.counted.emit(1);
  sender.moved.emit(2, 'b');
  expect(streams).toEqual([[undefined], [1], [[2, 'b']]]);
});

test('blockSignals silences signals and notifications, but not destroyed', () => {
  const battery = new Battery();
  const streams = ['level', 'failed', 'destroyed'].map((name) => collect(observe(battery, name)));
  const all = collect(observe(battery));
  expect([blockSignals(battery, true), signalsBlocked(battery)]).toEqual([false, true]);
  const late = collect(observe(battery, 'low'));
  battery.level = 1;
  battery.failed.emit('x');
  expect([blockSignals(battery, false), battery.low]).toEqual([true, true]);
  battery.level = 2;
  blockSignals(battery, true);
  destroy(battery);
  expect(streams).toEqual([[80, 2, 'complete'], ['complete'], [battery, 'complete']]);
  expect([late, all]).toEqual([
    [false, 'complete'],
    [{ name: 'level', value: 2, previous: 1 }, 'complete'],
  ]);
});

test('a write made while blocked stays silent, also inside a batch or a notification', () => {
  const battery = new Battery();
  const quietly = (level) => {
    blockSignals(battery, true);
    battery.level = level;
    blockSignals(battery, false);
  };
  const seen = collect(observe(battery));
  connect(battery, 'levelChanged', (level) => quietly(level + 1));
  batch(() => {
    battery.objectName = 'before';
    quietly(50);
  });
  battery.level = 60;
  expect([seen.map(({ value }) => value), battery.level]).toEqual([['before', 60], 61]);
});

test('an object that was handed the signals of another does not destroy them', () => {
  const sender = new Sender();
  const seen = collect(observe(sender, 'counted'));
  destroy(Object.assign(new Sender(), sender));
  sender.counted.emit(1);
  expect(seen).toEqual([1]);
});

describe('ownership', () => {
  function named(...names) {
    const log = [];
    const objects = names.map((objectName) => Object.assign(new Battery(), { objectName }));
    for (const object of objects) connect(object, 'destroyed', ({ objectName }) => log.push(objectName));
    return { log, objects };
  }

  test('destroy ends the owner first, then its children oldest first, once each', () => {
    const { log, objects } = named('root', 'a', 'a1', 'b', 'freed');
    const [root, a, a1, b, freed] = objects;
    for (const child of [a, b, freed]) setParent(child, root);
    setParent(a1, a);
    setParent(freed, null);
    expect(childrenOf(root).map(({ objectName }) => objectName)).toEqual(['a', 'b']);
    expect(parentOf(a1)).toBe(a);
    destroy(root);
    destroy(a);
    expect([log, objects.map((object) => isDestroyed(object))]).toEqual([
      ['root', 'a', 'a1', 'b'],
      [true, true, true, true, false],
    ]);
  });

  test('a destroyed child leaves its parent, and an object cannot own its owner', () => {
    const [parent, child] = named('parent', 'child').objects;
    setParent(child, parent);
    expect(() => setParent(parent, child)).toThrow(failure('OWNERSHIP_CYCLE'));
    expect(() => setParent(child, child)).toThrow(failure('OWNERSHIP_CYCLE'));
    destroy(child);
    expect(childrenOf(parent)).toEqual([]);
  });

  test('a write that a batch holds back is announced before the streams complete', () => {
    const battery = new Battery();
    const seen = collect(observe(battery, 'level'));
    batch(() => {
      battery.level = 1;
      destroy(battery);
    });
    expect(seen).toEqual([80, 1, 'complete']);
  });

  test('a destroyed object gives its last value and refuses connections', () => {
    const [battery, alive] = [new Battery(), new Battery()];
    destroy(battery);
    expect([collect(observe(battery, 'level')), collect(observe(battery))]).toEqual([[80, 'complete'], ['complete']]);
    expect(() => connect(battery, 'failed', () => {})).toThrow(failure('OBJECT_DESTROYED', 'sender'));
    expect(() => connect(alive, 'levelChanged', battery, 'drain')).toThrow(failure('OBJECT_DESTROYED', 'receiver'));
  });
});

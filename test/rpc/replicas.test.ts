import fc from 'fast-check';
import {
  QObject,
  Signal,
  batch,
  blockSignals,
  connect,
  declareInterface,
  destroy,
  metaObjectOf,
  notify,
  observe,
  property,
  qobject_cast,
  signal,
  slot,
  t,
  QColor,
  QDateTime,
  qRegisterMetaType,
  QVariant,
} from 'qmeta';
import { QSimulatorConnection, acquire, reasonOf, release, setProperty, stateOf } from 'qmeta/rpc';
import { lastValueFrom } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Battery, captureErrors, collect, failure } from '../behaviour/fixtures.js';
import { acquireForTest, captureWarnings, reaches, replicate, serve } from './helpers.js';

enum Mode {
  Eco,
  Boost,
}
const Chargeable = declareInterface('org.example.Chargeable');

@QObject({ name: 'Pack', enums: { Mode }, interfaces: [Chargeable], classInfo: { vendor: 'acme' } })
class Pack extends Battery {
  @property(t.enum(Mode)) mode = Mode.Eco;
  @property(t.int, { validate: z.number().multipleOf(2) }) accessor even = 0;
  @property(t.string, { readonly: true }) accessor serial = 'A1';
  @property(t.list(t.string)) accessor tags = [];
  @property(t.variant) accessor extra;
  @property(t.int) get capped() {
    return this.even;
  }
  set capped(value) {
    this.even = Math.min(value, 10);
  }
  @signal(t.int, t.string) readonly moved = new Signal<[number, string]>();

  @slot() script() {
    this.level = 50;
    this.failed.emit('between');
    this.level = 10;
    this.moved.emit(1, 'a');
  }
  @slot() ping() {}
  @slot(t.string, { name: 'tag' }) tagText(text: string) {
    this.tags.push(text);
    notify(this, 'tags');
  }
  @slot(t.int, t.optional(t.int), { name: 'tag' }) tagSum(a: number, b = 100) {
    this.tagText(`#${a + b}`);
  }
  @slot({ access: 'protected' }) hidden() {}
  @slot({ returns: t.string }) async retire() {
    await null;
    destroy(this);
    return 'bye';
  }
}

test('properties read at once, and changes, signals and the reply arrive in order', async () => {
  const { replica } = await replicate(new Pack());
  const log = [];
  for (const name of ['level', 'low', 'failed', 'moved']) observe(replica, name).subscribe((value) => log.push(value));
  log.push(await replica.script());
  expect(log).toEqual([80, false, 50, 'between', 10, true, [1, 'a'], undefined]);
  expect([await replica.drain(7), replica.level]).toEqual([3, 3]);
});

test('a computed property and a batch arrive in the same step as their causes', async () => {
  const { owner, replica } = await replicate(new Pack());
  const seen = [];
  connect(replica, 'levelChanged', () => seen.push([replica.level, replica.low, replica.mode]));
  batch(() => Object.assign(owner, { level: 30 }, { level: 5, mode: Mode.Boost }));
  await replica.ping();
  expect(seen).toEqual([[5, true, Mode.Boost]]);
});

test('it has the meta-object of its owner, without what is not public', async () => {
  const { owner, replica } = await replicate(new Pack());
  const meta = metaObjectOf(replica);
  const level = meta.property(meta.indexOfProperty('level'));
  expect([
    meta.className(),
    meta.inherits('Battery'),
    meta.classInfo(0).value(),
    level.maximum(),
    level.unit(),
  ]).toEqual(['Pack', true, 'acme', 100, '%']);
  expect([meta.property(meta.indexOfProperty('mode')).typeName(), meta.enumerator(0).valueToKey(1)]).toEqual([
    'Pack::Mode',
    'Boost',
  ]);
  expect([replica.hidden, qobject_cast(replica, Chargeable) === replica]).toEqual([undefined, true]);
  expect(JSON.stringify(replica)).toBe(JSON.stringify(owner));
  expect(() => observe(replica, 'levle')).toThrow(/Did you mean 'level'/);
});

test('overloads answer to their shared name and to their own, and a wrong call is refused', async () => {
  const { replica } = await replicate(new Pack());
  await Promise.all([replica.tag('a'), replica.tag(1), replica.tag(1, 2), replica.tagText(4)]);
  expect(replica.tags).toEqual(['a', '#101', '#3', '4']);
  await expect(replica.drain('all')).rejects.toThrow(failure('NO_MATCHING_OVERLOAD', 'drain(int)'));
  await expect(replica.drain(500)).rejects.toThrow(failure('OUT_OF_RANGE', 'Battery.level'));
});

test('a local signal can be connected to its slot, and a local computed property can read it', async () => {
  const { owner, replica } = await replicate(new Pack());
  @QObject
  class View {
    @property(t.string) get text() {
      return `${replica.level}%`;
    }
  }
  const [local, seen] = [new Battery(), collect(observe(new View(), 'text'))];
  connect(local, 'levelChanged', replica, 'drain');
  local.level = 30;
  await replica.ping();
  expect([owner.level, seen]).toEqual([50, ['80%', '50%']]);
});

describe('an assignment', () => {
  test('shows at once, without going back through earlier values', async () => {
    const { owner, replica } = await replicate(new Pack());
    const seen = collect(observe(replica, 'level'));
    replica.level = 1;
    replica.level = 2;
    expect(seen).toEqual([80, 1, 2]);
    await replica.ping();
    expect([seen, owner.level]).toEqual([[80, 1, 2], 2]);
  });

  test('is checked at once', async () => {
    const { replica } = await replicate(new Pack());
    const refusals = {
      level: [101, 'OUT_OF_RANGE'],
      mode: [7, 'TYPE_MISMATCH'],
      serial: ['x', 'READ_ONLY'],
      low: [true, 'READ_ONLY'],
      objectName: ['x', 'READ_ONLY'],
      extra: [Symbol(), 'NOT_SERIALIZABLE'],
    };
    const before = JSON.stringify(replica);
    for (const [name, [value, code]] of Object.entries(refusals))
      expect(() => (replica[name] = value)).toThrow(failure(code, name));
    expect(JSON.stringify(replica)).toBe(before);
  });

  test("settles on the owner's value when it is refused or adjusted", async () => {
    const { replica } = await replicate(new Pack());
    const seen = collect(observe(replica, 'even'));
    await expect(setProperty(replica, 'even', 3)).rejects.toThrow(failure('VALIDATION_FAILED', 'Pack.even'));
    for (const value of [12, 14]) await setProperty(replica, 'capped', value);
    expect([seen, replica.capped]).toEqual([[0, 3, 0, 10], 10]);
  });

  test("racing with others ends on the owner's value", async () => {
    const { owner, replica, url } = await replicate(new Pack());
    const replicas = [replica, await acquireForTest(url)];
    connect(owner, 'levelChanged', (level) => level % 5 === 0 && (owner.even = level * 2));
    connect(owner, 'evenChanged', (even) => even % 3 === 0 && (owner.level = 1));
    const write = fc.tuple(
      fc.nat(2),
      fc.constantFrom('level', 'capped', 'even'),
      fc.nat(15).map((n) => n * 2),
      fc.boolean(),
    );
    const property = fc.asyncProperty(fc.array(write), async (writes) => {
      for (const [who, name, value, waits] of writes) {
        [...replicas, owner][who][name] = value;
        if (waits) await new Promise(setImmediate);
      }
      for (const one of [...replicas, ...replicas]) await one.ping();
      for (const one of replicas) expect(JSON.stringify(one)).toBe(JSON.stringify(owner));
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});

test('blockSignals on the owner stops its signals but keeps the replica correct', async () => {
  const { owner, replica } = await replicate(new Pack());
  const failures = collect(observe(replica, 'failed'));
  blockSignals(owner, true);
  await replica.script();
  expect([replica.level, failures]).toEqual([10, []]);
});

test.each([
  ['release', 'CONNECTION_CLOSED', ({ replica }) => release(replica)],
  ['disposing of it', 'CONNECTION_CLOSED', ({ replica }) => replica[Symbol.dispose]()],
  ['destroying the replica', 'CONNECTION_CLOSED', ({ replica }) => destroy(replica)],
  ['closing the server', 'CONNECTION_CLOSED', ({ server }) => server.close()],
  ['destroying the owner', 'OBJECT_DESTROYED', async ({ replica }) => expect(await replica.retire()).toBe('bye')],
])('%s completes its streams and leaves its last values', async (_, code, end) => {
  const link = await replicate(new Pack(), {}, { reconnect: false });
  const { replica } = link;
  const streams = [collect(stateOf(replica)), collect(observe(replica, 'level'))];
  await end(link);
  await lastValueFrom(stateOf(replica));
  expect([...streams, replica.level]).toEqual([['valid', 'closed', 'complete'], [80, 'complete'], 80]);
  await expect(replica.ping()).rejects.toThrow(failure(code));
  expect(() => (replica.level = 1)).toThrow(failure(code));
});

test('the owner is observed only while there is a replica, and a later one starts from the present', async () => {
  let runs = 0;
  @QObject
  class Counted extends Battery {
    @property(t.int) get twice() {
      return (runs++, this.level * 2);
    }
  }
  const { owner, replica, url } = await replicate(new Counted());
  await release(replica);
  await vi.waitFor(() => {
    runs = 0;
    owner.level ^= 1;
    expect(runs).toBe(0);
  });
  owner.level = 7;
  expect((await acquireForTest(url)).twice).toBe(14);
});

test('a published object is a service too, with versions, until it is destroyed', async () => {
  const { server, owner, url, port } = await replicate(new Pack());
  server.publish('thing', new Battery(), { version: '0.9' });
  const worker = await new QSimulatorConnection('thing', '1.0.0').connectToHost('127.0.0.1', port);
  expect([
    await worker.call('drain', 5),
    (await acquireForTest(url)).level,
    (await acquireForTest(url, { version: '0.9' })).level,
  ]).toEqual([75, 75, 80]);
  destroy(owner);
  await expect(acquire(url, { version: '1' })).rejects.toThrow(failure('NO_SUCH_SERVICE', 'On offer: thing 0.9.'));
});

test('a plain service cannot be acquired', async () => {
  const { port } = await serve();
  await expect(acquire(`tcp://127.0.0.1:${port}/api`)).rejects.toThrow(
    failure('NO_SUCH_SERVICE', 'QSimulatorConnection'),
  );
});

test('untyped members work, with one warning each', async () => {
  const warnings = captureWarnings();
  @QObject('Loose')
  class Loose {
    @property either: string | number = 1;
    @property(t.variant) meant = 1;
    @signal readonly fired = new Signal<[number, string]>();
    @slot fire(value: unknown) {
      this.fired.emit(value, 'x');
      return value;
    }
  }
  const { server, replica } = await replicate(new Loose());
  server.publish('again', new Loose());
  const seen = collect(observe(replica, 'fired'));
  expect([await replica.fire(2), seen]).toEqual([2, [[2, 'x']]]);
  expect(warnings.map((text) => /Loose\.\w+/.exec(text)[0]).sort()).toEqual([
    'Loose.either',
    'Loose.fire',
    'Loose.fired',
  ]);
  expect(warnings.find((text) => text.includes('either'))).toContain('@property(t.int)');
});

test('a value that cannot be sent makes the replicas stale and fails acquire, naming the property', async () => {
  const warnings = captureWarnings();
  const { owner, replica, url } = await replicate(new Pack());
  owner.extra = () => {};
  await reaches(replica, 'stale');
  expect([reasonOf(replica), warnings]).toEqual([
    failure('NOT_SERIALIZABLE', 'Pack.extra'),
    [expect.stringContaining('Pack.extra')],
  ]);
  await expect(acquire(url)).rejects.toThrow(failure('NOT_SERIALIZABLE', 'Pack.extra'));
  owner.extra = 1;
  await reaches(replica, 'valid');
  expect(replica.extra).toBe(1);
});

test('a signal emitted with wrong arguments is logged, and is not sent', async () => {
  const [errors, warnings] = [captureErrors(), captureWarnings()];
  const { owner, replica } = await replicate(new Pack());
  const seen = collect(observe(replica, 'failed'));
  owner.failed.emit(5);
  await replica.ping();
  expect([errors, seen, warnings]).toEqual([[], [], [expect.stringContaining('Argument 1 of Battery.failed')]]);
});

test('a signal from inside a batch follows its changes', async () => {
  const { owner, replica } = await replicate(new Pack());
  const log = [];
  connect(replica, 'levelChanged', (level) => log.push(level));
  connect(replica, 'failed', (reason) => log.push(`${reason} at ${replica.level}`));
  batch(() => owner.script());
  batch(() => owner.failed.emit('alone'));
  await replica.ping();
  expect(log).toEqual([10, 'between at 10', 'alone at 10']);
});

test('a call that a connection made is dropped quietly when the replica is released', async () => {
  const errors = captureErrors();
  const { replica } = await replicate(new Pack());
  const local = new Battery();
  connect(local, 'levelChanged', replica, 'drain');
  local.level = 100;
  await replica.ping();
  local.level = 1;
  await release(replica);
  expect(errors).toEqual([failure('OUT_OF_RANGE')]);
});

test('a getter that throws while only replicas watch it is logged, not thrown', async () => {
  const [errors, warnings] = [captureErrors(), captureWarnings()];
  @QObject('Halved')
  class Halved extends Battery {
    @property(t.int) get half() {
      return this.level / 2;
    }
  }
  const { owner, replica, url } = await replicate(new Halved());
  await replica.drain(1);
  expect([replica.half, errors, warnings]).toEqual([40, [], [expect.stringContaining('Halved.half')]]);
  const late = await acquireForTest(url);
  expect(() => late.half).toThrow(/Halved.half cannot be read/);
  observe(owner).subscribe();
  await replica.drain(2);
  await replica.drain(1);
  expect([replica.half, errors]).toEqual([38, [failure('TYPE_MISMATCH', 'Halved.half')]]);
  await vi.waitFor(() => expect(late.half).toBe(38));
});

test("Qt's value classes, variants and registered classes travel as themselves", async () => {
  class Money {
    constructor(readonly cents = 0n) {}
  }
  qRegisterMetaType(Money, {
    save: (stream, { cents }) => stream.write(t.int64, cents),
    load: (stream) => new Money(stream.read(t.int64)),
  });
  @QObject
  class Till {
    @property(QDateTime) accessor opened = QDateTime.fromString('2024-02-29T08:00+05:30');
    @property(t.hash(t.string, QColor)) accessor colors = new Map([['a', new QColor('teal')]]);
    @property(QVariant) accessor code = new QVariant(t.ushort, 7);
    @property(Money) accessor cash = new Money(5n);
  }
  const { owner, replica } = await replicate(new Till());
  for (const name of ['opened', 'colors', 'code', 'cash']) expect(replica[name]).toStrictEqual(owner[name]);
});

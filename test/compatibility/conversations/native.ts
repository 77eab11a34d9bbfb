import { QDate, QRect, batch, destroy, notify, observe } from 'qmeta';
import { QSimulatorConnection, acquire, release, setProperty, withOptions } from 'qmeta/rpc';
import { Access, Mode, Span, Unit, reading, report } from '../metatypes.js';
import { Lamp, Oven, Plant, Room, Sampler, lamp } from './classes.js';
import { close, publish, reflect, times, valuesOf, watch } from './common-steps.js';
import { nativeProtocol as protocol, toBytes } from './native-protocol.js';
import { client, server, wait, type Conversation } from './transcript.js';

const replica = (c, name: string, options = {}) =>
  acquire(name, { transport: c.connect, reconnect: false, ...options });

const acquireAndWatch = (name: string, signals: string[] = [], options = {}) =>
  client(`acquire ${name}`, async (c) => {
    c[name] = await replica(c, name, options);
    watch(c.see, name, c[name], ...signals);
    return valuesOf(c[name]);
  });

const observer = (c) => ({
  next: (item) => c.see('item', item),
  error: (error) => c.see('stream error', error),
  complete: () => c.see('end of the stream'),
});

const replicaSteps = [
  publish('plant', () => new Plant()),
  acquireAndWatch('plant', ['failed', 'measured', 'started']),
  client('reflect on the class', (c) => reflect(c.see, c.plant)),
  client('call a slot that changes a computed property', (c) => c.plant.drain(70)),
  client('call an inherited slot', (c) => c.plant.identify()),
  client('changes and a signal keep their order', (c) => c.plant.start()),
  client('call overloads', async (c) => [await c.plant.add(1, 2), await c.plant.add('a', 'b')]),
  client('leave out an optional argument', (c) => c.plant.measure(21.5)),
  client('give an optional argument', (c) => c.plant.measure(300, Unit.Kelvin)),
  client('pass nested value classes', (c) => c.plant.readingsOf(report())),
  client('pass a value class in a variant', (c) => c.plant.echo([reading(1), { span: new Span(3, 4) }])),
  client('make calls without waiting', (c) => Promise.all([c.plant.drain(1), c.plant.drain(2)])),
  client('a slot breaks a range', (c) => c.plant.drain(70)),
  client('a slot throws its own code', (c) => c.plant.fail('JAMMED')),
  client('a slot throws a plain error', (c) => c.plant.fail('')),
  client('assign', (c) => void (c.plant.level = 50)),
  client('assign twice', (c) => void ((c.plant.level = 51), (c.plant.level = 52))),
  client('write an enum', (c) => setProperty(c.plant, 'mode', Mode.Off)),
  client('write flags', (c) => setProperty(c.plant, 'access', Access.Read | Access.Write)),
  client('write a value class', (c) => setProperty(c.plant, 'last', reading(5, { note: 'cold' }))),
  client('write the present value', (c) => setProperty(c.plant, 'level', 52)),
  client('a write is adjusted', (c) => setProperty(c.plant, 'speed', 7)),
  client('a write is adjusted to the present value', (c) => setProperty(c.plant, 'speed', 7)),
  client('a write is refused', (c) => setProperty(c.plant, 'speed', 13)),
  client('a write out of range is not sent', (c) => setProperty(c.plant, 'level', 500)),
  client('a write to a read-only property is not sent', (c) => setProperty(c.plant, 'starts', 9)),
  {
    title: 'a write crosses a change',
    client: (c) => setProperty(c.plant, 'level', 60),
    server: (s) => void (s.plant.level = 70),
  },
  server('each change is sent', (s) => [1, 2, 90].forEach((level) => (s.plant.level = level))),
  server('change a list in place', (s) => (s.plant.tags.push('new'), notify(s.plant, 'tags'))),
  server('emit an inherited signal', (s) => s.plant.failed.emit('leak', 3)),
  server('a signal in a batch follows its changes', (s) =>
    batch(() => {
      s.plant.level = 30;
      s.plant.started.emit();
      s.plant.level = 5;
      s.plant.objectName = 'renamed';
    }),
  ),
  server('a batch that changes nothing', (s) => batch(() => void ((s.plant.level = 6), (s.plant.level = 5)))),
  server("read the owner's values", (s) => valuesOf(s.plant)),
  client('a wrong argument is not sent', (c) => c.plant.drain({})),
  client('release', (c) => release(c.plant)),
  client('call after the release', (c) => c.plant.drain(1)),
  close,
];

const typeSteps = [
  publish('sampler', () => new Sampler()),
  acquireAndWatch('sampler'),
  client('reflect on the class', (c) => reflect(c.see, c.sampler)),
  client('assign each kind of value', (c) => {
    Object.assign(c.sampler, {
      big: 1n,
      ratio: 0.1,
      blob: Uint8Array.of(1),
      since: new Date(5),
      ids: new Set([1, 2]),
      names: new Map([[2, 'é']]),
      switches: new Map(),
      maybe: -1,
      side: 'right',
      anything: { area: new QRect(1, 2, 3, 4), day: new QDate(2024, 2, 29), nothing: null, big: 2n ** 40n },
      span: new Span(8, 9),
    });
  }),
  server("read the owner's values", (s) => valuesOf(s.sampler)),
  server('a getter throws', (s) => void (s.sampler.maybe = 0)),
  client('a new replica gets no value for it', async (c) => (await replica(c, 'sampler')).inverse),
  server('the getter recovers', (s) => void (s.sampler.maybe = 1)),
  server('destroy the published object', (s) => destroy(s.sampler)),
  close,
];

const childSteps = [
  publish('room', () => new Room()),
  acquireAndWatch('room', ['added', 'switched']),
  client('a shared child has one replica', (c) => {
    [c.ceiling, c.desk] = c.room.lamps;
    watch(c.see, 'ceiling', c.ceiling, 'flashed');
    watch(c.see, 'desk', c.desk);
    observe(c.room, 'scene').subscribe(() => c.see('with the scene', c.ceiling.brightness, c.desk.brightness));
    return c.room.main === c.ceiling;
  }),
  client('call a child', (c) => c.desk.dim(4)),
  client('write to a child', (c) => setProperty(c.ceiling, 'brightness', 9)),
  server('a child emits', (s) => s.room.main.flashed.emit(2)),
  client('a batch over three objects', (c) => c.room.setScene('night', 1)),
  server('replace a child that the list still has', (s) => void (s.room.main = lamp('floor'))),
  server('drop its last reference', (s) => void ([s.ceiling, ...s.room.lamps] = s.room.lamps)),
  server('a change to it is not sent', (s) => void (s.ceiling.brightness = 77)),
  server('add and change a child in one batch', (s) =>
    batch(() => {
      s.room.lamps = [...s.room.lamps, s.ceiling];
      s.ceiling.brightness = 8;
      s.room.added.emit(s.ceiling);
    }),
  ),
  client('it has a new replica', (c) => [c.room.lamps[1] === c.ceiling, c.room.lamps[1].brightness]),
  server('swap two children', (s) =>
    batch(() => void ([s.room.main, s.room.lamps] = [s.room.lamps[0], [s.room.main, s.ceiling]])),
  ),
  client("assign one of the owner's objects", (c) => setProperty(c.room, 'main', c.room.lamps[0])),
  server('destroy a child', (s) => destroy(s.ceiling)),
  server('clear the references', (s) => void Object.assign(s.room, { main: null, lamps: [] })),
  server('unregister', (s) => s.server.unregister('room')),
  close,
];

const referenceSteps = [
  publish('room', () => new Room()),
  acquireAndWatch('room', ['added']),
  client('get an object twice', async (c) => {
    watch(c.see, 'spare', (c.spare = await c.room.getSpare()));
    return c.spare === (await c.room.getSpare());
  }),
  client('send it back', (c) => c.room.isSpare(c.spare)),
  client('send it back in a variant', async (c) => (await c.room.echo({ lamps: [c.spare] })).lamps[0] === c.spare),
  client('release all its grants', (c) => release(c.spare)),
  client('get it again', async (c) => (c.spare = await c.room.getSpare())),
  {
    title: 'a release crosses a grant',
    client: (c) => release(c.spare),
    server: (s) => s.room.added.emit(s.room.spare),
  },
  client('get a new object', async (c) => watch(c.see, 'made', (c.made = await c.room.make('made')))),
  { title: 'a call crosses its destruction', client: (c) => c.made.dim(1), server: (s) => destroy(s.room.made) },
  client("lend one of the client's objects, which the server calls", (c) => c.room.borrow((c.own = lamp('own')))),
  server('watch it', (s) => watch(s.see, 'borrowed', s.room.borrowed, 'flashed')),
  client('change it and emit', (c) => ((c.own.brightness = 6), c.own.flashed.emit(1))),
  server('write to it', (s) => setProperty(s.room.borrowed, 'brightness', 2)),
  client('it comes back as itself', async (c) => [(await c.room.getBorrowed()) === c.own, c.own.brightness]),
  client('the server releases it', (c) => c.room.giveBack()),
  client('assign it to a property', (c) => setProperty(c.room, 'main', c.own)),
  server('watch it again', (s) => watch(s.see, 'main', s.room.main)),
  client('destroy it', (c) => destroy(c.own)),
  server('count the references', (s) => s.server.statistics().references),
  close,
];

const streamSteps = [
  publish('oven', (s) => new Oven(s.see)),
  acquireAndWatch('oven'),
  client('subscribe to a generator', (c) => void c.oven.count(3).subscribe(observer(c))),
  client('a loop gives credit as it goes, and cancels as it leaves', async (c) => {
    for await (const item of c.oven.count(1000)) if (item === 20) return item;
  }),
  client('a stream fails', (c) => void c.oven.burn().subscribe(observer(c))),
  client('stream an object', (c) => void c.oven.lamps().subscribe(observer(c))),
  client('subscribe to an Observable', (c) => void (c.subscription = c.oven.follow().subscribe(observer(c)))),
  server('it gives two items', (s) => [1, 2].forEach((value) => s.oven.temperatures.next(reading(value)))),
  client('unsubscribe', (c) => c.subscription.unsubscribe()),
  server('it has no subscriber left', (s) => s.oven.temperatures.observed),
  client('start a slow call', (c) => c.oven.bake()),
  client('start another', (c) => c.oven.bake()),
  server('answer the second', (s) => s.oven.finishers[1]('second')),
  server('answer the first', (s) => s.oven.finishers[0]('first')),
  client('start a call to abort', (c) =>
    withOptions(c.oven, { signal: (c.abort = new AbortController()).signal }).bake(),
  ),
  client('abort it', (c) => c.abort.abort(new Error('No more.'))),
  client('start a call with a timeout', (c) => withOptions(c.oven, { timeout: 300 }).bake()),
  wait('it times out', 400),
  client('leave a stream and a call open', (c) => (c.oven.follow().subscribe(observer(c)), c.oven.bake())),
  close,
];

const serviceSteps = [
  server('register a service', (s) =>
    s.server.registerServer('Power', '2.1.0', { vendor: 'acme' }, (worker) => {
      s.see('client', worker.peerInfo(), worker.version());
      s.worker = worker;
      worker.addReceiver((s.plant = new Plant()));
      worker.addReceiver(new Oven(s.see));
      worker.disconnected.connect(() => s.see('disconnected', worker.closeReason()));
      worker.send('dim', 1);
    }),
  ),
  client('a wrong token is refused', (c) =>
    new QSimulatorConnection('Power', '2.1', { token: 'guess' }).connectTo(c.connect()),
  ),
  client('another version is refused', (c) =>
    new QSimulatorConnection('Power', '3', { token: 'secret' }).connectTo(c.connect()),
  ),
  client('connect, and get the call that the server makes at once', async (c) => {
    const connection = new QSimulatorConnection('Power', '2.1', { token: 'secret', limits: { frameBytes: 70_000 } });
    connection.addPeerInfo('name', 'dashboard');
    c.worker = await connection.connectTo(c.connect());
    c.worker.addReceiver((c.lamp = new Lamp()));
    c.worker.disconnected.connect(() => c.see('disconnected', c.worker.closeReason()));
    observe(c.lamp, 'brightness').subscribe((value) => c.see('brightness', value));
    return [c.worker.name(), c.worker.version(), c.worker.peerInfo()];
  }),
  client('call by name', (c) => c.worker.call('drain', 5)),
  client('an argument is converted', (c) => c.worker.call('drain', '5')),
  client('the arguments pick an overload', (c) => c.worker.call('add', 'a', 'b')),
  client('a signature picks an overload', (c) => c.worker.call('add(QString,QString)', 1, 2)),
  client('call a slot without a result', (c) => c.worker.call('start')),
  client('value classes are defined once', async (c) => [
    await c.worker.call('readingsOf', report()),
    await c.worker.call('echo', reading(1)),
  ]),
  client('pass native values', (c) =>
    c.worker.call('echo', [
      undefined,
      null,
      true,
      1,
      1.5,
      2n ** 40n,
      'é',
      new Date(5),
      Uint8Array.of(1),
      new Map([['a', 1]]),
      new Set([1]),
    ]),
  ),
  client('no such slot', (c) => c.worker.call('drian', 5)),
  client('a private slot', (c) => c.worker.call('wipe')),
  client('no such overload', (c) => c.worker.call('add', 1)),
  client("one-way calls, held back by the server's limit", (c) => {
    times(5, () => c.worker.send('drain', 1));
    return c.worker.flush();
  }),
  client('a one-way call fails', (c) => c.worker.send('fail', 'JAMMED')),
  client('a one-way call drops its stream', (c) => c.worker.send('count', 2)),
  client("calls, held back by the server's limit", (c) => Promise.all(times(5, () => c.worker.call('drain', 1)))),
  client('stream by name', (c) => void c.worker.stream('count', 2).subscribe(observer(c))),
  server('call the client', (s) => s.worker.call('dim', 40)),
  server('a call to the client fails', (s) => s.worker.call('dim', 'bright')),
  client('a last one-way call arrives before the close', (c) => (c.worker.send('drain', 10), c.worker.close())),
  server('read the level', (s) => s.plant.level),
  close,
];

const RECONNECT = { reconnect: { minDelay: 600, maxDelay: 600 } };

const recoverySteps = [
  publish('room', () => new Room()),
  acquireAndWatch('room', [], RECONNECT),
  client('watch the children', (c) => c.room.lamps.forEach((one) => watch(c.see, one.objectName, one))),
  client('a second connection gets the same keys', async (c) =>
    watch(c.see, 'twin', (c.twin = await replica(c, 'room'))),
  ),
  client('a write reaches both', (c) => setProperty(c.twin, 'scene', 'dusk')),
  client('release the second', (c) => release(c.twin)),
  client('follow the directory', async (c) => {
    watch(c.see, 'directory', (c.directory = await replica(c, 'qmeta.directory')));
    return c.directory.services;
  }),
  server('unregister', (s) => s.server.unregister('room')),
  client('a stale replica sends nothing', (c) => c.room.setScene('night', 1)),
  server('publish another object', (s) => s.server.publish('room', (s.room = new Room()))),
  client('release the directory', (c) => release(c.directory)),
  wait('the replica goes on with it, and so does the child in a property', 700),
  client('watch the new child', (c) => watch(c.see, 'new desk', c.room.lamps[1])),
  server('the link is lost', (s) => s.dropLink()),
  server('change something meanwhile', (s) => s.room.setScene('night', 2)),
  wait('all the replicas come back', 700),
  client('call a child', (c) => c.room.lamps[1].dim(5)),
  client('release', (c) => release(c.room)),
  close,
];

const send = (title: string, ...frames: string[]) =>
  client(title, (c) => frames.forEach((frame) => c.transport.send(toBytes(frame))));

/** What other peers may send, and `acquire` does not. */
const otherClientSteps = [
  publish('room', () => new Room()),
  client('connect', (c) =>
    (c.transport = c.connect()).start(
      () => {},
      () => {},
    ),
  ),
  send(
    'greet with an unknown term',
    'Hello 514d5441 01000000 "room" 00000000 00000000 01000000 "later" 01000000 00 01',
  ),
  send('acquire, with bytes after the last field', 'Acquire 01000000 ffff'),
  send('ask for the descriptions', 'Describe 02000000 01000000'),
  send(
    'cancel and credit what is not there',
    'Cancel 09000000 "ABORTED" "Never mind." 00000000',
    'Credit 09000000 01000000',
  ),
  send('invoke one-way', 'Invoke 00000000 02000000 01000000 01000000 05000000'),
  send('write one-way', 'Write 00000000 02000000 01000000 06000000'),
  send('invoke a method that is not there', 'Invoke 03000000 02000000 63000000 00000000'),
  send('answer no request', 'Result 07000000'),
  close,
];

const linkSteps = [
  server('publish a version', (s) => s.server.publish('oven', (s.oven = new Oven(s.see)), { version: '1.2.3' })),
  client('an unknown name is refused', (c) => replica(c, 'stove')),
  client('call a published object as a service', async (c) => {
    c.worker = await new QSimulatorConnection('oven', '1.2.3', { heartbeat: 1000 }).connectTo(c.connect());
  }),
  wait('a quiet link is pinged', 2300),
  client('16 KiB are confirmed without a ping', (c) => c.worker.call('x'.repeat(8200)).catch(({ code }) => code)),
  client('start a call', (c) => c.worker.call('bake')),
  server('close, but let it finish', (s) => s.server.close({ drainMs: 5000 })),
  server('finish it', (s) => s.oven.finishers[0]('done')),
];

export const nativeConversations: Record<string, Conversation> = {
  replica: { protocol, steps: replicaSteps },
  types: { protocol, steps: typeSteps },
  children: { protocol, steps: childSteps },
  references: { protocol, steps: referenceSteps },
  streams: { protocol, steps: streamSteps },
  service: { protocol, steps: serviceSteps, serverOptions: { token: 'secret', limits: { calls: 3 } } },
  recovery: { protocol, steps: recoverySteps },
  'other-client': { protocol, steps: otherClientSteps, roles: ['server'] },
  link: { protocol, steps: linkSteps },
};

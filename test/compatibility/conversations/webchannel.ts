import { setImmediate as nextTurn } from 'node:timers/promises';
import { batch, destroy, isDestroyed } from 'qmeta';
import { release, setProperty } from 'qmeta/rpc';
import { connectWebChannel, unnotifiedProperties } from 'qmeta/webchannel';
import { Mode, reading } from '../metatypes.js';
import { Lamp, Oven, Plant, Room, lamp } from './classes.js';
import { close, publish, reflect, valuesOf, watch } from './common-steps.js';
import { client, server, wait, type Conversation } from './transcript.js';
import { webChannelProtocol as protocol } from './webchannel-protocol.js';

const init = (options = { reconnect: false }) =>
  client('init', async (c) => {
    c.channel = await connectWebChannel(c.connect, options);
    for (const [name, object] of Object.entries(c.channel.objects)) watch(c.see, name, (c[name] = object));
    return Object.values(c.channel.objects).map(valuesOf);
  });

/** A client asks for all values when a write has had no update for 150 ms. */
const askAgain = wait('the client asks for the values', 200);

const memberSteps = [
  publish('plant', () => new Plant()),
  publish('oven', (s) => new Oven(s.see)),
  init(),
  client('reflect on the class', (c) => (reflect(c.see, c.plant), [c.plant.Mode, unnotifiedProperties(c.plant)])),
  client('call a slot that changes a computed property', (c) => c.plant.drain(70)),
  client('call overloads', async (c) => [await c.plant.add(1, 2), await c.plant['add(QString,QString)']('a', 'b')]),
  client('pass a value class', (c) => c.plant.echo([reading(1), new Date(5), null, NaN])),
  client('a slot throws', (c) => c.plant.fail('JAMMED')),
  client('a slot breaks a range', (c) => c.plant.drain(70)),
  client('a stream is refused', (c) => c.oven.follow()),
  server('a signal without a connection is not sent', (s) => s.plant.failed.emit('unheard', 1)),
  client('connect twice to one signal, and once to two more', (c) => {
    c.connections = ['first', 'second'].map((label) => c.plant.failed.connect((...args) => c.see(label, ...args)));
    c.plant.started.connect(() => c.see('started', c.plant.starts));
    c.plant.measured.connect((value) => c.see('measured', value));
  }),
  server('emit', (s) => s.plant.failed.emit('leak', 3)),
  client('a change comes before a later signal', (c) => c.plant.start()),
  client('call an async slot', (c) => c.plant.measure(21.5)),
  client('disconnect one', (c) => c.connections[0].unsubscribe()),
  client('disconnect the other', (c) => c.connections[1].unsubscribe()),
  server('emit again', (s) => s.plant.failed.emit('unheard', 2)),
  server('changes merge until the client is idle', async (s) => {
    for (const level of [20, 30, 40]) {
      s.plant.level = level;
      await nextTurn();
    }
  }),
  server('a signal in a batch', (s) =>
    batch(() => {
      s.plant.starts = 7;
      s.plant.started.emit();
      s.plant.tags = ['new'];
    }),
  ),
  client('write', (c) => setProperty(c.plant, 'level', 50)),
  client('write an enum', (c) => setProperty(c.plant, 'mode', Mode.Off)),
  client('write a value class', (c) => setProperty(c.plant, 'last', { value: 5, unit: 'K', note: 'cold' })),
  client('a write is adjusted', (c) => setProperty(c.plant, 'speed', 7)),
  askAgain,
  client('a write is refused', (c) => setProperty(c.plant, 'level', 500)),
  askAgain,
  server("read the owner's values", (s) => valuesOf(s.plant)),
  client('start a slow call', (c) => c.oven.bake()),
  server('answer it', (s) => s.oven.finishers[0]('done')),
  client('leave a call open', (c) => c.oven.bake()),
  client('close the channel', (c) => c.channel.close()),
  close,
];

const objectSteps = [
  publish('room', () => new Room()),
  init(),
  client('a shared child has one replica', (c) => {
    c.room.lamps.forEach((one) => watch(c.see, one.objectName, one, 'flashed'));
    c.room.added.connect((one) => c.see('added', one));
    return c.room.main === c.room.lamps[0];
  }),
  client('call a child', (c) => c.room.main.dim(4)),
  client('write to a child', (c) => setProperty(c.room.main, 'brightness', 9)),
  server('a child emits', (s) => s.room.main.flashed.emit(2)),
  client('a batch over three objects', (c) => c.room.setScene('night', 1)),
  server('replace a child', (s) => void (s.room.main = lamp('floor'))),
  server('a signal carries an object', (s) => s.room.added.emit(lamp('wall'))),
  client('get an object twice', async (c) => {
    watch(c.see, 'spare', (c.spare = await c.room.getSpare()));
    return c.spare === (await c.room.getSpare());
  }),
  client('send it back', (c) => c.room.isSpare(c.spare)),
  client('assign it to a property', (c) => setProperty(c.room, 'main', c.spare)),
  client('get a new object', async (c) => watch(c.see, 'made', (c.made = await c.room.make('made')))),
  client('deleteLater', (c) => c.made.deleteLater()),
  server('that has destroyed it', (s) => isDestroyed(s.room.made)),
  client('deleteLater on a child', (c) => c.room.lamps[1].deleteLater()),
  server('that has only withdrawn it', (s) => isDestroyed(s.room.lamps[1])),
  client('release a returned object', async (c) => release(await c.room.make('released'))),
  client("the client's own object is not sent", (c) => c.room.isSpare(lamp('own'))),
  server('destroy a child', (s) => destroy(s.room.lamps[0])),
  server('destroy the published object', (s) => destroy(s.room)),
  close,
];

const republishingSteps = [
  publish('light', () => new Lamp()),
  init({ reconnect: { minDelay: 600, maxDelay: 600 } }),
  client('connect to a signal', (c) => void c.light.flashed.connect((count) => c.see('flashed', count))),
  server('publish another object of the same class', (s) => {
    s.server.unregister('light');
    s.server.publish('light', (s.light = Object.assign(lamp('second'), { brightness: 5 })));
  }),
  server('the connection goes on with it', (s) => s.light.flashed.emit(1)),
  client('and so do calls', (c) => c.light.dim(6)),
  server('the link is lost', (s) => s.dropLink()),
  server('change something meanwhile', (s) => void (s.light.brightness = 7)),
  wait('the client comes back, and connects to the signal again', 700),
  server('emit', (s) => s.light.flashed.emit(2)),
  server('publish an object with other members', (s) => {
    s.server.unregister('light');
    s.server.publish('light', new Oven(s.see));
  }),
  client('close the channel', (c) => c.channel.close()),
  close,
];

const send = (title: string, ...messages: object[]) =>
  client(title, (c) => messages.forEach((message) => c.socket.send(JSON.stringify(message))));

const FIRST_ID = '{00000000-0000-4000-8000-000000000001}';

/** Messages that Qt's clients send, and qmeta's does not. */
const stockClientSteps = [
  publish('room', () => new Room()),
  client('connect', (c) => void (c.socket = c.connect())),
  send('init', { type: 3, id: 0 }),
  server('nothing is sent before the first idle', (s) => s.room.setScene('night', 1)),
  send('idle', { type: 4 }),
  send('call by name while not idle', { type: 6, id: 1, object: 'room', method: 'setScene', args: ['dawn', 2] }),
  send('idle again', { type: 4 }, { type: 4 }),
  send('pass an object as Qt 5 does', { type: 6, id: 2, object: 'room', method: 'isSpare', args: [{ id: FIRST_ID }] }),
  send('call a slot that is not there', { type: 6, id: 3, object: 'room', method: 'explode', args: [] }),
  send('call an object that is not there', { type: 6, id: 4, object: 'hall', method: 'echo', args: [1] }),
  send('debug', { type: 5, data: 'hello' }),
  close,
];

export const webChannelConversations: Record<string, Conversation> = {
  'webchannel-members': { protocol, steps: memberSteps },
  'webchannel-objects': { protocol, steps: objectSteps },
  'webchannel-republishing': { protocol, steps: republishingSteps },
  'webchannel-stock-client': { protocol, steps: stockClientSteps, roles: ['server'] },
};

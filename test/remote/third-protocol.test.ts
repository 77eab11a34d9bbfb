// What a new protocol gets from src/remote, with no change anywhere else in the source.
import { QObject, Signal, batch, destroy, observe, property, signal, slot, t } from 'qmeta';
import { currentCall, reasonOf, setProperty, stateOf } from 'qmeta/rpc';
import { expect, onTestFinished, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';
import { acquireForTest, reaches, startServer, until } from '../rpc/helpers.js';
import { LineClient, serveLines } from './line-protocol.js';

@QObject('Room')
class Room {
  @property(t.int, { max: 30 }) accessor degrees = 20;
  @property(t.nullable(t.object)) accessor next = null;
  @signal(t.int) readonly rang = new Signal<[number]>();
  finish;

  @slot(t.int, { returns: t.int }) heat(by) {
    return (this.degrees += by);
  }

  @slot({ returns: t.string }) whoAsks() {
    return currentCall().peer.name();
  }

  @slot({ returns: t.int }) wait() {
    return new Promise((resolve) => (this.finish = resolve));
  }
}

async function open(port, token?) {
  const client = new LineClient(port, 'room', token);
  onTestFinished(() => client.close(new Error('The test has ended.')));
  await client.open();
  return client.roots[0].object;
}

async function setUp(options?) {
  const owner = Object.assign(new Room(), { next: new Room() });
  const { server, url } = await startServer(options);
  server.publish('room', owner);
  const port = await serveLines(server);
  const room = await open(port, options?.token);
  return { server, url, port, owner, room, connection: server.serverContext().connections()[0] };
}

test('calls and writes are checked, know their caller, and are logged when they fail', async () => {
  const logged = [];
  const { owner, room } = await setUp({ onCallError: (error) => logged.push(error.code) });
  expect([await room.heat(2), room.degrees, await room.whoAsks()]).toEqual([22, 22, 'room']);
  await expect(room.heat('much')).rejects.toThrow(failure('NO_MATCHING_OVERLOAD', 'heat'));

  const refused = setProperty(room, 'degrees', 99);
  expect(room.degrees).toBe(99);
  await expect(refused).rejects.toMatchObject({ code: 'OUT_OF_RANGE', outcome: 'failed' });
  expect([room.degrees, owner.degrees, logged]).toEqual([22, 22, ['NO_MATCHING_OVERLOAD', 'OUT_OF_RANGE']]);
});

test('a batch is one step, and its signal follows it, for this protocol and the native one at once', async () => {
  const { owner, room, url } = await setUp();
  const seen = [];
  for (const replica of [room, await acquireForTest(`${url}/room`)]) {
    const events = seen[seen.push([]) - 1];
    observe(replica, 'degreesChanged').subscribe((degrees) => events.push([degrees, replica.next.degrees]));
    replica.rang.connect(() => events.push('rang'));
  }
  batch(() => (owner.rang.emit(1), (owner.degrees = 5), (owner.next.degrees = 6)));
  await until(() => expect(seen).toEqual(Array(2).fill([[5, 6], 'rang'])));
});

test('changes merge for a busy peer, and still come before a reply', async () => {
  const { owner, room, connection } = await setUp();
  const seen = [];
  observe(room, 'degreesChanged').subscribe((degrees) => seen.push(degrees));
  connection.exports.isPaused = true;
  for (const degrees of [1, 2, 3]) owner.degrees = degrees;
  await room.whoAsks();
  expect(seen).toEqual([3]);
});

test('objects that the peer can no longer reach are freed, in a cycle too, as are destroyed ones', async () => {
  const { server, owner, room } = await setUp();
  owner.next.next = Object.assign(new Room(), { next: owner.next });
  await until(() => expect([room.next.next?.next === room.next, server.statistics().references]).toEqual([true, 3]));
  const cycle = [room.next, room.next.next];
  owner.next = new Room();
  await Promise.all(cycle.map((replica) => reaches(replica, 'closed')));
  expect(server.statistics().references).toBe(2);

  destroy(owner.next);
  await reaches(room.next, 'closed');
  expect(reasonOf(room.next)).toEqual(failure('OBJECT_DESTROYED', 'destroyed by its owner'));
});

test('replicas survive a lost connection', async () => {
  const { owner, room, connection } = await setUp();
  const [child, states] = [room.next, []];
  stateOf(child).subscribe((state) => states.push(state));
  const cutOff = room.wait();
  await until(() => expect(owner.finish).toBeDefined());
  connection.socket.destroy();
  owner.next.degrees = 7;
  await expect(cutOff).rejects.toMatchObject({ code: 'CONNECTION_CLOSED', outcome: 'unknown' });
  await reaches(room, 'valid');
  expect([room.next === child, child.degrees, states]).toEqual([true, 7, ['valid', 'stale', 'valid']]);
});

test('the server admits, counts and drains its clients', async () => {
  const { server, port, owner, room } = await setUp({ token: 'secret' });
  await expect(open(port, 'wrong')).rejects.toThrow(failure('UNAUTHORIZED', 'token is wrong'));
  const reply = room.wait();
  await until(() => expect(server.statistics()).toMatchObject({ connections: 1, calls: 1 }));
  expect(server.clients().map((client) => client.name())).toEqual(['room']);

  const closed = server.close({ drainMs: Infinity });
  setImmediate(() => owner.finish(4));
  expect(await reply).toBe(4);
  await Promise.all([closed, reaches(room, 'stale')]);
});

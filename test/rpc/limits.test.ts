import { QObject, observe, property, t } from 'qmeta';
import { QSimulatorServer, acquire, reasonOf, release, stateOf, withOptions } from 'qmeta/rpc';
import { describe, expect, test } from 'vitest';
import { writeVariant } from '../../src/types/stream/codec.js';
import { collect, failure } from '../behaviour/fixtures.js';
import {
  acquireForTest,
  captureWarnings,
  expectIdle,
  rawServer,
  reaches,
  replicate,
  serveWith,
  sleep,
  until,
  whenDisconnected,
} from './helpers.js';
import { Lab } from './lab.js';
import { call, cancel, errorsIn, frame, hello, Kind, rawPeer, words } from './raw-peer.js';

const MiB = 2 ** 20;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

describe('a busy client is slowed, not refused', () => {
  test('with more calls than the limit, which run in order', async () => {
    const { replica, owner } = await replicate(new Lab(), { limits: { calls: 8 } });
    const ids = times(3000, (i) => i);
    const calls = ids.map((id) => replica.work(id));
    replica.value = 1;
    expect([await Promise.all(calls), owner.log, owner.mostRunning]).toEqual([ids, ids, 8]);
  });

  test.each(['bytes', 'bytesLater'])('with more in the replies of %s than may be queued', async (slot) => {
    const { replica, server } = await replicate(new Lab(), { limits: { queuedBytes: MiB } });
    const sizes = times(60, () => replica[slot](MiB).then(({ length }) => length));
    expect(await Promise.all(sizes)).toEqual(Array(60).fill(MiB));
    await expectIdle(server, 1);
  });

  test('with more in its calls than may be queued, while it is called just as much', async () => {
    const options = { limits: { queuedBytes: MiB } };
    const { worker, client } = await serveWith(options, options, new Lab());
    worker.addReceiver(new Lab());
    const echoes = [worker, client].flatMap((end) => times(40, () => end.call('echo', new Uint8Array(MiB))));
    expect((await Promise.all(echoes)).map(({ length }) => length)).toEqual(Array(80).fill(MiB));
  });

  test('and a call that times out while it waits is not sent', async () => {
    const { replica, owner } = await replicate(new Lab(), { limits: { calls: 1 } });
    const first = withOptions(replica, { timeout: 100 })
      .hang()
      .catch(({ outcome }) => outcome);
    await expect(withOptions(replica, { timeout: 10 }).note(1)).rejects.toMatchObject({
      code: 'TIMEOUT',
      outcome: 'not-sent',
    });
    expect([await replica.echo(2), await first, owner.log]).toEqual([2, 'unknown', ['started', 'TIMEOUT']]);
  });
});

test('the lower frame limit holds both ways, and a change beyond it drops only that replica', async () => {
  const warnings = captureWarnings();
  const { replica, owner, url } = await replicate(new Lab(), {}, { limits: { frameBytes: 2 ** 16 } });
  const roomy = await acquireForTest(url);
  await expect(replica.echo(new Uint8Array(2 ** 16))).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    outcome: 'not-sent',
  });
  await expect(replica.bytes(2 ** 16)).rejects.toThrow(failure('LIMIT_EXCEEDED', '65536'));
  owner.blob = new Uint8Array(2 ** 16);
  await reaches(replica, 'stale');
  await roomy.echo(0);
  expect([roomy.blob.length, warnings]).toEqual([2 ** 16, [expect.stringContaining('Lab.blob')]]);
});

test('properties that exceed a frame together still arrive', async () => {
  @QObject
  class Wide extends Lab {
    @property(t.bytes) accessor more = new Uint8Array(50_000);
  }
  const owner = Object.assign(new Wide(), { blob: new Uint8Array(50_000) });
  const { replica } = await replicate(owner, { limits: { frameBytes: 2 ** 16 } });
  expect(replica.blob.length + replica.more.length).toBe(100_000);
});

describe('a reader that has stalled', () => {
  const options = { limits: { queuedBytes: 2 * MiB } };

  test('gets the merged changes before the signal or reply that came after them', async () => {
    const { replica, owner, links } = await replicate(new Lab(), options);
    const [atSignal, values] = [[], collect(observe(replica, 'value'))];
    replica.dumped.connect(() => atSignal.push(replica.value));
    links[0].stall('out');
    owner.blob = new Uint8Array(MiB);
    for (let i = 1; i <= 100; i++) owner.value = i;
    owner.dumped.emit(new Uint8Array());
    for (let i = 101; i <= 200; i++) owner.value = i;
    const reply = replica.echo(0);
    links[0].resume();
    await reply;
    expect([values, atSignal]).toEqual([[0, 100, 200], [100]]);
  });

  test('is dropped with the reason when signals pile up, and then resynchronises', async () => {
    const { replica, owner, links, url } = await replicate(new Lab(), options);
    const other = await acquireForTest(url);
    const [reasons, heard] = [[], collect(observe(other, 'dumped'))];
    stateOf(replica).subscribe(() => reasons.push(reasonOf(replica)));
    links[0].stall('out');
    for (owner.value = 0; owner.value < 50; owner.value++) {
      owner.dumped.emit(new Uint8Array(100_000));
      await other.echo(0);
    }
    links[0].resume();
    await until(() => expect(reasons).toEqual([undefined, failure('LIMIT_EXCEEDED', 'limits.queuedBytes'), undefined]));
    expect([replica.value, heard.length]).toEqual([50, 50]);
  });

  test('still has its last writes and sends run when it closes', async () => {
    const { replica, owner, links } = await replicate(new Lab(), options);
    links[0].stall('out');
    owner.blob = new Uint8Array(MiB);
    replica.note(1).catch(() => {});
    replica.value = 5;
    await release(replica);
    await until(() => expect([owner.log, owner.value]).toEqual([[1], 5]));
  });

  test('is dropped when one-way calls pile up', async () => {
    captureWarnings();
    const { client, links } = await serveWith(options, {});
    links[0].stall('out');
    for (let i = 0; i < 100 && client.isConnected(); i++) client.send('note', new Uint8Array(100_000));
    expect(client.closeReason()).toEqual(failure('LIMIT_EXCEEDED', 'limits.queuedBytes'));
  });

  test('has no more of its calls run, and is dropped when the replies of those that run pile up', async () => {
    const { port, server } = await replicate(new Lab(), options);
    await rawPeer(port, hello(), ...times(100, (i) => call(i + 1, 'bytes', MiB)));
    await until(() => expect(server.statistics().calls).toBe(99));
    expect(server.statistics().queuedBytes).toBeLessThan(2 * MiB);
    const peer = await rawPeer(port, hello(), ...times(10, (i) => call(i + 1, 'bytesLater', MiB)));
    expect(await peer.closeReason()).toEqual(failure('LIMIT_EXCEEDED', 'limits.queuedBytes'));
  });

  test('is dropped even if it keeps talking', async () => {
    const { port } = await replicate(new Lab(), { ...options, heartbeat: 50 });
    const peer = await rawPeer(port, hello(), call(1, 'bytes', MiB));
    const talking = setInterval(() => peer.send(words(Kind.Ping)), 5);
    expect(await peer.closeReason().finally(() => clearInterval(talking))).toEqual(failure('TIMEOUT', 'read nothing'));
  });

  test('is dropped even if it confirms what it has not read', async () => {
    const { port, server } = await replicate(new Lab(), { limits: { queuedBytes: MiB, frameBytes: MiB } });
    const peer = await rawPeer(port, hello());
    await until(() => expect(server.clients()).toHaveLength(2));
    const client = server.clients()[1];
    peer.socket.pause();
    for (let id = 1; id < 1000 && client.isConnected(); id++) {
      peer.send(call(id, 'bytes', 500_000));
      await until(() => expect(server.statistics().queuedBytes > 500_000 || !client.isConnected()).toBe(true));
      peer.send(words(Kind.Ack, 500_000));
      await until(() => expect(server.statistics().queuedBytes).toBeLessThan(500_000));
    }
    expect(client.closeReason()).toEqual(failure('LIMIT_EXCEEDED', 'limits.queuedBytes'));
  });
});

describe('a peer that breaks a rule gets the reason, and harms nobody else', () => {
  const bareClass = (properties = []) =>
    frame(Kind.DefineClass, 1, (writer) =>
      writeVariant(writer, { classes: [{ name: 'A', properties, interfaces: [] }] }),
    );
  const object = (id) => words(Kind.Object, id, 1, 0, 0, 0);
  const bytesProperty = { name: 'data', type: 'QByteArray', computed: false };
  const value = (id) => frame(Kind.Value, id, (writer) => (writer.uint32(1), writer.byteArray(new Uint8Array(60_000))));
  const defineType = (i) =>
    frame(Kind.DefineType, 4, (writer) => (writer.uint32(0x01000100 + i), writeVariant(writer, { type: 'int' })));

  test.each([
    ['too many calls', times(9, (i) => call(i + 1, 'hang')), 'LIMIT_EXCEEDED', 'limits.calls'],
    ['too many one-way calls', times(9, () => call(0, 'hang')), 'LIMIT_EXCEEDED', 'limits.calls'],
    [
      'cancelling to get more calls',
      times(17, (i) => [call(i + 1, 'hang'), cancel(i + 1)]).flat(),
      'LIMIT_EXCEEDED',
      'limits.calls',
    ],
    ['an id that is in use', [call(1, 'hang'), call(1, 'hang')], 'PROTOCOL_ERROR', 'in use'],
    ['an oversized frame', [Buffer.from([0, 0, 0, 1])], 'LIMIT_EXCEEDED', 'limits.frameBytes'],
    ['an empty frame', [Buffer.alloc(4)], 'PROTOCOL_ERROR', 'cut short'],
    ['an unknown kind', [words(200)], 'PROTOCOL_ERROR', 'kind 200'],
    ['a second Hello', [hello()], 'PROTOCOL_ERROR', 'kind 1'],
    ['a reply to nothing', [words(Kind.Result, 1, 0, 0)], 'PROTOCOL_ERROR', 'request 1'],
    ['confirming too much', [words(Kind.Ack, 1e6)], 'PROTOCOL_ERROR', 'more than was sent'],
    ['too many objects', [bareClass(), ...times(5, (i) => object(i + 1))], 'LIMIT_EXCEEDED', 'limits.references'],
    [
      'too much in its objects',
      [bareClass([bytesProperty]), object(1), object(2), value(1), value(2)],
      'LIMIT_EXCEEDED',
      'limits.replicaBytes',
    ],
    [
      'too many members',
      [bareClass(times(3000, (i) => ({ ...bytesProperty, name: `p${i}` })))],
      'LIMIT_EXCEEDED',
      '2048 members',
    ],
    [
      'a member that would make it thenable',
      [bareClass([{ ...bytesProperty, name: 'then' }])],
      'PROTOCOL_ERROR',
      'reserved',
    ],
    ['too many types', times(4097, defineType), 'LIMIT_EXCEEDED', '4096 definitions'],
  ])('%s', async (_, frames, code, text) => {
    const limits = { calls: 8, references: 4, replicaBytes: 100_000 };
    const { port, replica, server } = await replicate(new Lab(), { limits });
    const peer = await rawPeer(port, hello(), ...frames);
    expect([await peer.closeReason(), await replica.echo(1)]).toEqual([failure(code, text), 1]);
    await expectIdle(server, 1);
  });

  test("a request that cannot be read, or names another connection's object, fails alone", async () => {
    const { port, replica } = await replicate(new Lab());
    await replica.make();
    const withArgument = (id, write) =>
      frame(Kind.Call, id, (writer) => (writer.string('echo'), writer.uint32(1), write(writer)));
    const variant = (writer, type) => (writer.uint32(type), writer.bool(false));
    const peer = await rawPeer(
      port,
      hello(),
      withArgument(1, (writer) => times(200, () => (variant(writer, 9), writer.uint32(1)))),
      withArgument(2, (writer) => (variant(writer, 65536), writer.byteArray(Buffer.from('Widget\0')))),
      withArgument(3, (writer) => (variant(writer, 9), writer.uint32(2 ** 31))),
      withArgument(4, (writer) => (variant(writer, 39), writer.uint32(-2))),
      words(Kind.Invoke, 5, 2, 1, 0),
    );
    await until(() =>
      expect(errorsIn(peer.received())).toEqual([
        failure('LIMIT_EXCEEDED', 'nests'),
        failure('UNKNOWN_TYPE', 'Widget'),
        failure('READ_PAST_END'),
        failure('OBJECT_DESTROYED'),
        failure('OBJECT_DESTROYED'),
      ]),
    );
    expect(peer.socket.closed).toBe(false);
  });
});

describe('before the handshake', () => {
  test('a client that is silent, slow or wordy is dropped', async () => {
    const { port, server } = await replicate(new Lab(), {
      limits: { handshakeMs: 500 },
      authorize: ({ service }) => service === 'thing' || new Promise(() => {}),
    });
    const starts = [
      [],
      [Buffer.from('GET / HT')],
      [hello().subarray(0, 9)],
      [hello('other')],
      [Buffer.from([0, 0, 1, 0])],
      [hello('other'), Buffer.alloc(MiB)],
    ];
    const peers = await Promise.all(starts.map((frames) => rawPeer(port, ...frames)));
    const reasons = await Promise.all(peers.map((peer) => peer.closeReason()));
    expect(reasons.map((reason) => reason?.code)).toEqual([
      undefined,
      undefined,
      'TIMEOUT',
      'TIMEOUT',
      'PROTOCOL_ERROR',
      'LIMIT_EXCEEDED',
    ]);
    expect(server.statistics().connections).toBe(1);
  });

  test('a server that never answers is given up on', async () => {
    const silent = await rawServer(() => {});
    for (const scheme of ['tcp', 'ws', 'tls'])
      await expect(acquire(`${scheme}://127.0.0.1:${silent}/x`, { limits: { handshakeMs: 50 } })).rejects.toThrow(
        failure('TIMEOUT', '50 ms'),
      );
  });

  test('a client beyond the limit is told so', async () => {
    const { url, replica } = await replicate(new Lab(), { limits: { connections: 1 } });
    await expect(acquire(url)).rejects.toThrow(failure('LIMIT_EXCEEDED', 'limits.connections'));
    await release(replica);
    expect((await acquireForTest(url)).value).toBe(0);
  });
});

test('flush waits until the peer has everything', async () => {
  const lab = new Lab();
  const { worker, links } = await serveWith({ limits: { calls: 2 } }, {}, lab);
  links[0].stall('in');
  for (let i = 0; i < 10; i++) worker.send('note', i);
  const flushed = worker.flush().then(() => lab.log.length);
  await sleep(20);
  links[0].resume();
  expect(await flushed).toBe(10);
  links[0].cut();
  await Promise.all([worker.flush(), whenDisconnected(worker)]);
});

test('a faulty option is named', () => {
  const faults = [
    [{ limit: {} }, "Did you mean 'limits'"],
    [{ limits: { calls: 0 } }, "0 as 'calls'"],
    [{ limits: { frameBytes: 10 } }, 'from 65536'],
    [{ token: '' }, "'token'"],
    [{ heartbeat: '5' }, 'milliseconds'],
  ];
  for (const [options, text] of faults)
    expect(() => new QSimulatorServer(options)).toThrow(failure('INVALID_ARGUMENT', text));
});

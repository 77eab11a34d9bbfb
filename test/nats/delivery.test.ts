// What core NATS does not promise, and what strangers on the broker can do.
import { headers } from '@nats-io/transport-node';
import fc from 'fast-check';
import { observe } from 'qmeta';
import { listDevices, natsTransport, serveNats } from 'qmeta/nats';
import { QSimulatorServer, acquire, reasonOf, release, stateOf } from 'qmeta/rpc';
import { expect, onTestFinished, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { acquireForTest, reaches, until, whenDisconnected } from '../rpc/helpers.js';
import { connectTo, DATA, describeNats, END, MARK, packet, RESET } from './brokers.js';
import { serveLab, startBroker, tampered, useBroker } from './brokers.js';

/** Only the transport can then find a fault. */
const NO_HEARTBEAT = { heartbeat: Infinity };

/** Gathers what a transport delivers. */
function tap(transport) {
  const chunks = [];
  const closed = new Promise((resolve) => transport.start((chunk) => chunks.push(Buffer.from(chunk)), resolve));
  return { transport, closed, bytes: () => Buffer.concat(chunks) };
}

/** Offers a device whose connections are handed over as they are. */
async function serveRaw(connection, device, accept) {
  const server = Object.assign(new QSimulatorServer(), { accept });
  onTestFinished(() => server.close());
  await serveNats(server, connection, device);
}

describeNats('delivery through NATS', () => {
  const broker = useBroker('max_payload: 1024');

  /** A connection that loses the next packets of the kinds in `losses`, in that order. */
  async function lossy() {
    const losses = [];
    const connection = tampered(await connectTo(broker), (publish, payload) =>
      payload[0] === losses[0] ? losses.shift() : publish(),
    );
    return { connection, losses };
  }

  test('a stream delivers all that was sent or a true start of it, whatever is lost, doubled or swapped', async () => {
    let faults, held, accepted;
    const connection = tampered(await connectTo(broker), (publish, payload, subject) => {
      if (payload[0] !== DATA || !subject.includes('.down.')) return publish();
      const [fault, late] = [faults.shift(), held];
      held = fault === 'swap' ? publish : undefined;
      if (fault !== 'lose' && fault !== 'swap') publish();
      if (fault === 'double') publish();
      late?.();
    });
    await serveRaw(connection, 'raw', (transport) => accepted(tap(transport)));
    const chunk = fc.uint8Array({ minLength: 1, maxLength: 3000, size: 'max' });
    const fault = fc.constantFrom('none', 'none', 'none', 'double', 'double', 'lose', 'swap');

    const property = fc.asyncProperty(fc.array(chunk, { maxLength: 5 }), fc.array(fault), async (chunks, planned) => {
      [faults, held] = [[...planned], undefined];
      const client = tap(natsTransport(connection, 'raw'));
      const { transport } = await new Promise((resolve) => (accepted = resolve));
      const all = Buffer.concat(chunks);
      let at = 0;
      for (const { length } of chunks) transport.send(all.subarray(at, (at += length)));
      transport.close();
      const cause = await client.closed;
      const happened = planned.slice(0, planned.length - faults.length);
      const isHarmed = happened.includes('lose') || happened.includes('swap');
      expect(cause).toEqual(isHarmed ? failure('CONNECTION_FAILED', 'lost') : undefined);
      expect(client.bytes().equals(isHarmed ? all.subarray(0, client.bytes().length) : all)).toBe(true);
    });
    await fc.assert(property, { seed: 9, numRuns: 150 });
  });

  test.each([
    ['a lost last change', [DATA]],
    ['a lost last change whose Mark is lost too', [DATA, MARK]],
  ])('%s ends in a resync', async (_, kinds) => {
    const { connection, losses } = await lossy();
    const { lab, url } = await serveLab(connection, 'lossy', { serverOptions: NO_HEARTBEAT });
    const replica = await acquireForTest(url, NO_HEARTBEAT);
    const [states, values] = [collect(stateOf(replica)), collect(observe(replica, 'value'))];
    const reason = reaches(replica, 'stale').then(() => reasonOf(replica));
    losses.push(...kinds);
    lab.value = 1;
    expect(await reason).toEqual(failure('CONNECTION_CLOSED', 'A message was lost'));
    await until(() => expect(states).toEqual(['valid', 'stale', 'valid']));
    expect(values).toEqual([0, 1]);
  });

  test('a lost call fails with an unknown outcome, and the next does not run in its place', async () => {
    const { connection, losses } = await lossy();
    const { lab } = await serveLab(broker.url, 'calls');
    const replica = await acquireForTest('lab', { transport: () => natsTransport(connection, 'calls') });
    losses.push(DATA);
    const lost = replica.note('lost');
    await until(() => expect(losses).toEqual([]));
    const [first, second] = await Promise.allSettled([lost, replica.note('next')]);
    expect([first.reason, second.status]).toMatchObject([
      { code: 'CONNECTION_CLOSED', outcome: 'unknown' },
      'rejected',
    ]);
    await reaches(replica, 'valid');
    await replica.note('later');
    expect(lab.log).toEqual(['later']);
  });

  test('a lost request to open and a lost answer are both made good', async () => {
    const [near, far] = [await lossy(), await lossy()];
    const { server } = await serveLab(far.connection, 'shy', { value: 4 });
    for (const { losses } of [near, far]) losses.push(MARK);
    const replica = await acquireForTest('lab', { transport: natsTransport(near.connection, 'shy') });
    expect([replica.value, near.losses, far.losses, server.statistics().connections]).toEqual([4, [], [], 1]);
  });

  test('a request to open that arrives many times leaves one connection among the servers', async () => {
    const serverOptions = { limits: { handshakeMs: Infinity } };
    const servers = [
      await serveLab(broker.url, 'twins', { serverOptions }),
      await serveLab(broker.url, 'twins', { serverOptions }),
    ];
    const connection = tampered(await connectTo(broker), (publish, _, subject) => {
      for (let i = subject.endsWith('.open') ? 40 : 1; i > 0; i--) publish();
    });
    const replica = await acquireForTest('lab', { transport: natsTransport(connection, 'twins') });
    await until(() => expect(servers.map(({ server }) => server.statistics().connections).sort()).toEqual([0, 1]));
    expect(await replica.echo(1)).toBe(1);
  });

  test('a server finds that a client has gone without a word', async () => {
    const { server } = await serveLab(broker.url, 'left', { serverOptions: NO_HEARTBEAT });
    const connection = await connectTo(broker);
    const replica = await acquire('lab', { transport: natsTransport(connection, 'left') });
    const [client] = server.clients();
    await connection.close();
    expect(await whenDisconnected(client)).toEqual(failure('CONNECTION_CLOSED', 'has left the NATS broker'));
    expect(reasonOf(replica)).toEqual(failure('CONNECTION_CLOSED', 'The NATS connection was closed'));
  });

  test('a frame that is larger than all that the broker would hold for a reader gets through', async () => {
    const small = await startBroker('max_pending: 4MB');
    const { url } = await serveLab(small.url, 'large');
    const bytes = await (await acquireForTest(url)).bytes(15 * 2 ** 20);
    expect(Buffer.alloc(15 * 2 ** 20, 7).equals(bytes)).toBe(true);
    expect((await small.report('varz')).slow_consumers).toBe(0);
  });

  test('a closing stream gives up on a peer that confirms nothing', async () => {
    const stranger = await connectTo(broker);
    let server;
    await serveRaw(broker.url, 'deaf', (transport) => (server = tap(transport)));
    const kinds = [];
    stranger.subscribe('qmeta.v1.device.deaf.down.x', { callback: (_, { data }) => kinds.push(data[0]) });
    stranger.publish('qmeta.v1.device.deaf.open', packet(MARK), { reply: 'qmeta.v1.device.deaf.down.x' });
    await until(() => expect(kinds[0]).toBe(MARK));
    server.transport.send(new Uint8Array(3 * 2 ** 20));
    expect(server.transport.bufferedBytes()).toBe(2 ** 20);
    server.transport.close();
    expect(await server.closed).toEqual(failure('CONNECTION_FAILED', 'took nothing more'));
    await until(() => expect(kinds.at(-1)).toBe(RESET));
  });

  test('garbage on any of our subjects changes nothing, and gets no answer', async () => {
    const { server, url } = await serveLab(broker.url, 'noisy');
    const replica = await acquireForTest(url, { reconnect: false });
    const stranger = await connectTo(broker);
    const subjects = [...new Set((await broker.subscriptions()).flat())].filter((one) => /noisy|list$/.test(one));
    expect(subjects).toHaveLength(4);
    const answers = [];
    stranger.subscribe('elsewhere.>', { callback: (_, { subject }) => answers.push(subject) });
    const payloads = [
      ...fc.sample(fc.uint8Array({ maxLength: 40 }), { seed: 3, numRuns: 40 }),
      ...[DATA, MARK, END, RESET].flatMap((kind) => [packet(kind), packet(kind, 2 ** 40, 'x')]),
    ];
    const malformed = Object.assign(headers(), { encode: () => Buffer.from('NATS/1.0\r\nbad name: x\r\n\r\n') });
    for (const subject of subjects) {
      for (const payload of payloads) stranger.publish(subject, payload, { reply: 'elsewhere.x' });
      for (const reply of [undefined, 'qmeta.v1.device.noisy.down.*'])
        stranger.publish(subject, packet(MARK), { reply });
      stranger.publish(subject, '', { headers: malformed });
    }
    await stranger.flush();
    expect([await replica.echo(1), server.statistics().connections]).toEqual([1, 1]);
    await stranger.flush();
    expect(answers).toEqual([]);

    stranger.subscribe('qmeta.v1.list', {
      callback: (_, message) => ['', 'a.b', '%ff', '%41', 'x'.repeat(256)].forEach((name) => message.respond(name)),
    });
    await stranger.flush();
    await until(async () => expect(await listDevices(broker.url, { waitMs: 100 })).toMatchObject([{ name: 'noisy' }]));
  });

  test('half-open connections count against the limit, and end with the handshake deadline', async () => {
    const limits = { connections: 3, handshakeMs: 1000 };
    const { server, url } = await serveLab(broker.url, 'full', { serverOptions: { limits } });
    const stranger = await connectTo(broker);
    const ended = new Set();
    stranger.subscribe('qmeta.v1.device.full.down.*', {
      callback: (_, { subject, data }) => data[0] === END && ended.add(subject),
    });
    const counts = [];
    const accept = server.accept;
    server.accept = (...args) => (accept(...args), counts.push(server.statistics().connections));
    for (let i = 0; i < 200; i++)
      stranger.publish('qmeta.v1.device.full.open', packet(MARK), { reply: `qmeta.v1.device.full.down.${i}` });
    await until(() => expect(ended.size).toBe(200));
    expect([Math.max(...counts), server.statistics().connections]).toEqual([3, 0]);

    const replicas = [await acquire(url), await acquire(url), await acquire(url)];
    await expect(acquire(url)).rejects.toThrow(failure('LIMIT_EXCEEDED', 'The server is full'));
    await Promise.all(replicas.map(release));
    await until(async () => expect((await broker.subscriptions()).flat().join()).not.toContain('.up.'));
  });
});

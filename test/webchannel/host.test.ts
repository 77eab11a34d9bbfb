import fc from 'fast-check';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { QObject, batch, destroy, isDestroyed, property, slot, t } from 'qmeta';
import { currentCall } from 'qmeta/rpc';
import { connectWebChannel, serveWebChannel } from 'qmeta/webchannel';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Battery, failure } from '../behaviour/fixtures.js';
import { folderWith, pluginSource, startEmulator } from '../emulator/helpers.js';
import { bundleForBrowser, useBrowser } from '../helpers/browser.js';
import { CHROMIUM, describeWith } from '../helpers/system.js';
import { captureWarnings, createTestServer, expectIdle, until } from '../rpc/helpers.js';
import { Lab } from '../rpc/lab.js';
import { Backend, serveObjects } from './backend.js';
import { connectForTest, testClient } from './client-suite.js';
import { openSocket, stockClient } from './stock-client.js';

/** A client that writes messages by hand. It has sent init, but not idle. */
async function rawClient(url) {
  const socket = await openSocket(url);
  const received = [];
  socket.on('message', (data) => received.push(JSON.parse(data)));
  const send = (...messages) =>
    messages.forEach((one) => socket.send(typeof one === 'string' ? one : JSON.stringify(one)));
  send({ type: 3, id: 0 });
  const info = await until(() => received[0].data);
  received.length = 0;
  return { socket, send, received, info, closed: once(socket, 'close').then(([, reason]) => String(reason)) };
}

describe('our client and our host', () => {
  testClient(async (port) => {
    const { server } = createTestServer();
    server.publish('backend', new Backend());
    serveWebChannel(server);
    return { url: `${(await server.startServer(port)).webSocketUrl}/webchannel`, stop: () => server.close() };
  });
});

test('a refused call rejects, and a refused write is taken back', async () => {
  const battery = new Battery();
  const { url } = await serveObjects({ battery, lab: new Lab() });
  const stock = (await stockClient(url)).battery;
  for (const args of [[500], ['x'], []]) await expect(stock.drain(...args)).rejects.toBeUndefined();
  Object.assign(stock, { level: 101, low: true, objectName: 'x' });
  await until(() => expect([stock.level, stock.low, stock.objectName, battery.level]).toEqual([80, false, '', 80]));

  const ours = await connectForTest(url);
  await expect(ours.battery.drain(500)).rejects.toMatchObject({ code: 'OUT_OF_RANGE', outcome: 'failed' });
  await expect(ours.lab.count(1)).rejects.toThrow(failure('NOT_SUPPORTED', 'stream'));
});

test('changes wait for idle, merge meanwhile, and come before a reply when they can', async () => {
  const battery = new Battery();
  const { send, received } = await rawClient((await serveObjects({ battery })).url);
  const drain = (id) => ({ type: 6, id, object: 'battery', method: 'drain', args: [1] });
  send(drain(1), drain(2));
  await until(() => expect(received).toHaveLength(2));
  send({ type: 4 });
  await until(() => expect(received).toHaveLength(3));
  send({ type: 4 }, drain(3));
  await until(() => expect(received).toHaveLength(5));
  expect(received.map(({ type, data }) => (type === 2 ? data[0].properties : data))).toEqual([
    79,
    78,
    { 1: 78 },
    { 1: 77 },
    77,
  ]);
});

test('a batch is one update, and a property that cannot be sent costs nothing else', async () => {
  const warnings = captureWarnings();
  @QObject
  class Faulty extends Battery {
    @property(t.variant) accessor callback = () => {};
  }
  const [a, b] = [new Battery(), new Faulty()];
  const stock = await stockClient((await serveObjects({ a, b })).url);
  const seen = [];
  stock.a.levelChanged.connect(() => seen.push(stock.a.low));
  await stock.a.drain(0);
  batch(() => (a.level = b.level = 1));
  await until(() => expect([seen, stock.b.level, stock.b.callback, warnings.length]).toEqual([[true], 1, null, 1]));
});

test('only public slots are reached, by name or by index', async () => {
  @QObject
  class Guarded extends Battery {
    @slot({ access: 'private' }) secret() {
      this.level = 0;
    }
    helper() {
      this.level = 0;
    }
  }
  const guarded = new Guarded();
  const { send, received, info } = await rawClient((await serveObjects({ guarded })).url);
  const methods = [
    'secret',
    'helper',
    'constructor',
    '__proto__',
    'failed',
    'destroyed',
    {},
    ...[-1, 0, 1, 2, 4, 5, 6, 7, 8, 9],
  ];
  send(...methods.map((method, id) => ({ type: 6, id, object: 'guarded', method, args: [] })), {
    type: 6,
    id: 99,
    object: '__proto__',
    method: 'x',
  });
  await until(() => expect(received).toHaveLength(methods.length + 1));
  expect([received.filter((one) => 'data' in one), guarded.level, JSON.stringify(info).includes('secret')]).toEqual([
    [],
    80,
    false,
  ]);
});

test('deleteLater destroys only what was made for the client', async () => {
  const backend = new Backend();
  const { url, server } = await serveObjects({ backend });
  const stock = (await stockClient(url)).backend;
  const made = [];
  backend.make = () => made[made.push(new Battery()) - 1];
  await Promise.all([stock.part.deleteLater(), (await stock.make('')).deleteLater(), stock.deleteLater()]);
  expect([backend.part, made[0], backend].map(isDestroyed)).toEqual([false, true, false]);
  await expectIdle(server, 1);
});

describe('the rules of the server', () => {
  test('keep out a client without the token, a foreign page, and objects that are not authorised', async () => {
    const objects = { open: new Battery(), closed: new Battery() };
    const { url } = await serveObjects(objects, {
      token: 'a&b é',
      authorize: ({ service, headers }) => service === 'open' && !headers.cookie,
    });
    const good = `${url}?token=${encodeURIComponent('a&b é')}`;
    for (const args of [
      [url],
      [`${url}?token=x`],
      [good, { origin: 'https://evil.example' }],
      [good, { headers: { cookie: 'x' } }],
    ])
      await expect(openSocket(...args)).rejects.toThrow('403');
    await expect(connectWebChannel(url, { token: 'wrong', wait: true })).rejects.toThrow(
      failure('UNAUTHORIZED', 'token is wrong'),
    );
    expect([
      Object.keys(await connectForTest(url, { token: 'a&b é' })),
      Object.keys((await rawClient(good)).info),
    ]).toEqual([['open'], ['open']]);
  });

  test('tell a slot who called, and that the caller has gone', async () => {
    @QObject
    class Curious extends Lab {
      @slot({ returns: t.string }) from() {
        return currentCall().peer.request().address;
      }
    }
    const lab = new Curious();
    const { url, server } = await serveObjects({ lab });
    const stock = await stockClient(url);
    stock.lab.hang();
    expect([await stock.lab.from(), server.clients()[0].name(), server.statistics().calls]).toEqual([
      '127.0.0.1',
      'WebChannel',
      1,
    ]);
    stock.socket.close();
    await until(() =>
      expect([lab.log, server.statistics().connections]).toEqual([['started', 'CONNECTION_CLOSED'], 0]),
    );
  });

  test('slow a busy client, and fail an oversized reply alone', async () => {
    const lab = new Lab();
    const stock = await stockClient((await serveObjects({ lab }, { limits: { calls: 4, frameBytes: 2 ** 16 } })).url);
    const ids = [...Array(500).keys()];
    await expect(stock.lab.bytes(2 ** 16)).rejects.toBeUndefined();
    expect([await Promise.all(ids.map((id) => stock.lab.work(id))), lab.mostRunning]).toEqual([ids, 4]);
  });

  test('drop a client that sends nonsense or too much, is silent, or does not read', async () => {
    const lab = new Lab();
    const { url, server } = await serveObjects(
      { lab },
      { limits: { frameBytes: 2 ** 16, queuedBytes: 2 ** 20, handshakeMs: 500, connections: 4 } },
    );
    const [nonsense, large, stalled, silent] = [
      await rawClient(url),
      await rawClient(url),
      await rawClient(url),
      await openSocket(url),
    ];
    await expect(openSocket(url)).rejects.toThrow('503');
    nonsense.send('[');
    large.send(' '.repeat(2 ** 16 + 1));
    expect(await nonsense.closed).toContain('JSON object');
    await Promise.all([large.closed, once(silent, 'close')]);

    stalled.send(
      { type: 7, object: 'lab', signal: stalled.info.lab.signals.find(([name]) => name === 'dumped')[1] },
      { type: 3, id: 1 },
    );
    await until(() => expect(stalled.received).toHaveLength(1));
    stalled.socket.pause();
    const client = await until(() => (expect(server.clients()).toHaveLength(1), server.clients()[0]));
    for (let i = 0; i < 1000 && client.isConnected(); i++) lab.dumped.emit(new Uint8Array(50_000).fill(65));
    expect(client.closeReason()).toEqual(failure('LIMIT_EXCEEDED', 'queuedBytes'));
  });

  test("apply on the user's HTTP server too, for the objects that are named", async () => {
    const site = createServer();
    onTestFinished(() => void site.close());
    const { server } = createTestServer();
    for (const name of ['a', 'b']) server.publish(name, new Battery());
    server.attach(site, { path: '/rpc' });
    serveWebChannel(server, { objects: ['b'] });
    await once(site.listen(0, '127.0.0.1'), 'listening');
    expect(Object.keys(await connectForTest(`ws://127.0.0.1:${site.address().port}/rpc/webchannel`))).toEqual(['b']);
  });
});

test('no message harms the host or another client', async () => {
  captureWarnings();
  const { url, server } = await serveObjects({ backend: new Backend() });
  const bystander = (await stockClient(url)).backend;
  const index = fc.oneof(fc.integer({ min: -1, max: 30 }), fc.jsonValue());
  const value = fc.oneof(
    fc.jsonValue(),
    fc.constant({ '__QObject*__': true, id: 'backend' }),
    fc.constant(JSON.parse('['.repeat(200) + ']'.repeat(200))),
  );
  const message = fc.record(
    {
      type: fc.integer({ min: 0, max: 11 }),
      id: index,
      object: fc.oneof(fc.constant('backend'), fc.jsonValue()),
      method: index,
      signal: index,
      property: index,
      value,
      args: fc.oneof(fc.array(value, { maxLength: 2 }), value),
    },
    { requiredKeys: ['type'] },
  );
  const property = fc.asyncProperty(fc.array(message, { minLength: 20, maxLength: 40 }), async (messages) => {
    const { send, received, socket } = await rawClient(url);
    send(...messages, { type: 6, id: 'last', object: 'backend', method: 'sum', args: [1] });
    await until(() => expect(received).toContainEqual({ type: 10, id: 'last', data: 11 }));
    socket.close();
    expect(await bystander.sum(2)).toBe(12);
  });
  await fc.assert(property, { seed: 10, numRuns: 100 });
  await until(() => expect(server.statistics().connections).toBe(1));
});

test('a later object is warned of, and a destroyed one is announced', async () => {
  const warnings = captureWarnings();
  const battery = new Battery();
  const { url, server } = await serveObjects({ battery });
  const stock = await stockClient(url);
  server.publish('later', new Battery());
  const gone = new Promise((resolve) => stock.battery.destroyed.connect(resolve));
  destroy(battery);
  expect([(await gone) === stock.battery, warnings]).toEqual([
    true,
    [expect.stringContaining("cannot announce 'later'")],
  ]);
});

test('the emulator serves every plugin, and the stock client goes on through a reload', async () => {
  const source = (n, more = '') =>
    pluginSource(
      'lamp',
      `@property(t.int) accessor version = ${n}; @signal() rang = new Signal(); @slot() ring() { this.rang.emit(); } ${more}`,
    );
  const { folder, write } = folderWith({ 'lamp/index.ts': source(1) });
  const { url } = await startEmulator({ plugins: folder, builtins: ['battery'], watch: true });
  const { socket, ...objects } = await stockClient(`${url}/webchannel`);
  let rings = 0;
  objects.lamp.rang.connect(() => rings++);
  expect([Object.keys(objects), await objects.battery.drain(5)]).toEqual([['battery', 'lamp'], 75]);
  write('lamp/index.ts', source(2));
  await until(() => expect(objects.lamp.version).toBe(2));
  await objects.lamp.ring();
  write('lamp/index.ts', source(3, '@slot() added() {}'));
  expect([rings, String((await once(socket, 'close'))[1])]).toEqual([1, expect.stringContaining('other members')]);
});

describeWith('in Chromium', CHROMIUM, () => {
  const browser = useBrowser();

  test('our client needs nothing from Node, and passes its token', async () => {
    const http = createServer((_, response) => response.end());
    const { url, port } = await serveObjects({ backend: new Backend() }, { token: 'secret' }, { http });
    const page = await browser().newPage();
    await page.goto(`http://127.0.0.1:${port}/`);
    await page.addScriptTag({ content: bundleForBrowser("export * from 'qmeta/webchannel';") });
    const use = async (url) =>
      (await globalThis.app.connectWebChannel(url, { token: 'secret' })).objects.backend.part.shout();
    expect(await page.evaluate(use, url)).toBe('FIRST');
  });
});

test('a string goes to the overload for strings before one for any value', async () => {
  @QObject('Overloaded')
  class Overloaded {
    @slot(t.string, { name: 'f', returns: t.string }) text() {
      return 'text';
    }
    @slot(t.optional(t.variant), { name: 'f', returns: t.string }) any() {
      return 'any';
    }
  }
  const { url } = await serveObjects({ one: new Overloaded() });
  const { send, received } = await rawClient(url);
  send({ type: 6, id: 1, object: 'one', method: 'f', args: ['hi'] });
  await until(() => expect(received).toMatchObject([{ id: 1, data: 'text' }]));
});

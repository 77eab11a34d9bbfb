// The C++ client in examples/qt-target, against qmeta's server and against servers that break the rules.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QObject, metatype, property, slot, t } from 'qmeta';
import { QSimulatorServer, currentCall } from 'qmeta/rpc';
import { Observable } from 'rxjs';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startEmulator } from '../emulator/helpers.js';
import { root, scratch } from '../helpers/paths.js';
import { run, start, startUntilFirstLine } from '../helpers/processes.js';
import { QT, describeWith } from '../helpers/system.js';
import { rawServer, until } from '../rpc/helpers.js';
import { Kind, call, frame, framesIn, text, uint32, welcome } from './frames.js';

const build = join(scratch, 'qt-target');
const MB = 1024 * 1024;
const range = (length) => Array.from({ length }, (_, i) => i);
const failure = (code, message = '') => ({ code, message: expect.stringContaining(message) });
const codeOf = (error) => error.code;

@metatype('Sample')
class Sample {
  @property(t.string) name = '';
  @property(t.list(t.int)) values: number[] = [];
}

@metatype('Stranger')
class Stranger {
  @property(t.int) age = 0;
}

const sample = (name, ...values) => Object.assign(new Sample(), { name, values });

@QObject
class Api {
  log = [];
  running = 0;
  mostAtOnce = 0;

  @slot(t.variant) echo(value) {
    return value;
  }
  @slot(t.variant) note(value) {
    this.log.push(value);
  }
  @slot(Sample, { returns: Sample }) grow({ name, values }) {
    return sample(name, ...values, values.length);
  }
  @slot({ returns: Stranger }) stranger() {
    return new Stranger();
  }
  @slot() refuse() {
    throw Object.assign(new Error('Not today.'), { code: 'REFUSED' });
  }
  @slot(t.int, t.int, { returns: t.int }) async slowly(value, milliseconds) {
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.running);
    await sleep(milliseconds);
    this.running--;
    return value;
  }
  @slot() hang() {
    const { signal } = currentCall();
    return new Promise((resolve) => signal.addEventListener('abort', () => resolve(this.note(signal.reason.code))));
  }
  @slot(t.optional(t.int)) ticks() {
    return new Observable((subscriber) => subscriber.next(1));
  }
  @slot(t.string, t.bytes) subscribe(name, slotName) {
    for (const value of [name, 80]) currentCall().peer.send(new TextDecoder().decode(slotName), value);
  }
}

/** What the driver saw in one of the scenarios of driver/scenarios.cpp. */
async function drive(port, scenario, options = {}) {
  return JSON.parse(await run(build, './driver', String(port), scenario, JSON.stringify(options)))[0];
}

async function startApi(options = {}, onClient = (client) => client) {
  const server = new QSimulatorServer(options);
  onTestFinished(() => server.close());
  const api = new Api();
  const connected = new Promise((resolve) =>
    server.registerServer('api', '2.0.0', { vendor: 'acme' }, (client) => {
      client.addReceiver(api);
      resolve(onClient(client));
    }),
  );
  return { server, api, connected, port: (await server.startServer(0)).port };
}

/** The server's end of a connection to the slots of driver/target.h. `finish` closes it, for the driver's report. */
async function connectDriver(options = {}, serverOptions = {}) {
  const { port, server, connected } = await startApi(serverOptions);
  const report = drive(port, 'serve', options);
  const client = await Promise.race([connected, report.then((seen) => Promise.reject(new Error(seen.refused)))]);
  return { server, client, report, finish: async () => (await client.close(), report) };
}

/** Sends `bytes` to the driver, and nothing more. Returns its report and the frames that it sent after its Hello. */
async function feedDriver(bytes: Buffer[], options = {}) {
  let onEnd;
  const sent = new Promise<Buffer>((resolve) => (onEnd = resolve));
  const port = await rawServer((socket) => {
    const chunks = [];
    socket.on('data', (chunk) => chunks.push(chunk)).on('close', () => onEnd(Buffer.concat(chunks)));
    socket.write(Buffer.concat(bytes));
  });
  const report = await drive(port, 'serve', { heartbeat: 300, ...options });
  const [hello, ...frames] = framesIn(await sent);
  return { ...report, hello, frames };
}

describeWith('the Qt client', QT, () => {
  beforeAll(async () => {
    mkdirSync(build, { recursive: true });
    await run(build, 'cmake', join(root, 'test/qt/driver'));
    await run(build, 'cmake', '--build', '.', '--parallel', '2');
  });

  test("the battery monitor follows the emulator's battery.currentFlow", async () => {
    const { emulator, port } = await startEmulator({ builtins: ['battery'] });
    const { lines, exited } = start(build, './battery-monitor', String(port));
    await until(() => expect(lines).toEqual(['300 mA']));
    emulator.object('battery').plug('usb');
    await emulator.close();
    expect([await exited, lines]).toEqual([0, ['300 mA', '-500 mA']]);
  });

  test('the example talks to the example server', async () => {
    const line = await startUntilFirstLine(
      root,
      process.execPath,
      '--import',
      'tsx',
      'examples/qt-target/server.ts',
      '0',
    );
    const [, port] = /^Listening on port (\d+)$/.exec(line);
    expect((await run(build, './qt-target', port)).split('\n')).toEqual([
      'Connected to acme',
      'Welcome, qt-target',
      'Is it really 85 C in the sauna? Yes',
      'TOO_COLD: -300 C is below absolute zero.',
      'Warmest: the sauna at 85 C',
      '',
    ]);
  });

  describe('connecting', () => {
    test('exchanges peer info, and an empty version gets the newest', async () => {
      const { port, connected } = await startApi({ token: 'secret' }, (client) => client.peerInfo());
      expect(await drive(port, 'greeting', { token: 'secret', version: '' })).toEqual(['2.0.0', { vendor: 'acme' }]);
      expect(await connected).toEqual({ name: 'driver' });
    });

    test.each([
      ['a wrong token', { token: 'guess' }, /^UNAUTHORIZED: /],
      ['no token', {}, /^UNAUTHORIZED: /],
      ['an unknown service', { token: 'secret', service: 'other' }, /^NO_SUCH_SERVICE: .*other/],
      ['an unknown version', { token: 'secret', version: '3' }, /^NO_SUCH_SERVICE: /],
      ['a frame limit that is too low', { frameBytes: 100 }, /^INVALID_ARGUMENT: /],
    ])('is refused for %s', async (_, options, error) => {
      const { port } = await startApi({ token: 'secret' });
      expect((await drive(port, 'greeting', options)).refused).toMatch(error);
    });

    test.each([
      ['says nothing', () => {}, /^TIMEOUT: /],
      ['hangs up', (socket) => socket.end(), /^CONNECTION_FAILED: /],
      ['speaks HTTP', (socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'), /^PROTOCOL_ERROR: /],
    ])('fails if the server %s', async (_, onSocket, error) => {
      expect((await drive(await rawServer(onSocket), 'greeting', { connectTimeout: 500 })).refused).toMatch(error);
    });

    test('a call that the server makes on connect reaches a receiver that is added afterwards', async () => {
      const { port, connected } = await startApi({}, (client) => client.call('who').finally(() => client.close()));
      await drive(port, 'serve');
      expect(await connected).toBe('only');
    });
  });

  describe('calling the server', () => {
    test('gives results and errors', async () => {
      const { port } = await startApi();
      const value = { list: [1, 2.5, 'é😀', true, null], nested: {} };
      expect(await drive(port, 'calls', { calls: [['echo', value], ['refuse'], ['missing'], ['note', 1]] })).toEqual([
        value,
        { code: 'REFUSED', message: 'Not today.' },
        failure('NO_SUCH_SLOT', 'missing'),
        null,
      ]);
    });

    test('carries a struct both ways', async () => {
      expect(await drive((await startApi()).port, 'structs')).toEqual(['a', 7, 1, 2]);
    });

    test('a type that either end lacks fails only that call', async () => {
      expect(await drive((await startApi()).port, 'unknownTypes')).toEqual([
        failure('UNKNOWN_TYPE', 'OnlyInQt'),
        failure('NOT_SERIALIZABLE', 'Unstreamable'),
        failure('UNKNOWN_TYPE', 'Stranger'),
        'still here',
      ]);
    });

    test('carries several MB both ways', async () => {
      expect(await drive((await startApi()).port, 'large', { size: 6 * MB })).toEqual([true, true, 'still here']);
    });

    test("a call beyond the server's frame limit fails alone", async () => {
      const { port } = await startApi({ limits: { frameBytes: 65_536 } });
      const tooLarge = failure('LIMIT_EXCEEDED', '65536');
      expect(await drive(port, 'large', { size: 65_536 })).toEqual([tooLarge, tooLarge, 'still here']);
    });

    test("holds back the calls beyond the server's limit", async () => {
      const { port, api } = await startApi({ limits: { calls: 4 } });
      expect(await drive(port, 'calls', { calls: range(50).map((i) => ['slowly', i, 20]) })).toEqual(range(50));
      expect(api.mostAtOnce).toBeLessThanOrEqual(4);
      expect(api.mostAtOnce).toBeGreaterThan(1);
    });

    test('thousands of one-way calls arrive in order', async () => {
      const { port, api } = await startApi({ limits: { calls: 64 } });
      expect(await drive(port, 'sends', { slot: 'note', count: 5000 })).toEqual([]);
      expect(api.log).toEqual(range(5000));
    });

    test('a one-way call that fails is reported, and frees its place', async () => {
      const { port } = await startApi({ limits: { calls: 1 } });
      expect(await drive(port, 'sends', { slot: 'missing', count: 2 })).toEqual(['NO_SUCH_SLOT', 'NO_SUCH_SLOT']);
    });

    test('a timeout reaches the slot', async () => {
      const { port, api } = await startApi();
      expect(await drive(port, 'calls', { timeout: 200, calls: [['hang']] })).toEqual([failure('TIMEOUT', 'hang')]);
      await vi.waitFor(() => expect(api.log).toEqual(['TIMEOUT']));
    });

    test('cancelling reaches the slot, and a held call that timed out is never sent', async () => {
      const { port, api } = await startApi({ limits: { calls: 1 } });
      expect(await drive(port, 'giveUp')).toEqual([failure('TIMEOUT'), failure('CANCELLED'), 'still here']);
      expect(api.log).toEqual(['CANCELLED']);
    });

    test('a slot that streams fails the call, and frees its place', async () => {
      const { port } = await startApi({ limits: { calls: 1 } });
      const refused = failure('NOT_SUPPORTED', 'stream');
      expect(await drive(port, 'calls', { calls: [['ticks'], ['ticks'], ['echo', 1]] })).toEqual([refused, refused, 1]);
    });

    test('a one-way call of a slot that streams frees its place', async () => {
      const { port } = await startApi({ limits: { calls: 1 } });
      expect(await drive(port, 'sends', { slot: 'ticks', count: 2 })).toEqual([]);
    });

    test('subscribes, and is called one-way', async () => {
      expect(await drive((await startApi()).port, 'subscribe')).toEqual(['battery.level', 80]);
    });

    test('a call just before the program exits is delivered', async () => {
      const { port, api } = await startApi();
      await drive(port, 'callAndExit');
      await vi.waitFor(() => expect(api.log).toEqual(['last words']));
    });
  });

  describe('being called', () => {
    test('runs every receiver, and answers with the first', async () => {
      const { client, finish } = await connectDriver({ receivers: ['first', 'second'] });
      expect(await client.call('who')).toBe('first');
      expect((await finish()).log).toEqual(['first', 'second']);
    });

    test('offers public slots only', async () => {
      const { client } = await connectDriver();
      for (const name of ['hidden', 'guarded', 'announced', 'invokable', 'deleteLater', 'deleteLater()', 'destroyed'])
        expect(await client.call(name).catch(codeOf), name).toBe('NO_SUCH_SLOT');
    });

    test('picks an overload by count, then exact type, then the nearest conversion', async () => {
      const { client } = await connectDriver();
      const picks = [[], [1], [1.5], ['1'], [1, 2], [1, 2, '3']].map((args) => client.call('pick', ...args));
      expect(await Promise.all(picks)).toEqual(['none', 'int', 'double', 'QString', 'several', 'several']);
      expect(await client.call('widen', 1)).toBe('qlonglong');
      expect(await client.call('widen', 1.5)).toBe('QString');
      expect(await client.call('pick(const QString &)', 1)).toBe('QString');
      expect(await client.call('pick', 1, 2, 3, 4).catch(codeOf)).toBe('NO_MATCHING_OVERLOAD');
    });

    test('converts only where nothing is lost', async () => {
      const { client } = await connectDriver();
      const conversions = [
        ['asInt', '42', 42],
        ['asInt', 42n, 42],
        ['asUInt', 3e9, 3e9],
        ['asFloat', 0.5, 0.5],
        ['asFloat', NaN, NaN],
        ['asBool', 1, true],
        ['asString', new TextEncoder().encode('é'), 'é'],
        ['asStrings', ['a', 1], ['a', '1']],
        ['asStrings', [], []],
        ['asInts', [1, '2'], [1, 2]],
        ['asList', ['a', 'b'], ['a', 'b']],
        ['asMap', new Map([['a', 1]]), { a: 1 }],
        ['echo', [undefined, null, 1], [undefined, null, 1]],
      ];
      for (const [name, value, result] of conversions) expect(await client.call(name, value)).toEqual(result);

      const losses = {
        asInt: [4.5, '42px', 3e9, NaN, 2n ** 40n, undefined, null, [1]],
        asUInt: [-1],
        asFloat: [0.1, 2 ** 24 + 1, 1e300],
        asBool: [2, 'yes'],
        asString: [Uint8Array.of(0xff), ['a'], null],
        asStrings: ['a'],
        asInts: [[1.5]],
      };
      for (const [name, values] of Object.entries(losses))
        for (const value of values)
          expect(await client.call(name, value).catch(codeOf), `${name}(${value})`).toBe('NO_MATCHING_OVERLOAD');
    });

    test('carries a struct, and a list of them, both ways', async () => {
      const { client } = await connectDriver();
      expect(await client.call('grow', sample('a', 7))).toStrictEqual(sample('a', 7, 1));
      expect(await client.call('reversed', [sample('a'), sample('b', 1)])).toStrictEqual([sample('b', 1), sample('a')]);
    });

    test('what goes wrong in a call fails only that call', async () => {
      const { client } = await connectDriver({}, { limits: { frameBytes: 65_536 } });
      await expect(client.call('refuse')).rejects.toMatchObject({ code: 'REFUSED', message: 'Not today.' });
      await expect(client.call('stumble')).rejects.toMatchObject({ code: 'REMOTE_ERROR', message: 'Oops.' });
      await expect(client.call('unstreamable')).rejects.toMatchObject(failure('NOT_SERIALIZABLE', 'Unstreamable'));
      await expect(client.call('echo', [new Stranger()])).rejects.toMatchObject(failure('UNKNOWN_TYPE', 'Stranger'));
      await expect(client.call('bytes', 65_536)).rejects.toMatchObject(failure('LIMIT_EXCEEDED'));
      // The name fits a frame, and an error that quoted all of it would not.
      await expect(client.call('x'.repeat(32_750))).rejects.toMatchObject(failure('NO_SUCH_SLOT'));
      expect(await client.call('echo', 1)).toBe(1);
    });

    test('a slot can wait for a call of its own', async () => {
      const { client } = await connectDriver();
      expect(await Promise.all(range(5).map((i) => client.call('askBack', i)))).toEqual(range(5));
    });

    test('carries several MB both ways', async () => {
      const { client } = await connectDriver();
      const bytes = Buffer.alloc(6 * MB, 'qmeta');
      expect(bytes.equals(await client.call('echo', bytes))).toBe(true);
    });

    test('the server keeps to the limits that the client names', async () => {
      const { client } = await connectDriver({ incomingCalls: 2, frameBytes: 65_536 });
      expect(await client.call('echo', new Uint8Array(65_536)).catch(codeOf)).toBe('LIMIT_EXCEEDED');
      expect(await Promise.all(range(50).map((i) => client.call('echo', i)))).toEqual(range(50));
    });

    test('thousands of one-way calls arrive in order', async () => {
      const { client, finish } = await connectDriver({ incomingCalls: 64 });
      for (const i of range(5000)) client.send('note', i);
      await client.call('who');
      expect((await finish()).log).toEqual([...range(5000), 'only']);
    });

    test('a call that times out before its turn does not run', async () => {
      const { client, finish } = await connectDriver({}, { timeout: 300 });
      const codes = await Promise.all([client.call('block', 1500).catch(codeOf), client.call('who').catch(codeOf)]);
      expect(codes).toEqual(['TIMEOUT', 'TIMEOUT']);
      await vi.waitFor(() => client.call('echo', 1), 10_000);
      expect((await finish()).log).toEqual([]);
    });

    test('a slot can delete its own receiver and the next', async () => {
      const { client, finish } = await connectDriver({ receivers: ['first', 'second'] });
      expect(await client.call('deleteReceivers')).toBe('first');
      expect(await client.call('who').catch(codeOf)).toBe('NO_SUCH_SLOT');
      expect((await finish()).log).toEqual(['first']);
    });

    test('a slot can delete the worker', async () => {
      const { client, report } = await connectDriver({ receivers: ['first', 'second'], pending: 'hang' });
      const codes = await Promise.all(['deleteWorker', 'who'].map((name) => client.call(name).catch(codeOf)));
      expect(codes).toEqual(['CONNECTION_CLOSED', 'CONNECTION_CLOSED']);
      expect(await report).toEqual({ log: ['first'], pending: [failure('CONNECTION_CLOSED')] });
    });
  });

  describe('the link', () => {
    test.each([
      ['server', {}, { heartbeat: 200 }],
      ['client', { heartbeat: 200 }, {}],
    ])("survives the %s's short heartbeats, idle and in a slot that blocks", async (_, options, serverOptions) => {
      const { client } = await connectDriver(options, serverOptions);
      await sleep(1000);
      await client.call('block', 1000);
      expect(await client.call('echo', 1)).toBe(1);
    });

    test('a server that closes gives its reason, and fails the calls', async () => {
      const { server, client, report } = await connectDriver({ pending: 'hang' });
      await client.call('who');
      await server.close();
      const closed = failure('CONNECTION_CLOSED');
      expect(await report).toMatchObject({ reason: failure('CONNECTION_CLOSED', 'server'), pending: [closed] });
      expect((await report).later).toEqual(closed);
    });

    test('a silent server is pinged, and then given up', async () => {
      const { reason, frames } = await feedDriver([welcome]);
      expect(reason).toEqual(failure('TIMEOUT'));
      expect(frames.map(({ kind }) => kind)).toEqual([Kind.Ping, Kind.Close]);
    });

    test('says that it holds no objects', async () => {
      const { hello } = await feedDriver([welcome]);
      const intZero = Buffer.concat([uint32(2), Buffer.of(0), uint32(0)]);
      expect(hello.fields.includes(Buffer.concat([text('references'), intZero]))).toBe(true);
    });

    test('confirms every byte, those of the greeting and of an unfinished frame too', async () => {
      const bytes = [frame(Kind.DefineType), welcome, frame(Kind.Ping), uint32(60_000), Buffer.alloc(20_000)];
      const acks = (await feedDriver(bytes)).frames.filter(({ kind }) => kind === Kind.Ack);
      expect(acks.reduce((sum, { fields }) => sum + fields.readUInt32LE(), 0)).toBe(Buffer.concat(bytes).length);
    });

    test('cancels a stream', async () => {
      const { frames, reason } = await feedDriver([welcome, frame(Kind.Stream, uint32(1))], { pending: 'ticks' });
      expect(frames.map(({ kind }) => kind)).toEqual([Kind.Call, Kind.Cancel, Kind.Ping, Kind.Close]);
      expect(reason.code).toBe('TIMEOUT');
    });

    test('a call that cannot be read fails alone, and a stray Cancel or Credit is ignored', async () => {
      const { frames } = await feedDriver([
        welcome,
        frame(Kind.Call, uint32(1), text('echo'), uint32(0xffffffff)),
        frame(Kind.Call, uint32(0), text('echo'), uint32(1), uint32(11), Buffer.of(0), uint32(0xfffffff0)),
        frame(Kind.Cancel, uint32(9), text('TIMEOUT'), text(''), text('')),
        frame(Kind.Credit, uint32(9), uint32(1)),
        call(2, 'who'),
      ]);
      expect(frames.slice(0, 4).map(({ kind, fields }) => [kind, fields.readUInt32LE()])).toEqual([
        [Kind.Error, 1],
        [Kind.Error, 0],
        [Kind.Done, 1],
        [Kind.Result, 2],
      ]);
    });

    // The slot keeps its call in flight, as nobody answers the call that it waits for.
    const askBack = frame(Kind.Call, uint32(1), text('askBack'), uint32(1), uint32(2), Buffer.of(0), uint32(7));

    test.each([
      ['an unknown kind', [frame(200)]],
      ['a second Welcome', [welcome]],
      ['an empty frame', [uint32(0)]],
      ['a frame beyond the limit', [uint32(65_533)]],
      ['an answer to no call', [frame(Kind.Result, uint32(9), uint32(0), Buffer.of(1))]],
      ['a Done for no call', [frame(Kind.Done, uint32(1))]],
      ['an id that is in use', [askBack, call(1, 'who')], { incomingCalls: 2 }],
      ['one call too many', [askBack, call(2, 'who')], { incomingCalls: 1 }],
    ])('closes on %s', async (_, bytes, options = {}) => {
      const { reason, frames } = await feedDriver([welcome, ...bytes], { frameBytes: 65_536, ...options });
      expect(reason).toEqual(failure('PROTOCOL_ERROR'));
      expect(frames.at(-1).kind).toBe(Kind.Close);
    });
  });
});

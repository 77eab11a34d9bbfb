import { getEventListeners } from 'node:events';
import {
  QDateTime,
  QObject,
  QVariant,
  QVersionNumber,
  connect,
  destroy,
  metatype,
  observe,
  property,
  slot,
  t,
} from 'qmeta';
import { QSimulatorConnection, QSimulatorServer, acquire, currentCall, withOptions } from 'qmeta/rpc';
import { describe, expect, test, vi } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { captureWarnings, serve, serveWith, startServer } from './helpers.js';

@metatype('Card')
class Card {
  @property(t.string) name = '';
  @property(t.int, { min: 0 }) age = 0;
}

@QObject('Api')
class Api {
  log = [];
  constructor(readonly id = 'first') {}

  @slot(t.string, t.double, { returns: t.double }) compute(operation: string, value: number) {
    return Math[operation](value);
  }
  @slot(t.variant, { returns: t.variant }) echo(value) {
    return value;
  }
  @slot(t.string, { returns: t.string }) note(text: string) {
    this.log.push(text);
    return this.id;
  }
  @slot(t.int, { returns: t.int }) async later(ms: number) {
    await new Promise((resolve) => setTimeout(resolve, ms));
    return ms;
  }
  @slot() never() {
    return new Promise(() => {});
  }
  @slot(t.variant) raise(code) {
    throw Object.assign(new Error('It broke.'), { code });
  }
  @slot(Card, { returns: t.list(Card) }) birthday(card: Card) {
    return [card, { name: card.constructor.name, age: card.age + 1 }];
  }
  @slot(t.double, { name: 'kind', returns: t.string }) kindOfDouble() {
    return 'double';
  }
  @slot(t.int, { name: 'kind', returns: t.string }) kindOfInt() {
    return 'int';
  }
  @slot({ returns: t.int }) lie() {
    return 'text';
  }
  @slot({ access: 'private' }) secret() {
    this.log.push('secret');
  }
  helper() {
    this.log.push('helper');
  }
}

describe('a call', () => {
  test('reaches a slot and brings back its result, however long it takes', async () => {
    const { worker } = await serve(new Api());
    const calls = [
      worker.call('later', 20),
      worker.call('compute', 'sqrt', 49),
      worker.call('echo', { a: [1n, null] }),
    ];
    expect(await Promise.race(calls)).toBe(7);
    expect(await Promise.all(calls)).toEqual([20, 7, { a: [1n, null] }]);
  });

  test('works from the server too, from the moment a client connects', async () => {
    const { server, url } = await startServer();
    let answer;
    server.registerServer('api', '1.0', {}, (client) => (answer = client.call('note', 'hello')));
    const receiver = new Api('client');
    (await new QSimulatorConnection('api', '1.0').connectTo(url)).addReceiver(receiver);
    expect([await answer, receiver.log]).toEqual(['client', ['hello']]);
  });

  test('runs every receiver once, answers with the first, and forgets removed and destroyed ones', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((id) => new Api(id));
    const { worker, client } = await serve(a, b, b, c);
    expect(await worker.call('note', '1')).toBe('a');
    destroy(a);
    client.removeReceiver(c);
    expect(await worker.call('note', '2')).toBe('b');
    expect([a.log, b.log, c.log]).toEqual([['1'], ['1', '2'], ['1']]);
  });

  test('picks an overload by type, by conversion, or by signature', async () => {
    const { worker } = await serve(new Api());
    const calls = [
      ['kind', 1],
      ['kind', 1.5],
      ['kind', '1.5'],
      ['kind(double)', 1],
    ];
    expect(await Promise.all(calls.map((call) => worker.call(...call)))).toEqual(['int', 'double', 'double', 'double']);
    await expect(worker.call('kind', 'x')).rejects.toThrow(
      failure('NO_MATCHING_OVERLOAD', /kind\(double\).*kind\(int\)/),
    );
  });

  test('carries a @metatype by value, for which a plain object can stand in', async () => {
    const { worker } = await serve(new Api());
    const card = Object.assign(new Card(), { name: 'Ada', age: 36 });
    for (const given of [card, { ...card }]) {
      expect(await worker.call('birthday', given)).toStrictEqual([
        card,
        Object.assign(new Card(), { name: 'Card', age: 37 }),
      ]);
    }
    await expect(worker.call('birthday', { name: '', age: -1 })).rejects.toThrow(
      failure('NO_MATCHING_OVERLOAD', '.age must be at least 0'),
    );
  });

  test('reaches public slots only', async () => {
    const api = new Api();
    const { worker } = await serve(api);
    for (const name of ['secret', 'secret()', 'helper', 'constructor', '__proto__', 'destroyed', '<'.repeat(1e6)]) {
      await expect(worker.call(name)).rejects.toThrow(failure('NO_SUCH_SLOT'));
    }
    await expect(worker.call('secrte')).rejects.not.toThrow(/secret/);
    await expect(worker.call('compote')).rejects.toThrow(/Did you mean 'compute'/);
    expect(api.log).toEqual([]);
  });

  test('that fails keeps the code and message, and leaves the connection usable', async () => {
    const { worker } = await serve(new Api());
    await expect(worker.call('raise', 'E_MINE')).rejects.toThrow(failure('E_MINE', /^It broke\.$/));
    await expect(worker.call('raise', 5)).rejects.toThrow(failure('REMOTE_ERROR'));
    await expect(worker.call('lie')).rejects.toThrow(failure('TYPE_MISMATCH', 'The result of Api.lie'));
    await expect(worker.call('echo', () => {})).rejects.toThrow(failure('NOT_SERIALIZABLE', 'Argument 1 of echo'));
    await expect(worker.call('echo', new Uint8Array(2 ** 24))).rejects.toThrow(failure('LIMIT_EXCEEDED'));
    expect((await worker.call('echo', new Uint8Array(2 ** 24 - 100))).length).toBe(2 ** 24 - 100);
  });

  test('that fails tells what became of it, and has a stack only if the peer exposes it', async () => {
    const { worker } = await serve(new Api());
    const error = await worker.call('raise', 'E_MINE').catch((error) => error);
    expect({ ...error }).toEqual({
      code: 'E_MINE',
      outcome: 'failed',
      service: 'api',
      member: 'raise',
      elapsedMs: expect.any(Number),
    });
    expect(error.stack).not.toContain('Api.raise');
    await expect(worker.call('echo', Symbol())).rejects.toMatchObject({ outcome: 'not-sent' });
    const open = await serveWith({ exposeStacks: true }, {}, new Api());
    await expect(open.worker.call('raise', 'x')).rejects.toMatchObject({
      remoteStack: expect.stringContaining('Api.raise'),
    });
  });

  test('has the timeout of its connection, which it can change or turn off', async () => {
    const { worker } = await serveWith({}, { timeout: 20 }, new Api());
    const calls = [undefined, 60_000, Infinity].map((timeout) => withOptions(worker, { timeout }).call('later', 300));
    await expect(calls[0]).rejects.toThrow(failure('TIMEOUT', "later on 'api' got no reply within 20 ms"));
    expect(await Promise.all(calls.slice(1))).toEqual([300, 300]);
    expect(() => withOptions(worker, { timeout: 0 })).toThrow(failure('INVALID_ARGUMENT', 'Infinity'));
    expect(() => withOptions(worker, { timout: 1 })).toThrow(failure('INVALID_ARGUMENT', "Did you mean 'timeout'"));
  });

  test('can share one signal with any number of others, and leaves no listener on it', async () => {
    const { worker } = await serve(new Api());
    const controller = new AbortController();
    const calls = withOptions(worker, { signal: controller.signal });
    await calls.call('echo', 1);
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(0);
    const codes = Array.from({ length: 20 }, () => calls.call('never').catch(({ code }) => code));
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
    controller.abort();
    expect(await Promise.all(codes)).toEqual(Array(20).fill('ABORTED'));
  });

  test('is the current one only while its slot has control', async () => {
    @QObject
    class Curious {
      @slot({ returns: t.list(t.bool) }) async ask() {
        const before = currentCall();
        await null;
        return [before !== undefined, currentCall() !== undefined];
      }
    }
    const { worker } = await serve(new Curious());
    expect([await worker.call('ask'), await new Curious().ask()]).toEqual([
      [true, false],
      [false, false],
    ]);
  });

  test("keeps a variant's type and a date-time's offset where the slot takes those classes", async () => {
    @QObject
    class Exact {
      @slot(QVariant, t.list(QDateTime), t.ushort, { returns: t.list(t.string) }) show(variant, [when], width) {
        return [variant.typeName(), String(when.offsetFromUtc()), String(width)];
      }
    }
    const { worker } = await serve(new Exact());
    const when = QDateTime.fromString('2024-02-29T08:00+05:30');
    expect(await worker.call('show', new QVariant(t.ushort, 7), [when], 65535)).toEqual(['ushort', '19800', '65535']);
  });

  test('sent one way arrives even if the connection is closed at once', async () => {
    const api = new Api();
    const { worker } = await serve(api);
    worker.send('note', 'bye');
    await worker.close();
    expect(api.log).toEqual(['bye']);
  });

  test('sent one way is logged when it fails', async () => {
    const warnings = captureWarnings();
    const { worker } = await serve(new Api());
    worker.send('nope');
    await worker.call('echo', 1);
    expect(warnings).toEqual([expect.stringContaining('There is no slot "nope"')]);
  });
});

describe('a connection', () => {
  test('exchanges peer info, and picks among versions', async () => {
    const { server, port } = await startServer();
    const clients = [];
    for (const version of ['1.0.0', '2.0.0'])
      server.registerServer('api', version, { version }, (client) => clients.push(client));
    const connection = new QSimulatorConnection('api', new QVersionNumber(2, 0));
    connection.addPeerInfo('name', 'dashboard');
    const worker = await connection.connectToHost('127.0.0.1', port);
    expect([worker.peerInfo(), clients[0].peerInfo()]).toEqual([{ version: '2.0.0' }, { name: 'dashboard' }]);
    expect([worker.name(), String(worker.version())]).toEqual(['api', '2.0.0']);
    await expect(new QSimulatorConnection('api', '3').connectToHost('127.0.0.1', port)).rejects.toThrow(
      failure('NO_SUCH_SERVICE', 'On offer: api 1.0.0, api 2.0.0'),
    );
    expect(() => server.registerServer('api', '1.0', {}, () => {})).toThrow(failure('DUPLICATE_NAME'));
  });

  test.each(['worker', 'client', 'server'])(
    'closed by the %s tells both ends once and settles every call',
    async (closer) => {
      const ends = await serve(new Api());
      const { worker, client } = ends;
      const streams = [worker, client].map((end) => collect(observe(end, 'disconnected')));
      const pending = worker.call('never').catch((error) => error);
      await ends[closer].close();
      await vi.waitFor(() =>
        expect(streams).toEqual([
          [undefined, 'complete'],
          [undefined, 'complete'],
        ]),
      );
      expect([await pending, worker.isConnected()]).toEqual([failure('CONNECTION_CLOSED', 'got no reply'), false]);
      await expect(worker.call('echo', 1)).rejects.toThrow(failure('CONNECTION_CLOSED', 'was not sent'));
    },
  );

  test('lets running calls finish if the server drains, and a slot that closes it still answers', async () => {
    const { server, worker } = await serve(new Api());
    const running = worker.call('later', 100);
    await worker.call('echo', 1);
    await server.close({ drainMs: 60_000 });
    expect(await running).toBe(100);

    @QObject
    class Doorman {
      @slot({ returns: t.string }) leave() {
        currentCall().peer.close();
        return 'bye';
      }
    }
    expect(await (await serve(new Doorman())).worker.call('leave')).toBe('bye');
  });

  test("tells onCallError of a slot's own error", async () => {
    const errors = [];
    const { worker } = await serveWith(
      { onCallError: (error, peer) => errors.push([error.stack, peer.name()]) },
      {},
      new Api(),
    );
    await worker.call('raise', 'x').catch(() => {});
    expect(errors).toEqual([[expect.stringContaining('Api.raise'), 'api']]);
  });

  test('is dropped, with the reason, if the service throws while taking it', async () => {
    const warnings = captureWarnings();
    const { server, url } = await startServer();
    server.registerServer('api', '1', {}, () => JSON.parse(''));
    const worker = await new QSimulatorConnection('api', '1').connectTo(url);
    await new Promise((resolve) => connect(worker, 'disconnected', resolve));
    expect([worker.closeReason(), warnings.length]).toEqual([failure('REMOTE_ERROR', 'failed to take a client'), 1]);
  });

  test('that cannot be made says why', async () => {
    const { server, port, url } = await startServer();
    await expect(new QSimulatorServer().startServer(port)).rejects.toThrow(failure('LISTEN_FAILED', 'in use'));
    await server.close();
    await expect(acquire(`${url}/x`)).rejects.toThrow(failure('CONNECTION_FAILED', 'ECONNREFUSED'));
    for (const wrong of [url, 'localhost:1/x', 'ftp://127.0.0.1/x', `${url}/%`, `${url}/x?token=1`, `${url}/x#y`])
      await expect(acquire(wrong)).rejects.toThrow(failure('INVALID_ARGUMENT'));
    for (const wrong of ['v1', '1.0-beta', '1.99999999999', 1])
      expect(() => new QSimulatorConnection('api', wrong)).toThrow(failure('INVALID_ARGUMENT'));
  });
});

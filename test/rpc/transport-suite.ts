import { observe } from 'qmeta';
import { QSimulatorConnection, reasonOf, release, stateOf, withOptions } from 'qmeta/rpc';
import { lastValueFrom, take, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { acquireForTest, createTestServer, expectIdle, reaches, until, whenDisconnected } from './helpers.js';
import { Lab } from './lab.js';

/**
 * What every transport must do.
 * @param offer - Makes a server reachable, and gives its `url` with any client `options`, or a `transport` function.
 */
export function describeTransport(name: string, offer) {
  async function setUp(serverOptions = {}) {
    const { server, links } = createTestServer(serverOptions);
    const lab = new Lab();
    server.publish('lab', lab);
    const { url, transport, options } = await offer(server);
    return {
      server,
      links,
      lab,
      acquire: (more = {}, name = 'lab') =>
        acquireForTest(url ? `${url}/${encodeURIComponent(name)}` : name, { ...options, transport, ...more }),
      connect(more = {}) {
        const connection = new QSimulatorConnection('lab', '1', { ...options, ...more });
        connection.addPeerInfo('name', 'tester');
        return connection.connectTo(url ?? transport());
      },
    };
  }

  describe(name, () => {
    test('carries calls both ways, and a slot learns who called', async () => {
      const worker = await (await setUp()).connect();
      worker.addReceiver(new Lab());
      expect(await worker.call('whoAmI')).toEqual(['tester', 'called back']);
    });

    test('serves several objects side by side, whatever their names', async () => {
      const { server, acquire } = await setUp();
      const odd = 'a/b c.*>?#é';
      server.publish(odd, Object.assign(new Lab(), { value: 5 }));
      expect([(await acquire()).value, (await acquire({}, odd)).value]).toEqual([0, 5]);
      await expect(acquire({}, 'none')).rejects.toThrow(failure('NO_SUCH_SERVICE', 'lab 1.0.0'));
    });

    test('delivers every value of a burst, before the reply that follows', async () => {
      const { lab, acquire } = await setUp();
      const replica = await acquire();
      const seen = collect(observe(replica, 'value'));
      for (let i = 1; i <= 20_000; i++) lab.value = i;
      await replica.echo(0);
      expect(seen).toEqual([...Array(20_001).keys()]);
    });

    test('carries the largest message, and one that is larger fails alone at its sender', async () => {
      const replica = await (await setUp()).acquire();
      const [largest, tooLarge, tooLargeReply] = await Promise.allSettled([
        replica.echo(new Uint8Array(2 ** 24 - 100).fill(9)),
        replica.echo(new Uint8Array(2 ** 24)),
        replica.bytes(2 ** 24),
      ]);
      expect(Buffer.alloc(2 ** 24 - 100, 9).equals(largest.value)).toBe(true);
      expect(tooLarge.reason).toMatchObject({ code: 'LIMIT_EXCEEDED', outcome: 'not-sent' });
      expect(tooLargeReply.reason).toMatchObject({ code: 'LIMIT_EXCEEDED', outcome: 'failed' });
      expect(await replica.echo(1)).toBe(1);
    });

    test('takes a timeout, an abort and a disconnection to the running slot, and never sends an aborted call', async () => {
      const { lab, links, acquire } = await setUp();
      const replica = await acquire();
      await expect(withOptions(replica, { signal: AbortSignal.abort() }).hang()).rejects.toMatchObject({
        code: 'ABORTED',
        outcome: 'not-sent',
      });
      await expect(withOptions(replica, { timeout: 20 }).hang()).rejects.toMatchObject({
        code: 'TIMEOUT',
        outcome: 'unknown',
      });
      await expect(withOptions(replica, { signal: AbortSignal.timeout(20) }).hang()).rejects.toMatchObject({
        code: 'ABORTED',
        outcome: 'unknown',
      });
      const last = replica.hang();
      await replica.echo(0);
      links[0].cut();
      await expect(last).rejects.toMatchObject({ code: 'CONNECTION_CLOSED', outcome: 'unknown' });
      await reaches(replica, 'valid');
      await until(() =>
        expect(lab.log).toEqual(['started', 'TIMEOUT', 'started', 'ABORTED', 'started', 'CONNECTION_CLOSED']),
      );
    });

    test('streams, and unsubscribing, aborting or disconnecting stops the producer', async () => {
      const { server, lab, links, acquire } = await setUp();
      const replica = await acquire();
      expect(await lastValueFrom(replica.count(2000).pipe(toArray()))).toEqual([...Array(2000).keys()]);
      await lastValueFrom(replica.count(1e9).pipe(take(3)));
      const aborted = withOptions(replica, { signal: AbortSignal.timeout(20) }).count(1e9);
      await expect(lastValueFrom(aborted)).rejects.toThrow(failure('ABORTED'));
      await expectIdle(server, 1);
      const cut = lastValueFrom(replica.count(1e9));
      await replica.echo(0);
      links[0].cut();
      await expect(cut).rejects.toThrow(failure('CONNECTION_CLOSED', 'cut off'));
      await reaches(replica, 'valid');
      const released = collect(replica.count(1e9));
      await release(replica);
      expect(released.at(-1)).toBe('complete');
      await until(() => expect(lab.log).toEqual(Array(5).fill('stopped')));
    });

    test('passes objects by reference, and frees them', async () => {
      const { server, acquire } = await setUp();
      const replica = await acquire();
      const [first, second] = [await replica.make(), await replica.make()];
      expect([await first.drain(5), first.level, (await replica.echo(first)) === first]).toEqual([75, 75, true]);
      await release(first);
      await expectIdle(server, 2);
      await release(replica);
      await expectIdle(server, 0);
      expect(await lastValueFrom(stateOf(second))).toBe('closed');
    });

    test('comes back from a drop with the same replica and subscriptions', async () => {
      const { lab, links, acquire } = await setUp();
      const replica = await acquire();
      const [states, values] = [collect(stateOf(replica)), collect(observe(replica, 'value'))];
      links[0].cut();
      lab.value = 1;
      await until(() => expect(states).toEqual(['valid', 'stale', 'valid']));
      lab.value = 2;
      await replica.echo(0);
      expect(values).toEqual([0, 1, 2]);
    });

    test('finds a dead link by its heartbeat, from both ends', async () => {
      const { server, links, acquire } = await setUp({ heartbeat: 50 });
      const replica = await acquire({ heartbeat: 50, reconnect: false });
      const [client] = server.clients();
      links[0].stall('in', 'out');
      await reaches(replica, 'closed');
      expect([reasonOf(replica), await whenDisconnected(client)]).toEqual(
        Array(2).fill(failure('TIMEOUT', 'heartbeat')),
      );
    });

    test('merges changes for a reader that has stalled, while another gets them all', async () => {
      const { server, lab, links, acquire } = await setUp({ limits: { queuedBytes: 2 ** 20 } });
      const [slow, quick] = [await acquire(), await acquire()];
      const [slowSeen, quickSeen] = [slow, quick].map((replica) => collect(observe(replica, 'blob')));
      links[0].stall('out');
      for (let i = 1; i <= 100; i++) {
        lab.blob = new Uint8Array(30_000).fill(i);
        await quick.echo(0);
      }
      expect(server.statistics().queuedBytes).toBeLessThan(2 ** 19);
      links[0].resume();
      await until(() => expect(slow.blob[0]).toBe(100));
      expect([quickSeen.length, slowSeen.length < 10]).toEqual([101, true]);
    });

    test('asks for the token and for authorize', async () => {
      const { acquire } = await setUp({ token: 'secret', authorize: async ({ peerInfo }) => peerInfo.role === 'dev' });
      const peerInfo = { role: 'dev' };
      for (const wrong of [{ peerInfo }, { peerInfo, token: 'secreT' }, { token: 'secret' }])
        await expect(acquire(wrong)).rejects.toThrow(failure('UNAUTHORIZED'));
      expect((await acquire({ peerInfo, token: 'secret' })).value).toBe(0);
    });

    test('delivers all one-way calls that came before close', async () => {
      const { server, lab, connect } = await setUp({ limits: { calls: 16 } });
      const worker = await connect();
      for (let i = 0; i < 1000; i++) worker.send('work', i);
      await worker.close();
      expect([lab.log, lab.mostRunning <= 16]).toEqual([[...Array(1000).keys()], true]);
      await until(() => expect(server.statistics().connections).toBe(0));
    });

    test('tells a client that the server was closed', async () => {
      const { server, connect } = await setUp();
      const worker = await connect();
      await server.close();
      expect(await whenDisconnected(worker)).toEqual(failure('CONNECTION_CLOSED', 'The server was closed'));
    });
  });
}

import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { QObject, slot, t } from 'qmeta';
import { currentCall, withOptions } from 'qmeta/rpc';
import {
  concat,
  firstValueFrom,
  from,
  isObservable,
  lastValueFrom,
  of,
  range,
  retry,
  switchMap,
  throwError,
  toArray,
} from 'rxjs';
import { expect, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { captureWarnings, expectIdle, reaches, replicate, serve, sleep, until } from './helpers.js';
import { Lab } from './lab.js';

const all = (stream) => lastValueFrom(stream.pipe(toArray()));

@QObject('Source')
class Source extends Lab {
  file = Readable.from(['a', 'b']);

  @slot({ returns: t.int }) broken() {
    return concat(
      of(1),
      throwError(() => Object.assign(new Error('It broke.'), { code: 'E_MINE' })),
    );
  }
  @slot({ returns: t.int }) async *wrong() {
    try {
      yield* [1, 'two', 3];
    } finally {
      this.log.push('stopped');
    }
  }
  @slot({ returns: t.int }) async promised() {
    await sleep(5);
    return of(1, 2);
  }
  @slot({ returns: t.string }) read() {
    return this.file;
  }
  @slot({ returns: t.string }) async *waiting() {
    const { signal, peer } = currentCall();
    yield peer.name();
    await new Promise((resolve) => signal.addEventListener('abort', resolve));
    this.log.push(signal.reason.code);
  }
  @slot() missing() {
    return createReadStream('/no/such/file');
  }
  @slot() web() {
    return new ReadableStream({ start: (stream) => stream.enqueue(1), cancel: () => void this.log.push('cancelled') });
  }
  @slot() async *large() {
    for (;;) yield new Uint8Array(2 ** 16);
  }
  @slot({ returns: t.int }) flood() {
    return range(0, Infinity);
  }
}

test('a stream is subscribed to before the next call runs, and a loop reads it too', async () => {
  const { replica, owner, server } = await replicate(new Source());
  const stream = replica.watch();
  const seen = collect(stream);
  await replica.fire('at once');
  owner.events.complete();
  const looped = [];
  for await (const item of replica.range(100)) looped.push(item);
  expect([isObservable(stream), seen, looped]).toEqual([true, ['at once', 'complete'], [...Array(100).keys()]]);
  await expectIdle(server, 1);
});

test('a loop holds a generator back, and leaving it stops the generator', async () => {
  const { replica, owner } = await replicate(new Source());
  for await (const item of replica.count(1e9)) {
    await replica.echo(0);
    expect(owner.produced).toBeLessThanOrEqual(item + 17);
    if (item === 50) break;
  }
  await until(() => expect(owner.log).toEqual(['stopped']));
});

test('an Observable that runs ahead is buffered, up to the limit', async () => {
  const { replica, server } = await replicate(new Source(), { limits: { queuedBytes: 2 ** 22 } });
  expect(await all(replica.range(20_000))).toHaveLength(20_000);
  await expect(all(replica.flood())).rejects.toThrow(failure('LIMIT_EXCEEDED', 'ahead of its reader'));
  await expectIdle(server, 1);
  expect(server.statistics().queuedBytes).toBeLessThan(2 ** 15);
});

test('an error ends it after the items before, and so does an item of the wrong type', async () => {
  const { replica, owner } = await replicate(new Source());
  for (const [stream, error] of [
    [replica.broken(), failure('E_MINE', /^It broke\.$/)],
    [replica.wrong(), failure('TYPE_MISMATCH', 'Source.wrong')],
  ]) {
    const seen = [];
    const loop = async () => {
      for await (const item of stream) seen.push(item);
    };
    await expect(loop()).rejects.toThrow(error);
    expect(seen).toEqual([1]);
  }
  expect(owner.log).toEqual(['stopped']);
});

test('the slot runs once for the first subscriber, however late, and again for each further one', async () => {
  const { replica, owner } = await replicate(new Source());
  const stream = replica.watch();
  await replica.echo(0);
  expect(owner.log).toEqual(['called']);
  const subscriptions = [stream.subscribe(), stream.subscribe()];
  subscriptions[0].unsubscribe();
  await replica.echo(0);
  expect(owner.log).toEqual(['called', 'subscribed', 'called', 'subscribed', 'unsubscribed']);
});

test('one that nobody subscribes to is freed at the timeout, which spares one that is read', async () => {
  const { replica, owner, server } = await replicate(new Source());
  const brief = withOptions(replica, { timeout: 500 });
  const [read, unread] = [collect(brief.watch()), await brief.read()];
  await until(() => expect([server.statistics().streams, owner.file.destroyed]).toEqual([1, true]));
  await replica.fire(1);
  owner.file = Readable.from(['c']);
  expect([read, await all(unread)]).toEqual([[1], ['c']]);
});

test("it is not resumed by itself after a drop, but RxJS's retry does that", async () => {
  const { replica, owner, links } = await replicate(new Source());
  const plain = lastValueFrom(replica.watch()).catch((error) => error);
  const retried = collect(replica.watch().pipe(retry({ delay: () => reaches(replica, 'valid') })));
  await replica.echo(0);
  links[0].cut();
  expect(await plain).toMatchObject({ code: 'CONNECTION_CLOSED', outcome: 'unknown' });
  await until(() => expect(owner.log.filter((entry) => entry === 'subscribed')).toHaveLength(3));
  await replica.fire('again');
  expect(retried).toEqual(['again']);
});

test('operators take a reply for what it turns out to be, and neither repeat nor cancel a plain call', async () => {
  const { replica, owner } = await replicate(new Source());
  expect(await all(of(3).pipe(switchMap((n) => replica.range(n))))).toEqual([0, 1, 2]);
  const plain = from(replica.work(1));
  plain.subscribe().unsubscribe();
  expect([await all(plain), await all(plain)]).toEqual([[1], [1]]);
  from(replica.watch()).subscribe().unsubscribe();
  await until(() => expect(owner.log).toEqual([1, 'called', 'subscribed', 'unsubscribed']));
});

test('a promise of a stream, a Node stream, and a generator that waits on its signal', async () => {
  const { replica, owner } = await replicate(new Source());
  expect([await all(await replica.promised()), await all(replica.promised()), await all(replica.read())]).toEqual([
    [1, 2],
    [1, 2],
    ['a', 'b'],
  ]);
  expect(await firstValueFrom(replica.waiting())).toBe('thing');
  await until(() => expect(owner.log).toEqual(['ABORTED']));
});

test('a service streams by name, in both directions, and never to a one-way call', async () => {
  const source = new Source();
  const { worker, client, server } = await serve(source);
  worker.addReceiver(new Source());
  const unstarted = worker.stream('watch');
  worker.send('watch');
  expect([await all(worker.stream('range', 2)), await all(await client.call('count', 2))]).toEqual([
    [0, 1],
    [0, 1],
  ]);
  expect([isObservable(unstarted), source.log]).toEqual([true, ['called']]);
  await expectIdle(server);
});

test('one past the limit fails alone', async () => {
  const { replica } = await replicate(new Source(), { limits: { streams: 2, calls: 1 } });
  const [first] = [replica.watch().subscribe(), collect(replica.watch())];
  await expect(all(replica.range(1))).rejects.toThrow(failure('LIMIT_EXCEEDED', 'limits.streams'));
  first.unsubscribe();
  expect(await all(replica.range(1))).toEqual([0]);
});

test('a failure before the first subscription waits for it, and ends no process', async () => {
  const warnings = captureWarnings();
  const { replica } = await replicate(new Source());
  const [file, refused] = [replica.missing(), replica.range('x')];
  await sleep(50);
  await expect(all(file)).rejects.toThrow(failure('ENOENT'));
  await expect(all(refused)).rejects.toThrow(failure('NO_MATCHING_OVERLOAD'));
  expect(warnings).toEqual([expect.stringContaining('nothing waits for')]);
});

test('an idle web stream is cancelled', async () => {
  const { replica, owner } = await replicate(new Source());
  await firstValueFrom(replica.web());
  await until(() => expect(owner.log).toEqual(['cancelled']));
});

test('a stream leaves little in the way of other calls', async () => {
  const { replica, server, links } = await replicate(new Source());
  links[0].stall('out');
  replica.large().subscribe();
  await until(() => expect(server.statistics().queuedBytes).toBeGreaterThan(2 ** 20));
  await sleep(20);
  expect(server.statistics().queuedBytes).toBeLessThan(2 ** 20 + 2 ** 17);
  links[0].resume();
});

import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { QObject, slot, t } from 'qmeta';
import { QSimulatorConnection, acquire, memoryTransport, release, setProperty, stateOf } from 'qmeta/rpc';
import { lastValueFrom, of, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { Battery, failure } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import {
  acquireForTest,
  captureWarnings,
  createTestServer,
  exchange,
  expectIdle,
  rawServer,
  replicate,
  until,
} from './helpers.js';
import { Lab } from './lab.js';
import { errorsIn, framesIn, hello, Kind, words } from './raw-peer.js';

/** A connection in memory whose bytes pass through `edit`, which gives the chunks to deliver; `null` among them cuts it. */
function tapped(server, edit) {
  const inner = memoryTransport(server);
  const passed = { client: 0, server: 0 };
  let isCut = false;
  const pass = (side, chunk, deliver) => {
    const pieces = edit(side, Buffer.from(chunk), passed[side]);
    passed[side] += chunk.length;
    for (const piece of pieces) {
      if ((isCut ||= piece === null)) return inner.close();
      deliver(piece);
    }
  };
  return {
    start: (receive, closed) => inner.start((chunk) => pass('server', chunk, receive), closed),
    send: (chunk) => pass('client', chunk, inner.send),
    close: inner.close,
  };
}

async function record(server, converse) {
  const sent = { client: [], server: [] };
  await converse(tapped(server, (side, chunk) => (sent[side].push(chunk), [chunk])));
  return { client: Buffer.concat(sent.client), server: Buffer.concat(sent.server) };
}

describe('the frames in docs/protocol.md are what goes over the wire', () => {
  const blocks = [...readFileSync(join(root, 'docs/protocol.md'), 'utf8').matchAll(/^```frames\n([^]*?)```/gm)];
  const documented = (index, side) =>
    [...blocks[index][1].matchAll(new RegExp(`^${side} +([0-9a-f ]+)`, 'gm'))]
      .map(([, hex]) => hex.replaceAll(' ', ''))
      .join('');
  const afterGreetings = [Kind.Hello, Kind.Welcome, Kind.DefineClass];
  const connectTo = (transport) => new QSimulatorConnection('battery', '1.0.0').connectTo(transport);

  @QObject
  class Counter {
    @slot({ returns: t.int }) count() {
      return of(1, 2);
    }
  }

  async function drainTwice(transport) {
    const worker = await connectTo(transport);
    await worker.call('drain', 70);
    await worker.call('drain', 70).catch(() => {});
  }

  test.each([
    [0, Battery, [], drainTwice],
    [1, Counter, afterGreetings, async (transport) => lastValueFrom((await connectTo(transport)).stream('count'))],
    [2, Battery, afterGreetings, async (transport) => (await acquireForTest('battery', { transport })).drain(70)],
  ])('block %i', async (index, Class, leftOut, converse) => {
    const { server } = createTestServer();
    server.publish('battery', new Class());
    for (const [side, bytes] of Object.entries(await record(server, converse))) {
      const shown = framesIn(bytes).filter((frame) => !leftOut.includes(frame[4]));
      for (const frame of shown) if (frame[4] === Kind.Object) frame.fill(7, 13, 21); // the key is random
      expect(Buffer.concat(shown).toString('hex')).toBe(documented(index, side));
    }
  });
});

describe('a conversation with every kind of frame', () => {
  @QObject('Small')
  class Small extends Battery {
    ran = [];
    @slot(t.string, t.object, { returns: Battery }) async swap(id, theirs) {
      this.ran.push(id);
      await theirs.drain(1);
      return new Battery();
    }
    @slot(t.string, { returns: t.int }) items(id) {
      this.ran.push(id);
      this.failed.emit(id);
      return of(1, 2);
    }
  }

  /** Resolves to the outcomes of its steps; the first that fails ends it. */
  async function converse(transport, timeout = 10_000) {
    const outcomes = {};
    let replica;
    try {
      replica = await acquire('thing', { transport, timeout, limits: { handshakeMs: timeout } });
      replica.failed.connect(() => {});
      const mine = new Battery();
      const theirs = await replica.swap('swap', mine);
      outcomes.swap = [mine.level, theirs.level];
      await setProperty(replica, 'level', 5);
      outcomes.write = replica.low;
      outcomes.items = await lastValueFrom(replica.items('items').pipe(toArray()));
      await release(theirs);
    } catch (error) {
      outcomes.error = error;
    }
    if (replica !== undefined) await Promise.all([release(replica), lastValueFrom(stateOf(replica))]);
    return outcomes;
  }

  const whole = { swap: [79, 80], write: true, items: [1, 2] };

  async function setUp(options?) {
    const { server } = createTestServer(options);
    const owner = new Small();
    server.publish('thing', owner);
    const bytes = await record(server, async (transport) => expect(await converse(transport)).toEqual(whole));
    const run = (edit, timeout?) => (
      Object.assign(owner, { level: 80, ran: [] }),
      converse(tapped(server, edit), timeout)
    );
    return { server, owner, bytes, run };
  }

  test.each(['client', 'server'])("cut at each of the %s's bytes settles, and runs nothing twice", async (cutSide) => {
    const { server, owner, bytes, run } = await setUp();
    const endings = new Set();
    for (let at = 0; at < bytes[cutSide].length; at++) {
      const { error, ...steps } = await run((side, chunk, before) =>
        side === cutSide && at < before + chunk.length ? [chunk.subarray(0, at - before), null] : [chunk],
      );
      expect(whole).toMatchObject(steps);
      expect(owner.ran).toEqual(['swap', 'items'].slice(0, owner.ran.length));
      if (error?.outcome === 'not-sent') expect(owner.ran).not.toContain(error.member);
      endings.add(error?.code);
    }
    expect(endings).toEqual(new Set(['CONNECTION_FAILED', 'CONNECTION_CLOSED', undefined]));
    await until(() => expect(server.statistics().connections).toBe(0));
  });

  test('goes the same wherever it is split', async () => {
    const { run } = await setUp();
    const property = fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }), async (sizes) => {
      let next = 0;
      const split = (_, chunk) => {
        const pieces = [];
        for (let at = 0; at < chunk.length;) pieces.push(chunk.subarray(at, (at += sizes[next++ % sizes.length])));
        return pieces;
      };
      expect(await run(split)).toEqual(whole);
    });
    await fc.assert(property, { seed: 5, numRuns: 150, examples: [[[1]]] });
  });

  test.each(['client', 'server'])("with the %s's bytes damaged gives errors, and no crash or hang", async (badSide) => {
    captureWarnings();
    const { server, owner, bytes, run } = await setUp({ timeout: 40 });
    const bystander = await acquireForTest('thing', { transport: memoryTransport(server) });
    // Each frame is as likely as any other, or most runs would hit the long descriptions of classes.
    let end = 0;
    const places = framesIn(bytes[badSide]).map(({ length }) => fc.integer({ min: end, max: (end += length) - 1 }));
    const damage = fc.array(fc.tuple(fc.oneof(...places), fc.oneof(fc.nat(3), fc.nat(255))), {
      minLength: 1,
      maxLength: 2,
    });
    const codes = new Set();
    const property = fc.asyncProperty(damage, async (edits) => {
      const running = run((side, chunk, before) => {
        if (side === badSide)
          for (const [at, byte] of edits) if (at >= before && at < before + chunk.length) chunk[at - before] = byte;
        return [chunk];
      }, 40);
      // An open stream has no timeout, and damage to its credit or its end can leave it open.
      const timer = setTimeout(
        () =>
          server
            .clients()
            .slice(1)
            .forEach((client) => client.close()),
        100,
      );
      codes.add((await running).error?.code);
      clearTimeout(timer);
      expect(new Set(owner.ran).size).toBe(owner.ran.length);
      expect([await bystander.drain(0), bystander.level]).toEqual([owner.level, owner.level]);
    });
    await fc.assert(property, { seed: 6, numRuns: Number(process.env.MUTATIONS ?? 400) });
    expect(codes).toContain('CONNECTION_CLOSED');
    await expectIdle(server, 1);
  });
});

test('the owner checks a write again, whatever the peer believes', async () => {
  const { port, owner } = await replicate(new Battery());
  const write = (id, index, value) => words(Kind.Write, id, 1, index, value);
  const reply = await exchange(
    port,
    Buffer.concat([
      hello(),
      words(Kind.Acquire, 1),
      write(2, 1, 101),
      write(3, 2, 1),
      write(4, 0, 0),
      words(Kind.Invoke, 5, 1, 0, 1, 0),
    ]),
  );
  expect(errorsIn(reply).map(({ code }) => code)).toEqual(['OUT_OF_RANGE', 'READ_ONLY', 'READ_ONLY', 'NO_SUCH_SLOT']);
  expect([owner.level, owner.objectName]).toEqual([80, '']);
});

test('a key such as __proto__ is data', async () => {
  const { replica } = await replicate(new Lab());
  const echoed = await replica.echo(JSON.parse('{"__proto__": {"polluted": 1}}'));
  expect([Object.keys(echoed), echoed.polluted, {}.polluted]).toEqual([['__proto__'], undefined, undefined]);
});

test('another version of the protocol, and another protocol, get a reason', async () => {
  const { port } = await replicate(new Battery());
  const reply = await exchange(port, Buffer.from(hello()).fill(2, 9, 10));
  expect(errorsIn(reply, Kind.Close)).toEqual([failure('PROTOCOL_ERROR', 'protocol version 2')]);
  const web = await rawServer((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n'));
  await expect(acquire(`tcp://127.0.0.1:${web}/x`)).rejects.toThrow(failure('PROTOCOL_ERROR', `127.0.0.1:${web}`));
});

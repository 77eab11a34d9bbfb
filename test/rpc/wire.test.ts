import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { QMetaObject, t } from 'qmeta';
import { QSimulatorConnection, acquire, release, setProperty } from 'qmeta/rpc';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FrameBuffer } from '../../src/rpc/protocol/frame-buffer.js';
import { encodeFrame, Kind } from '../../src/rpc/protocol/messages.js';
import { writeValue } from '../../src/types/stream/codec.js';
import { Battery, failure } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import { captureWarnings, exchange, rawServer, replicate, startServer } from './helpers.js';

const asText = (bytes) => bytes.toString('latin1').replaceAll('\0', '');

/** Runs a conversation through a proxy, and returns the bytes that each side sent. */
async function record(port, converse) {
  const [up, down] = [[], []];
  const proxy = await rawServer((client) => {
    const server = connect(port, '127.0.0.1').on('error', () => {});
    client.on('data', (chunk) => up.push(chunk)).pipe(server);
    server.on('data', (chunk) => down.push(chunk)).pipe(client);
  });
  await converse(proxy);
  return { up: Buffer.concat(up), down: Buffer.concat(down) };
}

async function useReplica(port) {
  const replica = await acquire(`tcp://127.0.0.1:${port}/thing`);
  await QMetaObject.invokeMethod(replica, 'drain', 1);
  await setProperty(replica, 'level', 5);
  await release(replica);
}

test('the frames in docs/protocol.md are what goes over the wire', async () => {
  const { server, port } = await startServer();
  server.publish('battery', new Battery());
  const { up, down } = await record(port, async (proxy) => {
    const worker = await new QSimulatorConnection('battery', '1.0.0').connectToHost('127.0.0.1', proxy);
    await worker.call('drain', 70);
  });
  const page = readFileSync(join(root, 'docs/protocol.md'), 'utf8');
  const documented = (side) =>
    [...page.matchAll(new RegExp(`^${side} +([0-9a-f ]+)`, 'gm'))].map(([, hex]) => hex.replaceAll(' ', '')).join('');
  expect([up.toString('hex'), down.toString('hex')]).toEqual([documented('client'), documented('server')]);
});

test('frames come out whole wherever the stream is cut', () => {
  const property = fc.property(fc.array(fc.uint8Array()), fc.array(fc.integer({ min: 1, max: 9 })), (bodies, cuts) => {
    const frames = bodies.map((body) => encodeFrame(Kind.Call, (writer) => writer.byteArray(body)).bytes);
    const [buffer, received] = [new FrameBuffer(), []];
    let rest = new Uint8Array(Buffer.concat(frames));
    for (const size of [...cuts, Infinity]) {
      buffer.push(rest.subarray(0, size));
      rest = rest.subarray(size);
      for (let frame; (frame = buffer.next());) received.push(frame);
    }
    expect(received).toEqual(frames.map((frame) => frame.subarray(4)));
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});

test('a client that sends damaged bytes harms nobody else', async () => {
  captureWarnings();
  const { port, owner, replica } = await replicate(new Battery());
  const { up } = await record(port, useReplica);
  const property = fc.asyncProperty(fc.nat(up.length - 1), fc.nat(255), async (place, byte) => {
    owner.level = 80;
    await exchange(port, Buffer.from(up).fill(byte, place, place + 1));
    expect([await replica.drain(0), replica.level]).toEqual([owner.level, owner.level]);
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

test('a server that sends damaged bytes gives a client errors, never a crash or a hang', async () => {
  captureWarnings();
  const { port } = await replicate(new Battery());
  const { down } = await record(port, useReplica);
  const welcomeLength = 4 + down.readUInt32LE(0);
  let damaged;
  const impostor = await rawServer((socket) => {
    socket.once('data', () => {
      socket.write(damaged.subarray(0, welcomeLength));
      const hangUp = () => socket.end(damaged.subarray(welcomeLength));
      socket.once('data', hangUp).setTimeout(50, hangUp);
    });
  });
  const property = fc.asyncProperty(fc.nat(down.length - 1), fc.nat(255), async (place, byte) => {
    damaged = Buffer.from(down).fill(byte, place, place + 1);
    await expect(useReplica(impostor)).rejects.toMatchObject({ name: 'QMetaError' });
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});

test('the owner checks a write again, whatever the peer believes', async () => {
  const { port, owner } = await replicate(new Battery());
  const { up } = await record(port, (proxy) => acquire(`tcp://127.0.0.1:${proxy}/thing`));
  const write = (index, type, value) =>
    encodeFrame(
      Kind.Write,
      (writer) => ([9, 0, index].forEach((word) => writer.uint32(word)), writeValue(writer, type, value, '')),
    ).bytes;
  const reply = await exchange(
    port,
    Buffer.concat([up, write(1, t.int, 101), write(2, t.bool, true), write(0, t.string, 'x')]),
  );
  expect(asText(reply).match(/OUT_OF_RANGE|READ_ONLY/g)).toEqual(['OUT_OF_RANGE', 'READ_ONLY', 'READ_ONLY']);
  expect([owner.level, owner.objectName]).toEqual([80, '']);
});

test('another protocol, another version and an oversized frame get a reason', async () => {
  const { port } = await replicate(new Battery());
  expect(asText(await exchange(port, 'GET / HTTP/1.1\r\n\r\n'))).toContain('over the limit of 16777216');
  const { up } = await record(port, useReplica);
  expect(asText(await exchange(port, up.fill(2, 9, 10)))).toContain('protocol version 2');
  const web = await rawServer((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n'));
  await expect(acquire(`tcp://127.0.0.1:${web}/x`)).rejects.toThrow(failure('PROTOCOL_ERROR', `127.0.0.1:${web}`));
});

test('a server that never answers is given up on', async () => {
  const silent = await rawServer(() => {});
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const acquiring = acquire(`tcp://127.0.0.1:${silent}/x`);
  vi.advanceTimersByTime(10_000);
  await expect(acquiring).rejects.toThrow(failure('TIMEOUT', '10000 ms'));
});

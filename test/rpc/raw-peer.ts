// A peer that writes frames by hand, and so can break any rule.
import { once } from 'node:events';
import { connect } from 'node:net';
import { QVersionNumber } from 'qmeta';
import { expect, onTestFinished } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/remote/options.js';
import { encodeGreeting } from '../../src/protocols/native/handshake.js';
import { bytesOf, encodeWithId, encodeWords, Kind, readError, WIRE_FORMAT } from '../../src/protocols/native/frame.js';
import { writeVariant } from '../../src/types/stream/codec.js';
import { StreamReader } from '../../src/types/stream/reader.js';
import { until } from './helpers.js';

export { Kind };

export const hello = (service = 'thing', token?) =>
  bytesOf(
    encodeGreeting(Kind.Hello, { service, version: new QVersionNumber(), peerInfo: {}, limits: DEFAULT_LIMITS, token }),
  );

export const words = (kind, ...fields) => bytesOf(encodeWords(kind, ...fields));

export const frame = (kind, id, write) => bytesOf(encodeWithId(kind, id, write, Infinity));

export const call = (id, slot, ...args) =>
  frame(Kind.Call, id, (writer) => {
    writer.string(slot);
    writer.uint32(args.length);
    for (const arg of args) writeVariant(writer, arg);
  });

export const cancel = (id) =>
  frame(Kind.Cancel, id, (writer) => ['ABORTED', '', ''].forEach((text) => writer.string(text)));

/** The whole frames in some bytes, each with its length. */
export function framesIn(bytes: Buffer) {
  const frames = [];
  for (let at = 0, end; at + 4 <= bytes.length && (end = at + 4 + bytes.readUInt32LE(at)) <= bytes.length; at = end)
    frames.push(bytes.subarray(at, end));
  return frames;
}

/** The errors in the Error frames, or in the Close frame, among some bytes. */
export const errorsIn = (bytes, kind = Kind.Error) =>
  framesIn(bytes)
    .filter((one) => one[4] === kind)
    .map((one) => readError(StreamReader.of(one.subarray(kind === Kind.Close ? 5 : 9), WIRE_FORMAT)));

export async function rawPeer(port, ...frames) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const chunks = [];
  await once(
    socket.on('data', (chunk) => chunks.push(chunk)),
    'connect',
  );
  const send = (...more) => socket.write(Buffer.concat(more));
  send(...frames);
  const received = () => Buffer.concat(chunks);
  const closeReason = () => until(() => (expect(socket.closed).toBe(true), errorsIn(received(), Kind.Close)[0]));
  return { socket, send, received, closeReason };
}

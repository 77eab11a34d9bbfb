// The subjects and packets of docs/nats.md.
import { randomBytes } from 'node:crypto';
import { argumentError } from '../../support/error.js';

const ROOT = 'qmeta.v1';

/** Two escaped names of this size still fit in a line of the broker's protocol, which has 4,096 bytes. */
const MAX_DEVICE_BYTES = 255;

export const QUEUE_GROUP = 'qmeta';
export const LIST_SUBJECT = `${ROOT}.list`;

export function checkDevice(device: unknown): string {
  const isText = typeof device === 'string' && device !== '' && !/\p{Surrogate}/u.test(device);
  if (isText && Buffer.byteLength(device) <= MAX_DEVICE_BYTES) return device;
  throw argumentError(`A device's name must be text of 1 to ${MAX_DEVICE_BYTES} bytes`, device);
}

/** A device's name as one token of a subject. Different names give different tokens. */
export function escapeDevice(device: string): string {
  return device.replace(/[^\w-]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}

/** Gives `undefined` for anything that `escapeDevice` does not make. */
export function unescapeDevice(token: string): string | undefined {
  try {
    const device = checkDevice(decodeURIComponent(token));
    return escapeDevice(device) === token ? device : undefined;
  } catch {
    return undefined;
  }
}

export interface DeviceSubjects {
  readonly open: string;
  /** Below these two, each connection has one subject to the server and one to the client. */
  readonly up: string;
  readonly down: string;
}

export function subjectsOf(device: string): DeviceSubjects {
  const base = `${ROOT}.device.${escapeDevice(device)}`;
  return { open: `${base}.open`, up: `${base}.up`, down: `${base}.down` };
}

export function newSubjectBelow(parent: string): string {
  return `${parent}.${randomBytes(12).toString('base64url')}`;
}

/** Replies go to no other subjects, so that a stranger cannot make qmeta publish where the stranger may not. */
export function isSubjectBelow(parent: string, subject: string | undefined): subject is string {
  return subject?.startsWith(parent) === true && /^\.[\w-]{1,64}$/.test(subject.slice(parent.length));
}

export const PacketKind = { Data: 1, Mark: 2, End: 3, Reset: 4 } as const;
export type PacketKind = (typeof PacketKind)[keyof typeof PacketKind];

export interface Packet {
  readonly kind: PacketKind;
  /** How many bytes of the stream the sender had sent before this packet, and had received. */
  readonly sent: number;
  readonly received: number;
  readonly bytes: Uint8Array;
}

const COUNT_BYTES = 6;
export const HEADER_BYTES = 1 + 2 * COUNT_BYTES;

export function encodePacket(kind: PacketKind, sent: number, received: number, bytes?: Uint8Array): Uint8Array {
  const packet = Buffer.allocUnsafe(HEADER_BYTES + (bytes?.length ?? 0));
  packet[0] = kind;
  packet.writeUIntLE(sent, 1, COUNT_BYTES);
  packet.writeUIntLE(received, 1 + COUNT_BYTES, COUNT_BYTES);
  if (bytes !== undefined) packet.set(bytes, HEADER_BYTES);
  return packet;
}

export function decodePacket(payload: Uint8Array): Packet | undefined {
  const kind = payload[0] as PacketKind;
  if (payload.length < HEADER_BYTES || kind < PacketKind.Data || kind > PacketKind.Reset) return undefined;
  const packet = Buffer.from(payload.buffer, payload.byteOffset, payload.length);
  const [sent, received] = [packet.readUIntLE(1, COUNT_BYTES), packet.readUIntLE(1 + COUNT_BYTES, COUNT_BYTES)];
  return { kind, sent, received, bytes: packet.subarray(HEADER_BYTES) };
}

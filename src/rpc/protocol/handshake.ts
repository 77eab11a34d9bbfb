import { QMetaError } from '../../support/error.js';
import { describeValue, isPlainObject } from '../../support/values.js';
import { readValue, writeValue } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { t } from '../../types/t.js';
import { QVersionNumber } from '../../types/values/version-number.js';
import type { Channel } from './channel.js';
import type { Kind } from './messages.js';
import { encodeFrame, type Frame, protocolError } from './messages.js';

/** "QMTA" on the wire. It tells our first frame from HTTP and from TLS. */
const MAGIC = 0x41544d51;
const PROTOCOL_VERSION = 1;
export const HANDSHAKE_TIMEOUT_MS = 10_000;

const SEGMENTS = t.list(t.int);
const PEER_INFO = t.map(t.string, t.variant);

/** What the two ends of a connection tell each other about themselves. */
export type PeerInfo = Record<string, unknown>;

/** The client's Hello, and the server's Welcome. */
export interface Greeting {
  readonly service: string;
  /** In a Hello, the null version asks for the newest. */
  readonly version: QVersionNumber;
  readonly peerInfo: PeerInfo;
}

export function checkServiceName(name: unknown): string {
  if (typeof name === 'string' && name !== '') return name;
  throw new QMetaError('INVALID_ARGUMENT', `A service's name must be a non-empty string, not ${describeValue(name)}.`);
}

export function toVersion(given: unknown): QVersionNumber {
  const version = typeof given === 'string' && /^\d+(\.\d+)*$/.test(given) ? QVersionNumber.fromString(given) : given;
  const isWhole = version instanceof QVersionNumber && !version.isNull();
  if (isWhole && (version === given || version.segmentCount() === String(given).split('.').length)) return version;
  const message = `A version must be digits and dots such as '2.0.0', or a QVersionNumber, not ${describeValue(given)}.`;
  throw new QMetaError('INVALID_ARGUMENT', message);
}

export function encodeGreeting(kind: typeof Kind.Hello | typeof Kind.Welcome, greeting: Greeting): Frame {
  if (!isPlainObject(greeting.peerInfo)) {
    throw new QMetaError(
      'INVALID_ARGUMENT',
      `Peer info must be a plain object, not ${describeValue(greeting.peerInfo)}.`,
    );
  }
  return encodeFrame(kind, (writer) => {
    writer.uint32(MAGIC);
    writer.uint32(PROTOCOL_VERSION);
    writer.string(greeting.service);
    writeValue(writer, SEGMENTS, greeting.version.segments(), 'The version');
    writeValue(writer, PEER_INFO, greeting.peerInfo, 'Peer info');
  });
}

function readGreeting(reader: StreamReader): Greeting {
  if (reader.uint32() !== MAGIC) throw protocolError('The first frame is not a qmeta greeting.');
  const protocol = reader.uint32();
  if (protocol !== PROTOCOL_VERSION) {
    throw protocolError(`One side speaks protocol version ${protocol} and the other ${PROTOCOL_VERSION}.`);
  }
  const service = reader.string();
  const version = new QVersionNumber(readValue(reader, SEGMENTS));
  return { service, version, peerInfo: Object.fromEntries(readValue(reader, PEER_INFO)) };
}

/** Closes the channel unless the returned function is called in time. */
export function startDeadline(channel: Channel, awaited: string): () => void {
  const timer = setTimeout(() => {
    void channel.close(new QMetaError('TIMEOUT', `No ${awaited} arrived within ${HANDSHAKE_TIMEOUT_MS} ms.`));
  }, HANDSHAKE_TIMEOUT_MS);
  const stop = (): void => clearTimeout(timer);
  channel.onClose(stop);
  return stop;
}

/** Calls back before the next frame is read, so that its handlers can be in place. */
export function onGreeting(channel: Channel, kind: Kind, greeted: (greeting: Greeting) => void): void {
  const stopDeadline = startDeadline(channel, 'greeting');
  channel.on(kind, (reader) => {
    stopDeadline();
    channel.on(kind, undefined);
    greeted(readGreeting(reader));
  });
}

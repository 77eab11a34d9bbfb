import type { PeerInfo } from '../../remote/connection.js';
import { protocolError } from '../../remote/errors.js';
import { DEFAULT_LIMITS, LIMIT_RULES, type Limits } from '../../remote/options.js';
import { argumentError, QMetaError } from '../../support/error.js';
import { startTimer } from '../../support/timers.js';
import { isPlainObject } from '../../support/values.js';
import { CheckedCodec } from '../../types/stream/checked-codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { description, fieldOf } from '../../types/stream/type-description.js';
import { t } from '../../types/t.js';
import { QVersionNumber } from '../../types/values/version-number.js';
import type { FrameChannel } from './channel.js';
import { detach, encodeFrame, type Frame, type Kind } from './frame.js';

/** "QMTA" on the wire. */
const MAGIC = 0x41544d51;
const PROTOCOL_VERSION = 1;

const VARIANT_MAP = t.map(t.string, t.variant);
const VERSION = new CheckedCodec(t.list(t.int), 'The version');
const PEER_INFO = new CheckedCodec(VARIANT_MAP, 'Peer info');
const TERMS = new CheckedCodec(VARIANT_MAP, 'The greeting');

/** The limits that the peer must know in order to respect them. */
type StatedLimits = Pick<Limits, 'frameBytes' | 'calls' | 'references'>;

/** The client's Hello, and the server's Welcome. */
export interface Greeting {
  readonly service: string;
  /** In a Hello, the null version asks for the newest. */
  readonly version: QVersionNumber;
  readonly peerInfo: PeerInfo;
  readonly limits: StatedLimits;
  readonly token?: string | undefined;
}

export function encodeGreeting(kind: typeof Kind.Hello | typeof Kind.Welcome, greeting: Greeting): Frame {
  const { service, version, peerInfo, token } = greeting;
  if (!isPlainObject(peerInfo)) throw argumentError('Peer info must be a plain object', peerInfo);
  const { frameBytes, calls, references } = greeting.limits;
  const frame = encodeFrame(kind, (writer) => {
    writer.references = undefined;
    writer.uint32(MAGIC);
    writer.uint32(PROTOCOL_VERSION);
    writer.string(service);
    VERSION.write(writer, version.segments());
    PEER_INFO.write(writer, peerInfo);
    TERMS.write(writer, description({ frameBytes, calls, references, token }));
  });
  return detach(frame);
}

function readLimit(terms: object, name: keyof StatedLimits): number {
  const limit = fieldOf(terms, name, t.optional(t.double)) ?? DEFAULT_LIMITS[name];
  const [expected, passes] = LIMIT_RULES[name];
  if (passes(limit)) return limit;
  throw protocolError(`The greeting's ${name} must be ${expected}, not ${limit}.`);
}

function readGreeting(reader: StreamReader): Greeting {
  if (reader.uint32() !== MAGIC) throw protocolError('The first frame is not a qmeta greeting.');
  const protocol = reader.uint32();
  if (protocol !== PROTOCOL_VERSION) {
    throw protocolError(`One side speaks protocol version ${protocol} and the other ${PROTOCOL_VERSION}.`);
  }
  const service = reader.string();
  const version = new QVersionNumber(VERSION.read(reader));
  const peerInfo = Object.fromEntries(PEER_INFO.read(reader));
  const terms = Object.fromEntries(TERMS.read(reader));
  const limits = {
    frameBytes: readLimit(terms, 'frameBytes'),
    calls: readLimit(terms, 'calls'),
    references: readLimit(terms, 'references'),
  };
  return { service, version, peerInfo, limits, token: fieldOf(terms, 'token', t.optional(t.string)) };
}

/** Closes the channel unless the returned function is called in time. */
export function startHandshakeDeadline(channel: FrameChannel): () => void {
  const { handshakeMs } = channel.settings.limits;
  const timer = startTimer(() => {
    channel.abort(new QMetaError('TIMEOUT', `The handshake took more than ${handshakeMs} ms (limits.handshakeMs).`));
  }, handshakeMs);
  const stop = (): void => clearTimeout(timer);
  channel.onClose(stop);
  return stop;
}

/** Calls back before the next frame is read, so that the callback can install its handlers. */
export function onGreeting(channel: FrameChannel, kind: Kind, callback: (greeting: Greeting) => void): void {
  channel.on(kind, (reader) => {
    channel.on(kind, undefined);
    callback(readGreeting(reader));
  });
}

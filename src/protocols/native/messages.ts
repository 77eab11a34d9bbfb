// The kinds of frame in the wire protocol, and its errors. docs/protocol.md gives their fields.
import { fieldOfThrown, messageOf, QMetaError } from '../../support/error.js';
import { QT_FORMAT, type StreamFormat } from '../../types/stream/format.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { StreamWriter } from '../../types/stream/writer.js';

export const WIRE_FORMAT: StreamFormat = { ...QT_FORMAT, isLittleEndian: true };

export const LENGTH_BYTES = 4;

/** The request id of a message that wants no reply. */
export const ONE_WAY = 0;

export const Kind = {
  // The link
  Hello: 1,
  Welcome: 2,
  Close: 3,
  DefineType: 4,
  Ack: 5,
  Ping: 6,
  // Calls
  Call: 16,
  Result: 17,
  Error: 18,
  Cancel: 19,
  Done: 20,
  // Streams
  Stream: 32,
  Credit: 33,
  Item: 34,
  End: 35,
  // Objects
  Acquire: 48,
  Invoke: 49,
  Write: 50,
  Release: 51,
  DefineClass: 52,
  Object: 53,
  Grant: 54,
  Gone: 55,
  Step: 56,
  Value: 57,
  Emit: 58,
  NoValue: 59,
  Describe: 60,
} as const;

export type Kind = (typeof Kind)[keyof typeof Kind];

/** The next id after `last` that is not in use. Ids are positive in 32 signed bits. */
export function freeId(last: number, inUse: ReadonlyMap<number, unknown>): number {
  let id = last;
  do id = (id % 0x7fffffff) + 1;
  while (inUse.has(id));
  return id;
}

export function protocolError(problem: string, cause?: unknown): QMetaError {
  return new QMetaError('PROTOCOL_ERROR', `The qmeta protocol was broken. ${problem}`, { cause });
}

export function limitError(problem: string, limit: string): QMetaError {
  return new QMetaError('LIMIT_EXCEEDED', `${problem} (limits.${limit}).`);
}

/** Its own class, so that a signal can tell it from a value that cannot be sent. */
export class TooManyReferences extends QMetaError {
  constructor(limit: number, fix: string) {
    const { code, message } = limitError(`The peer can hold only ${limit} objects. ${fix}`, 'references');
    super(code, message);
  }
}

export function codeOf(error: unknown): string {
  const code = fieldOfThrown(error, 'code');
  return typeof code === 'string' ? code : 'REMOTE_ERROR';
}

/** Keeps an error's frame below the lowest frame limit, whatever went into it. */
const MAX_ERROR_TEXT = 8192;

export function writeError(writer: StreamWriter, error: unknown, exposesStack = false): void {
  const stack = fieldOfThrown(error, 'stack');
  const texts = [codeOf(error), messageOf(error), exposesStack && typeof stack === 'string' ? stack : ''];
  for (const text of texts) writer.string(text.slice(0, MAX_ERROR_TEXT));
}

export type PeerError = QMetaError & { remoteStack?: string };

export function readError(reader: StreamReader): PeerError {
  const error = new QMetaError(reader.string(), reader.string());
  const remoteStack = reader.string();
  return remoteStack === '' ? error : Object.assign(error, { remoteStack });
}

// The frames of the wire protocol. docs/protocol.md gives their fields.
import { messageOf, QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { QT_FORMAT, type StreamFormat } from '../../types/stream/format.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { StreamWriter } from '../../types/stream/writer.js';

export const WIRE_FORMAT: StreamFormat = { ...QT_FORMAT, isLittleEndian: true };

export const LENGTH_BYTES = 4;

/** The most that a frame may hold after its length. */
export const MAX_FRAME_BYTES = 16 * 1024 * 1024;

/** The request id of a message that wants no reply. */
export const ONE_WAY = 0;

export const Kind = {
  Hello: 1,
  Welcome: 2,
  Close: 3,
  DefineType: 4,
  Call: 5,
  Result: 6,
  Error: 7,
  Acquire: 8,
  Invoke: 9,
  Write: 10,
  Changes: 11,
  Emit: 12,
} as const;

export type Kind = (typeof Kind)[keyof typeof Kind];

/** An encoded frame. It is the same for every peer, so a change is encoded once for all its subscribers. */
export interface Frame {
  readonly bytes: Uint8Array;
  /** Types that the peer must be told about first. */
  readonly namedTypes: readonly QMetaType[];
}

export type WriteBody = (writer: StreamWriter) => void;

export function encodeFrame(kind: Kind, writeBody: WriteBody): Frame {
  const writer = new StreamWriter(WIRE_FORMAT, LENGTH_BYTES + MAX_FRAME_BYTES);
  writer.uint32(0);
  writer.integer(1, kind);
  writeBody(writer);
  const bytes = writer.bytes();
  writer.patchUint32(0, bytes.length - LENGTH_BYTES);
  return { bytes, namedTypes: writer.namedTypes };
}

export function protocolError(problem: string, cause?: unknown): QMetaError {
  return new QMetaError('PROTOCOL_ERROR', `The qmeta protocol was broken. ${problem}`, { cause });
}

/** Keeps an error's frame far below the limit, whatever went into its message. */
const MAX_ERROR_TEXT = 16_384;

/** Only the code and the message leave the process. */
export function writeError(writer: StreamWriter, error: unknown): void {
  const code: unknown = (error as { code?: unknown } | null | undefined)?.code;
  writer.string((typeof code === 'string' ? code : 'REMOTE_ERROR').slice(0, MAX_ERROR_TEXT));
  writer.string(messageOf(error).slice(0, MAX_ERROR_TEXT));
}

export function readError(reader: StreamReader): QMetaError {
  return new QMetaError(reader.string(), reader.string());
}

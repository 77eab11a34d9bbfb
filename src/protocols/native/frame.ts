// The frames of the native protocol: their kinds, encoding and framing. docs/protocol.md gives their fields.
import { codeOf } from '../../remote/errors.js';
import { MIN_FRAME_BYTES } from '../../remote/options.js';
import { fieldOfThrown, messageOf, QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { QT_FORMAT, type StreamFormat } from '../../types/stream/format.js';
import { StreamReader, type PeerContext } from '../../types/stream/reader.js';
import { memoryOf, StreamWriter, type Memory, type Reference } from '../../types/stream/writer.js';

export const WIRE_FORMAT: StreamFormat = { ...QT_FORMAT, isLittleEndian: true };

const LENGTH_BYTES = 4;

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

/**
 * An encoded frame. Only its ids and handles differ between peers, and they are filled in on sending, so a change
 * is encoded once for all its subscribers.
 */
export interface Frame {
  /** A pooled block. Queue a frame only after `detach`, or the frame would keep the whole block alive. */
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly length: number;
  /** Types that the peer must be told about first. */
  readonly namedTypes: readonly QMetaType[];
  readonly references: readonly Reference[];
}

function beginFrame(kind: Kind, maxBytes = MIN_FRAME_BYTES): StreamWriter {
  const writer = new StreamWriter(WIRE_FORMAT, maxBytes, []);
  writer.uint32(0);
  writer.integer(1, kind);
  return writer;
}

function endFrame(writer: StreamWriter): Frame {
  writer.patchUint32(0, writer.length - LENGTH_BYTES);
  writer.trim();
  writer.references ??= [];
  return writer as Frame;
}

export function encodeFrame(kind: Kind, writeBody: (writer: StreamWriter) => void, maxBytes?: number): Frame {
  const writer = beginFrame(kind, maxBytes);
  writeBody(writer);
  return endFrame(writer);
}

/** A frame that starts with an id. */
export function encodeWithId<Value>(
  kind: Kind,
  id: number,
  writeRest: (writer: StreamWriter, value: Value) => void,
  maxBytes?: number,
  value?: Value,
): Frame {
  const writer = beginFrame(kind, maxBytes);
  writer.uint32(id);
  writeRest(writer, value as Value);
  return endFrame(writer);
}

/** A frame of nothing but `quint32` fields. */
export function encodeWords(kind: Kind, ...words: number[]): Frame {
  return encodeFrame(kind, (writer) => words.forEach((word) => writer.uint32(word)));
}

/** A copy of the frame's bytes. */
export function bytesOf({ bytes, start, length }: Frame): Uint8Array {
  return bytes.slice(start, start + length);
}

/** The same frame, in memory of its own. */
export function detach(frame: Frame): Frame {
  const { length, namedTypes, references } = frame;
  return { bytes: bytesOf(frame), start: 0, length, namedTypes, references };
}

export function kindOf({ bytes, start }: Frame): number {
  return bytes[start + LENGTH_BYTES]!;
}

export function patchWord({ bytes, start }: Frame, at: number, word: number): void {
  for (let i = 0; i < 4; i++) bytes[start + at + i] = word >> (8 * i);
}

/** Changes the id that a frame starts with. Sending copies the bytes, so the id can be changed again for the next peer. */
export function withId(frame: Frame, id: number): Frame {
  patchWord(frame, LENGTH_BYTES + 1, id);
  return frame;
}

/** Keeps an error's frame below the lowest frame limit, however long the error's texts are. */
const MAX_ERROR_TEXT = 8192;

export function writeError(writer: StreamWriter, error: unknown, exposesStack = false): void {
  const stack = fieldOfThrown(error, 'stack');
  const texts = [codeOf(error), messageOf(error), exposesStack && typeof stack === 'string' ? stack : ''];
  for (const text of texts) writer.string(text.slice(0, MAX_ERROR_TEXT));
}

export function readError(reader: StreamReader): QMetaError {
  const error = new QMetaError(reader.string(), reader.string());
  const remoteStack = reader.string();
  return remoteStack === '' ? error : Object.assign(error, { remoteStack });
}

const SMALL_CHUNK_BYTES = 512;

function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole;
}

/** Splits a stream of chunks into frames. Chunks are joined only once a whole frame is there. */
export class FrameBuffer {
  private chunks: Uint8Array[] = [];
  /** Where the unread bytes of the first chunk start. */
  private start = 0;
  private size = 0;
  /** A cached view of the first chunk. */
  private memory: Memory | undefined = undefined;

  constructor(private readonly context: PeerContext) {}

  push(chunk: Uint8Array): void {
    // A frame that trickles in would otherwise cost an object for each byte.
    const last = this.chunks.at(-1);
    if (last !== undefined && last.length + chunk.length <= SMALL_CHUNK_BYTES) {
      this.chunks[this.chunks.length - 1] = concatenate([last, chunk]);
      this.memory = undefined;
    } else {
      this.chunks.push(chunk);
    }
    this.size += chunk.length;
  }

  /**
   * A reader of the next frame without its length, or `undefined` if the frame is incomplete.
   * @param maxBytes - The largest frame, its length included.
   */
  next(maxBytes: number, oversized: (bytes: number, limit: number) => Error): StreamReader | undefined {
    if (this.size < LENGTH_BYTES) return undefined;
    const size = LENGTH_BYTES + this.gather(LENGTH_BYTES).view.getUint32(this.start, true);
    if (size > maxBytes) throw oversized(size, maxBytes);
    if (this.size < size) return undefined;
    const memory = this.gather(size);
    const reader = new StreamReader(memory, this.start + LENGTH_BYTES, this.start + size, WIRE_FORMAT, this.context);
    this.size -= size;
    this.start += size;
    if (this.start === memory.bytes.length) {
      this.chunks.shift();
      this.start = 0;
      this.memory = undefined;
    }
    return reader;
  }

  /** The first chunk, joined with the later chunks if it has fewer than `size` bytes left. */
  private gather(size: number): Memory {
    if (this.chunks[0]!.length - this.start < size) {
      this.chunks[0] = this.chunks[0]!.subarray(this.start);
      this.chunks = [concatenate(this.chunks)];
      this.start = 0;
      this.memory = undefined;
    }
    return (this.memory ??= memoryOf(this.chunks[0]!));
  }
}

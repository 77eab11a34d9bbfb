import type { QMetaType } from '../../types/meta-type.js';
import { StreamWriter, type Reference } from '../../types/stream/writer.js';
import { MIN_FRAME_BYTES } from '../../remote/options.js';
import { LENGTH_BYTES, WIRE_FORMAT, type Kind } from './messages.js';

/**
 * An encoded frame. Only its ids and handles differ between peers, and they are filled in as it is sent, so a change
 * is encoded once for all its subscribers.
 */
export interface Frame {
  /** Shared with other frames. One that may have to wait is `kept`, or it would hold on to them all. */
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly length: number;
  /** Types that the peer must be told about first. */
  readonly namedTypes: readonly QMetaType[];
  readonly references: readonly Reference[];
}

export type WriteBody = (writer: StreamWriter) => void;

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

export function encodeFrame(kind: Kind, writeBody: WriteBody, maxBytes?: number): Frame {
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

/** A copy of just its bytes. */
export function bytesOf({ bytes, start, length }: Frame): Uint8Array {
  return bytes.slice(start, start + length);
}

/** The same frame, in memory of its own. */
export function kept(frame: Frame): Frame {
  const { length, namedTypes, references } = frame;
  return { bytes: bytesOf(frame), start: 0, length, namedTypes, references };
}

export function kindOf({ bytes, start }: Frame): number {
  return bytes[start + LENGTH_BYTES]!;
}

export function patchWord({ bytes, start }: Frame, at: number, word: number): void {
  for (let i = 0; i < 4; i++) bytes[start + at + i] = word >> (8 * i);
}

/** Changes the id that a frame starts with. Sending copies the bytes, so it can be changed again for the next peer. */
export function withId(frame: Frame, id: number): Frame {
  patchWord(frame, LENGTH_BYTES + 1, id);
  return frame;
}

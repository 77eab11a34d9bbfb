import { QMetaError } from '../../support/error.js';
import { MAX_NESTING } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';
import { NULL_SIZE, type StreamFormat } from './format.js';

/** A NaN that came out of a calculation may have its sign bit set. */
function canonical(value: number): number {
  return value === value ? value : NaN;
}

/** A QObject, and the place that is kept for its handle. */
export interface Reference {
  readonly at: number;
  readonly object: object;
}

/** Where a writer starts out. Making it costs more than writing a short message, so it can serve one after another. */
export interface Memory {
  readonly buffer: Uint8Array;
  readonly view: DataView;
}

export function memoryOf(size: number): Memory {
  const buffer = new Uint8Array(size);
  return { buffer, view: new DataView(buffer.buffer) };
}

/** Writes QDataStream's primitives. */
export class StreamWriter {
  /** The types that variants have named so far. A reader may need their definitions. */
  readonly namedTypes: QMetaType[] = [];
  /** Set by a connection. No other stream can refer to QObjects. */
  references: Reference[] | undefined;
  length = 0;
  private buffer: Uint8Array;
  private view: DataView;
  private depth = 0;

  constructor(
    public format: StreamFormat,
    private readonly maxBytes = Infinity,
    memory = memoryOf(64),
  ) {
    this.buffer = memory.buffer;
    this.view = memory.view;
  }

  /** A view of what has been written. */
  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** A signed or unsigned integer of 1, 2 or 4 bytes. */
  integer(size: 1 | 2 | 4, value: number): void {
    const at = this.reserve(size);
    if (size === 4) this.view.setUint32(at, value, this.format.isLittleEndian);
    else if (size === 2) this.view.setUint16(at, value, this.format.isLittleEndian);
    else this.view.setUint8(at, value);
  }

  uint32(value: number): void {
    this.integer(4, value);
  }

  /** Fills in a length that was not known when its place was written. */
  patchUint32(at: number, value: number): void {
    this.view.setUint32(at, value, this.format.isLittleEndian);
  }

  bool(value: boolean): void {
    this.integer(1, value ? 1 : 0);
  }

  int64(value: bigint): void {
    const at = this.reserve(8);
    this.view.setBigUint64(at, value, this.format.isLittleEndian);
  }

  double(value: number): void {
    const at = this.reserve(8);
    this.view.setFloat64(at, canonical(value), this.format.isLittleEndian);
  }

  /** A floating-point number at the stream's precision. */
  real(value: number): void {
    if (this.format.isSinglePrecision) this.float(value);
    else this.double(value);
  }

  float(value: number): void {
    const at = this.reserve(4);
    this.view.setFloat32(at, canonical(value), this.format.isLittleEndian);
  }

  /** A QString: its size in bytes, then UTF-16. */
  string(value: string | null): void {
    if (value === null) return this.uint32(NULL_SIZE);
    const { isLittleEndian } = this.format;
    this.uint32(value.length * 2);
    const at = this.reserve(value.length * 2);
    const { view } = this;
    for (let i = 0; i < value.length; i++) view.setUint16(at + i * 2, value.charCodeAt(i), isLittleEndian);
  }

  byteArray(value: Uint8Array | null): void {
    this.uint32(value?.length ?? NULL_SIZE);
    if (value !== null) this.raw(value);
  }

  raw(value: Uint8Array): void {
    const at = this.reserve(value.length);
    this.buffer.set(value, at);
  }

  /** Call around the contents of each container and structure. */
  enter(): void {
    if (++this.depth <= MAX_NESTING) return;
    throw new QMetaError('LIMIT_EXCEEDED', `The value is cyclic or nests more than ${MAX_NESTING} deep.`);
  }

  leave(): void {
    this.depth--;
  }

  /** Takes back all after the first `length` bytes, also from inside a container. */
  rewind(length: number): void {
    this.length = length;
    this.depth = 0;
  }

  /** Makes room for `size` bytes and returns where they go. It may replace `buffer` and `view`. */
  private reserve(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length <= this.buffer.length) return at;
    if (this.length > this.maxBytes) {
      throw new QMetaError('LIMIT_EXCEEDED', `The message is larger than the limit of ${this.maxBytes} bytes.`);
    }
    const grown = new Uint8Array(Math.min(this.maxBytes, Math.max(this.length, this.buffer.length * 2)));
    grown.set(this.buffer);
    this.buffer = grown;
    this.view = new DataView(grown.buffer);
    return at;
  }
}

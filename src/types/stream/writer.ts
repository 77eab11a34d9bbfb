import { QMetaError } from '../../support/error.js';
import { MAX_NESTING } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';
import { NULL_SIZE, type StreamFormat } from './format.js';

const POOL_BYTES = 32 * 1024;
const MAX_POOLED_BYTES = POOL_BYTES / 4;

/**
 * A new ArrayBuffer takes longer to allocate than a short message takes to write, so small streams share one. Each
 * range of it is handed out once, and its bytes never leave qmeta except as a copy.
 */
const pool = { memory: /* @__PURE__ */ memoryOf(new Uint8Array()), used: 0 };

/** A NaN that came out of a calculation may have its sign bit set. */
function canonical(value: number): number {
  return value === value ? value : NaN;
}

/** A QObject, and the offset that is reserved for its handle. */
export interface Reference {
  readonly at: number;
  readonly object: object;
}

const MIN_CAPACITY = 256;

/** Below this size the buffer grows fourfold, as reallocating costs more than the space that may be wasted. */
const FAST_GROWTH_BYTES = 128 * 1024;

/** Writes QDataStream's primitives into a growing buffer. */
export class StreamWriter {
  length = 0;
  /** `bytes` and `view` may be shared with other writers, and are replaced as this one grows. */
  bytes = pool.memory.bytes;
  view = pool.memory.view;
  /** Where this writer's range of `bytes` begins. */
  start = 0;
  private capacity = 0;
  /** The types that variants have named so far. A reader may need their definitions. */
  readonly namedTypes: QMetaType[] = [];
  depth = 0;

  /** @param references - Collects the QObjects that are written. Only a connection's stream can refer to them. */
  constructor(
    public format: StreamFormat,
    private readonly maxBytes = Infinity,
    public references?: Reference[],
  ) {}

  /** A copy, with an ArrayBuffer of its own. */
  slice(from = 0): Uint8Array {
    return this.bytes.slice(this.start + from, this.start + this.length);
  }

  /** Returns this writer's unused capacity to the pool, if its range is the last one. */
  trim(): void {
    if (this.bytes === pool.memory.bytes && this.start + this.capacity === pool.used)
      pool.used = this.start + (this.capacity = this.length);
  }

  /** A signed or unsigned integer of 1, 2 or 4 bytes. */
  integer(size: 1 | 2 | 4, value: number): void {
    if (size === 4) return this.uint32(value);
    const at = this.reserve(size);
    if (size === 2) this.view.setUint16(at, value, this.format.isLittleEndian);
    else this.view.setUint8(at, value);
  }

  uint32(value: number): void {
    const at = this.reserve(4);
    this.view.setUint32(at, value, this.format.isLittleEndian);
  }

  /** Fills in a length that was not known when its placeholder was written. */
  patchUint32(at: number, value: number): void {
    this.view.setUint32(this.start + at, value, this.format.isLittleEndian);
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
    const { length } = value;
    const at = this.reserve(4 + length * 2) + 4;
    const { view } = this;
    view.setUint32(at - 4, length * 2, isLittleEndian);
    for (let i = 0; i < length; i++) view.setUint16(at + i * 2, value.charCodeAt(i), isLittleEndian);
  }

  byteArray(value: Uint8Array | null): void {
    this.uint32(value?.length ?? NULL_SIZE);
    if (value !== null) this.raw(value);
  }

  raw(value: Uint8Array): void {
    const at = this.reserve(value.length);
    this.bytes.set(value, at);
  }

  /** Call around the contents of each container and structure. */
  enter(): void {
    if (++this.depth <= MAX_NESTING) return;
    throw new QMetaError('LIMIT_EXCEEDED', `The value is cyclic or nests more than ${MAX_NESTING} deep.`);
  }

  leave(): void {
    this.depth--;
  }

  /** Discards everything after the first `length` bytes, also from inside a container. */
  rewind(length: number): void {
    this.length = length;
    this.depth = 0;
  }

  /** Makes room for `size` bytes and returns where they go. It may replace `bytes` and `view`. */
  private reserve(size: number): number {
    if (this.length + size > this.capacity) this.grow(this.length + size);
    return this.start + (this.length += size) - size;
  }

  private grow(needed: number): void {
    if (needed > this.maxBytes) {
      throw new QMetaError('LIMIT_EXCEEDED', `The message is larger than the limit of ${this.maxBytes} bytes.`);
    }
    const factor = this.capacity < FAST_GROWTH_BYTES ? 4 : 2;
    const capacity = Math.min(this.maxBytes, Math.max(needed, this.capacity * factor, MIN_CAPACITY));
    const isPooled = capacity <= MAX_POOLED_BYTES;
    if (isPooled && pool.used + capacity > pool.memory.bytes.length) {
      pool.memory = memoryOf(new Uint8Array(POOL_BYTES));
      pool.used = 0;
    }
    const { bytes, view } = isPooled ? pool.memory : memoryOf(new Uint8Array(capacity));
    const start = isPooled ? (pool.used += capacity) - capacity : 0;
    copyBytes(this.bytes, this.start, this.length, bytes, start);
    this.bytes = bytes;
    this.view = view;
    this.start = start;
    this.capacity = capacity;
  }
}

export interface Memory {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

/** Up to this size, a loop is faster than creating the view that `set` needs. */
const MAX_LOOP_BYTES = 48;

export function memoryOf(bytes: Uint8Array): Memory {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

export function copyBytes(from: Uint8Array, start: number, length: number, to: Uint8Array, at: number): void {
  if (length > MAX_LOOP_BYTES) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i]!;
}

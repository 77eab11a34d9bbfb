import { QMetaError } from '../../support/error.js';
import { MAX_NESTING } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';

/** Writes QDataStream's primitives: Qt 6.0 format, little-endian, double precision. */
export class StreamWriter {
  /** The types that variants have named so far. A reader may need their definitions. */
  readonly namedTypes: QMetaType[] = [];
  private buffer = new Uint8Array(64);
  private view = new DataView(this.buffer.buffer);
  private length = 0;
  private depth = 0;

  constructor(private readonly maxBytes = Infinity) {}

  /** A view of what has been written. */
  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** A signed or unsigned integer of 1, 2 or 4 bytes. */
  integer(size: 1 | 2 | 4, value: number): void {
    const at = this.reserve(size);
    if (size === 4) this.view.setUint32(at, value, true);
    else if (size === 2) this.view.setUint16(at, value, true);
    else this.view.setUint8(at, value);
  }

  uint32(value: number): void {
    this.integer(4, value);
  }

  /** Fills in a length that was not known when its place was written. */
  patchUint32(at: number, value: number): void {
    this.view.setUint32(at, value, true);
  }

  bool(value: boolean): void {
    this.integer(1, value ? 1 : 0);
  }

  int64(value: bigint): void {
    const at = this.reserve(8);
    this.view.setBigUint64(at, value, true);
  }

  double(value: number): void {
    const at = this.reserve(8);
    this.view.setFloat64(at, value, true);
  }

  /** A QString: its size in bytes, then UTF-16. */
  string(value: string): void {
    this.uint32(value.length * 2);
    const at = this.reserve(value.length * 2);
    for (let i = 0; i < value.length; i++) this.view.setUint16(at + i * 2, value.charCodeAt(i), true);
  }

  byteArray(value: Uint8Array): void {
    this.uint32(value.length);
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

import { allocate, checkSize, MAX_BYTE_SIZE } from './shared/limits.js';

const NO_BYTES = /* @__PURE__ */ new Uint8Array();
const MIN_CAPACITY = 16;

/**
 * The copy-on-write memory of one QByteArray. Without reference counts it cannot tell when a copy is gone, so it
 * records how many bytes it has ever shared, and reallocates before writing to any of them. The spare capacity after
 * the shared bytes is never shared, which keeps appending cheap between copies.
 */
export class ByteStore {
  /** The content, then the spare capacity. */
  private memory: Uint8Array;
  /** How many bytes at the start of `memory` are shared with copies or views. */
  private sharedSize: number;
  /** Caches the result of `bytes()`, as making a subarray costs more than a short search. */
  private content: Uint8Array | undefined;
  size: number;
  isNull: boolean;

  /** Uses the bytes without copying them. */
  constructor(bytes: Uint8Array | null, isShared = false) {
    this.memory = bytes ?? NO_BYTES;
    this.size = this.memory.length;
    this.sharedSize = isShared ? this.size : 0;
    this.isNull = bytes === null;
  }

  capacity(): number {
    return this.memory.length;
  }

  byteAt(index: number): number {
    return this.memory[index]!;
  }

  bytes(): Uint8Array {
    if (this.content?.length !== this.size) this.content = this.memory.subarray(0, this.size);
    return this.content;
  }

  /** Returns the bytes and marks them as shared, so that this store never changes them. */
  share(): Uint8Array {
    this.sharedSize = Math.max(this.sharedSize, this.size);
    return this.bytes();
  }

  /** Copies the content to unshared memory of exactly `capacity` bytes. */
  reallocate(where: string, capacity: number): void {
    const memory = allocate(where, capacity);
    memory.set(this.bytes());
    [this.memory, this.content, this.sharedSize] = [memory, undefined, 0];
  }

  /** Makes the bytes from `start` up to `size` unshared and writable, and sets the size to `size`. */
  prepare(where: string, start: number, size: number): Uint8Array {
    if (size > this.memory.length) {
      checkSize(where, size, MAX_BYTE_SIZE);
      this.reallocate(where, Math.min(MAX_BYTE_SIZE, Math.max(size, this.size * 2, MIN_CAPACITY)));
    } else if (start < this.sharedSize && start < size) {
      this.reallocate(where, this.memory.length);
    }
    this.size = size;
    this.isNull = false;
    return this.memory;
  }

  /** Puts `added` in place of `count` bytes. `added` may overlap this store's memory. */
  splice(where: string, at: number, count: number, added: Uint8Array): void {
    const [end, oldSize] = [Math.min(at + count, this.size), this.size];
    if (added.length === 0 && at === 0 && end < oldSize) return this.dropFront(end);
    const moves = end < oldSize && at + added.length !== end;
    const source = moves && added.buffer === this.memory.buffer ? new Uint8Array(added) : added;
    const memory = this.prepare(where, at, oldSize - (end - at) + source.length);
    if (moves) memory.copyWithin(at + source.length, end, oldSize);
    if (source.length > 0) memory.set(source, at);
  }

  /** Drops leading bytes without copying, so that an array can serve as a queue. */
  private dropFront(count: number): void {
    [this.memory, this.content] = [this.memory.subarray(count), undefined];
    this.size -= count;
    this.sharedSize = Math.max(0, this.sharedSize - count);
  }
}

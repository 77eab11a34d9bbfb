import { LENGTH_BYTES } from './messages.js';

const SMALL_CHUNK_BYTES = 512;

function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole;
}

/** Cuts a stream of chunks into frames. Chunks are joined only once a whole frame is there. */
export class FrameBuffer {
  private chunks: Uint8Array[] = [];
  /** Where the unread bytes of the first chunk start. */
  private start = 0;
  private size = 0;

  push(chunk: Uint8Array): void {
    // A frame that trickles in would otherwise cost an object for each byte.
    const last = this.chunks.at(-1);
    if (last !== undefined && last.length + chunk.length <= SMALL_CHUNK_BYTES) {
      this.chunks[this.chunks.length - 1] = concatenate([last, chunk]);
    } else {
      this.chunks.push(chunk);
    }
    this.size += chunk.length;
  }

  /**
   * The next frame without its length, or `undefined` if it has not all arrived.
   * @param maxBytes - The largest frame, its length included.
   */
  next(maxBytes: number, oversized: (bytes: number, limit: number) => Error): Uint8Array | undefined {
    if (!this.gather(LENGTH_BYTES)) return undefined;
    const head = this.chunks[0]!;
    const at = this.start;
    const length = (head[at]! | (head[at + 1]! << 8) | (head[at + 2]! << 16) | (head[at + 3]! << 24)) >>> 0;
    const end = LENGTH_BYTES + length;
    if (end > maxBytes) throw oversized(end, maxBytes);
    if (!this.gather(end)) return undefined;
    const first = this.chunks[0]!;
    // Not `subarray`, which on one of Node's Buffers takes several times as long.
    const frame = new Uint8Array(first.buffer, first.byteOffset + this.start + LENGTH_BYTES, length);
    this.size -= end;
    this.start += end;
    if (this.start === first.length) {
      this.chunks.shift();
      this.start = 0;
    }
    return frame;
  }

  /** Makes the first chunk at least this long, if enough has arrived. */
  private gather(size: number): boolean {
    if (this.size < size) return false;
    if (this.chunks[0]!.length - this.start >= size) return true;
    this.chunks[0] = this.chunks[0]!.subarray(this.start);
    this.chunks = [concatenate(this.chunks)];
    this.start = 0;
    return true;
  }
}

import { QMetaError } from '../../support/error.js';
import { LENGTH_BYTES, MAX_FRAME_BYTES } from './messages.js';

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0]!;
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole;
}

/** Cuts a stream of chunks into frames. Chunks are joined only once a whole frame is there. */
export class FrameBuffer {
  private chunks: Uint8Array[] = [];
  private size = 0;

  push(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
  }

  /** The next frame without its length, or `undefined` if it has not all arrived. */
  next(): Uint8Array | undefined {
    if (!this.gather(LENGTH_BYTES)) return undefined;
    const [head] = this.chunks as [Uint8Array];
    const length = (head[0]! | (head[1]! << 8) | (head[2]! << 16) | (head[3]! << 24)) >>> 0;
    if (length > MAX_FRAME_BYTES) {
      throw new QMetaError('LIMIT_EXCEEDED', `A frame of ${length} bytes is over the limit of ${MAX_FRAME_BYTES}.`);
    }
    const end = LENGTH_BYTES + length;
    if (!this.gather(end)) return undefined;
    const [first] = this.chunks as [Uint8Array];
    if (first.length === end) this.chunks.shift();
    else this.chunks[0] = first.subarray(end);
    this.size -= end;
    return first.subarray(LENGTH_BYTES, end);
  }

  /** Makes the first chunk at least this long, if enough has arrived. */
  private gather(size: number): boolean {
    if (this.size < size) return false;
    if (this.chunks[0]!.length < size) this.chunks = [concatenate(this.chunks)];
    return true;
  }
}

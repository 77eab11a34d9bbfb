import { memoryOf, type Memory } from '../../types/stream/memory.js';
import { StreamReader, type PeerContext } from '../../types/stream/reader.js';
import { LENGTH_BYTES, WIRE_FORMAT } from './messages.js';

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
  /** That of the first chunk, once it has been looked at. */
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
   * A reader of the next frame without its length, or `undefined` if it has not all arrived.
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

  /** The first chunk, joined to the others if it has fewer bytes left than this. */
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

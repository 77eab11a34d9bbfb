// Where streams keep their bytes. A new ArrayBuffer takes longer to make than a short message takes to write, so small
// streams share one. Its bytes are handed out once, and never leave qmeta except as a copy.

export interface Memory {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

const POOL_BYTES = 32 * 1024;
const MAX_SHARE_BYTES = POOL_BYTES / 4;

/** Up to here, a loop is quicker than making the view that `set` needs. */
const MAX_LOOP_BYTES = 48;

export function memoryOf(bytes: Uint8Array): Memory {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

export function copyBytes(from: Uint8Array, start: number, length: number, to: Uint8Array, at: number): void {
  if (length > MAX_LOOP_BYTES) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i]!;
}

const pool = { memory: /* @__PURE__ */ memoryOf(new Uint8Array()), used: 0 };

/** A run of bytes that can grow. */
export class Region {
  length = 0;
  /** Both may be shared with other regions, and are replaced as this one grows. */
  bytes = pool.memory.bytes;
  view = pool.memory.view;
  start = 0;
  protected capacity = 0;

  /** A copy, with an ArrayBuffer of its own. */
  slice(from = 0): Uint8Array {
    return this.bytes.slice(this.start + from, this.start + this.length);
  }

  /** Lets the next region have the room that this one has not used. */
  trim(): void {
    if (this.bytes === pool.memory.bytes && this.start + this.capacity === pool.used)
      pool.used = this.start + (this.capacity = this.length);
  }

  protected moveTo(capacity: number): void {
    const isShared = capacity <= MAX_SHARE_BYTES;
    if (isShared && pool.used + capacity > pool.memory.bytes.length) {
      pool.memory = memoryOf(new Uint8Array(POOL_BYTES));
      pool.used = 0;
    }
    const { bytes, view } = isShared ? pool.memory : memoryOf(new Uint8Array(capacity));
    const start = isShared ? (pool.used += capacity) - capacity : 0;
    copyBytes(this.bytes, this.start, this.length, bytes, start);
    this.bytes = bytes;
    this.view = view;
    this.start = start;
    this.capacity = capacity;
  }
}

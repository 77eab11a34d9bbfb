import { QMetaError } from '../../support/error.js';
import { MAX_NESTING } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';
import type { PeerTypes } from '../registry.js';
import { NULL_SIZE, Version, type StreamFormat } from './format.js';
import { copyBytes, memoryOf, type Memory } from './writer.js';

/** A structure can take no bytes at all, so the size of the input does not bound how many it holds. */
const MAX_STRUCTURES = 2 ** 21;

/** V8 makes a much longer empty array a dictionary. */
const MAX_RESERVED_ITEMS = 2 ** 24;

/** From Qt 6.7 on, this size means that a 64-bit size follows. */
const EXTENDED_SIZE = 0xfffffffe;

export function corruptData(problem: string): QMetaError {
  return new QMetaError('CORRUPT_DATA', `The data is damaged: ${problem}.`);
}

function pastEnd(problem: string, remaining: number): QMetaError {
  return new QMetaError('READ_PAST_END', `The data is cut short: ${problem}, but ${remaining} bytes are left.`);
}

/** From this many code units on, a TextDecoder is faster. */
const LONG_TEXT = 64;

/** Code units per call of `String.fromCharCode`, which takes them on the stack. */
const CHUNK_UNITS = 4096;

/** A reusable array of each short length. */
const shortArrays: number[][] = [];

const decoders: InstanceType<typeof TextDecoder>[] = [];

function fromUnits(view: DataView, at: number, count: number, isLittleEndian: boolean): string {
  const units = count < LONG_TEXT ? (shortArrays[count] ??= new Array<number>(count)) : new Array<number>(count);
  for (let i = 0; i < count; i++) units[i] = view.getUint16(at + i * 2, isLittleEndian);
  return String.fromCharCode.apply(null, units);
}

/** Lone surrogates and a byte order mark are kept. */
function readUtf16(view: DataView, at: number, count: number, isLittleEndian: boolean): string {
  if (count < LONG_TEXT) return fromUnits(view, at, count, isLittleEndian);
  try {
    const label = isLittleEndian ? 'utf-16le' : 'utf-16be';
    const decoder = (decoders[Number(isLittleEndian)] ??= new TextDecoder(label, { fatal: true, ignoreBOM: true }));
    return decoder.decode(new Uint8Array(view.buffer, view.byteOffset + at, count * 2));
  } catch {
    decoders.length = 0; // a decoder that has thrown may keep half a surrogate pair
    let text = '';
    for (let done = 0; done < count; done += CHUNK_UNITS)
      text += fromUnits(view, at + done * 2, Math.min(CHUNK_UNITS, count - done), isLittleEndian);
    return text;
  }
}

/** What the bytes from a connection can refer to. */
export interface PeerContext {
  readonly types: PeerTypes;
  objectWithHandle(handle: number): object;
}

/** Reads what `StreamWriter` writes. A size is checked against what is left before anything is allocated. */
export class StreamReader {
  position: number;
  /** Whether codecs return a QVariant's stored form (see variant/typed-value.ts) instead of native values. */
  isExact = false;
  /** A cache of the user types that variants have named so far, as resolving a name is slow. */
  namedTypes: Map<string, QMetaType> | undefined;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private depth = 0;
  private structures = 0;
  private reservedItems = 0;

  constructor(
    { bytes, view }: Memory,
    private readonly start: number,
    private readonly end: number,
    public format: StreamFormat,
    readonly peer?: PeerContext,
  ) {
    this.bytes = bytes;
    this.view = view;
    this.position = start;
  }

  static of(bytes: Uint8Array, format: StreamFormat): StreamReader {
    return new StreamReader(memoryOf(bytes), 0, bytes.length, format);
  }

  get remaining(): number {
    return this.end - this.position;
  }

  unsigned(size: 1 | 2 | 4): number {
    if (size === 4) return this.uint32();
    const at = this.take(size);
    return size === 2 ? this.view.getUint16(at, this.format.isLittleEndian) : this.view.getUint8(at);
  }

  signed(size: 1 | 2 | 4): number {
    const unusedBits = 32 - size * 8;
    return (this.unsigned(size) << unusedBits) >> unusedBits;
  }

  uint32(): number {
    return this.view.getUint32(this.take(4), this.format.isLittleEndian);
  }

  int32(): number {
    return this.view.getInt32(this.take(4), this.format.isLittleEndian);
  }

  bool(): boolean {
    return this.unsigned(1) !== 0;
  }

  int64(): bigint {
    return this.view.getBigInt64(this.take(8), this.format.isLittleEndian);
  }

  uint64(): bigint {
    return this.view.getBigUint64(this.take(8), this.format.isLittleEndian);
  }

  float(): number {
    return this.view.getFloat32(this.take(4), this.format.isLittleEndian);
  }

  double(): number {
    return this.view.getFloat64(this.take(8), this.format.isLittleEndian);
  }

  /** A floating-point number at the stream's precision. */
  real(): number {
    return this.format.isSinglePrecision ? this.float() : this.double();
  }

  string(): string {
    return this.nullableString() ?? '';
  }

  nullableString(): string | null {
    const size = this.size();
    if (size === null) return null;
    if (size % 2 !== 0) throw corruptData(`a QString has an odd size of ${size} bytes`);
    return readUtf16(this.view, this.take(size), size >>> 1, this.format.isLittleEndian);
  }

  byteArray(): Uint8Array {
    return this.raw(this.size() ?? 0);
  }

  nullableByteArray(): Uint8Array | null {
    const size = this.size();
    return size === null ? null : this.raw(size);
  }

  /** A copy of the next bytes. */
  raw(size: number): Uint8Array {
    const at = this.take(size);
    return new Uint8Array(this.bytes.subarray(at, this.position));
  }

  fill(target: Uint8Array): Uint8Array {
    copyBytes(this.bytes, this.take(target.length), target.length, target, 0);
    return target;
  }

  /** The number of items in a container. */
  count(itemsMayBeEmpty = false): number {
    const count = this.size() ?? NULL_SIZE;
    return itemsMayBeEmpty && count <= MAX_STRUCTURES ? count : this.checkCount(count);
  }

  checkCount(count: number): number {
    if (count <= this.remaining) return count;
    throw pastEnd(`a container claims ${count} items`, this.remaining);
  }

  /** How many of `count` items to preallocate. Counts are untrusted, so the total stays within the input's size. */
  preallocationFor(count: number): number {
    const room = Math.min(count, this.end - this.start - this.reservedItems, MAX_RESERVED_ITEMS);
    this.reservedItems += room;
    return room;
  }

  /** Call around the contents of each container and structure. */
  enter(isStructure = false): void {
    if (++this.depth > MAX_NESTING)
      throw new QMetaError('LIMIT_EXCEEDED', `The data nests more than ${MAX_NESTING} deep.`);
    if (isStructure && ++this.structures > MAX_STRUCTURES + (this.position - this.start) / 4) {
      throw new QMetaError(
        'LIMIT_EXCEEDED',
        `The data holds over ${MAX_STRUCTURES} structures that are next to empty.`,
      );
    }
  }

  leave(): void {
    this.depth--;
  }

  /** Steps over bytes, and returns where they start. */
  take(size: number): number {
    if (size > this.remaining) throw pastEnd(`${size} bytes are needed`, this.remaining);
    return (this.position += size) - size;
  }

  private size(): number | null {
    const size = this.uint32();
    if (size < EXTENDED_SIZE) return size;
    if (size === NULL_SIZE) return null;
    return this.format.version < Version.Qt_6_7 ? size : Number(this.uint64());
  }
}

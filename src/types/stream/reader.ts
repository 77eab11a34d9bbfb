import { QMetaError } from '../../support/error.js';
import { MAX_NESTING } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';

/** A structure can take no bytes at all, so the size of the input does not bound how many it holds. */
export const MAX_STRUCTURES = 2 ** 21;

/** The size that stands for a null QString or QByteArray. */
const NULL_SIZE = 0xffffffff;

/** Code units per call of `String.fromCharCode`, which takes them on the stack. */
const TEXT_CHUNK = 4096;

export function corruptData(problem: string): QMetaError {
  return new QMetaError('CORRUPT_DATA', `The data is damaged: ${problem}.`);
}

/** Reads what `StreamWriter` writes. A size is checked against what is left before anything is allocated. */
export class StreamReader {
  private readonly view: DataView;
  private position = 0;
  private depth = 0;
  private structures = 0;

  /** @param peerTypes - What the writer has said that its type names mean. */
  constructor(
    private readonly bytes: Uint8Array,
    readonly peerTypes?: ReadonlyMap<string, QMetaType>,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  unsigned(size: 1 | 2 | 4): number {
    const at = this.take(size);
    if (size === 4) return this.view.getUint32(at, true);
    return size === 2 ? this.view.getUint16(at, true) : this.view.getUint8(at);
  }

  signed(size: 1 | 2 | 4): number {
    const unusedBits = 32 - size * 8;
    return (this.unsigned(size) << unusedBits) >> unusedBits;
  }

  uint32(): number {
    return this.unsigned(4);
  }

  bool(): boolean {
    return this.unsigned(1) !== 0;
  }

  int64(): bigint {
    return this.view.getBigInt64(this.take(8), true);
  }

  uint64(): bigint {
    return this.view.getBigUint64(this.take(8), true);
  }

  double(): number {
    return this.view.getFloat64(this.take(8), true);
  }

  /** Unit by unit, because a TextDecoder would replace lone surrogates. */
  string(): string {
    const size = this.size();
    if (size % 2 !== 0) throw corruptData(`a QString has an odd size of ${size} bytes`);
    let text = '';
    for (let at = this.take(size); at < this.position;) {
      const units: number[] = [];
      for (; at < this.position && units.length < TEXT_CHUNK; at += 2) units.push(this.view.getUint16(at, true));
      text += String.fromCharCode(...units);
    }
    return text;
  }

  byteArray(): Uint8Array {
    const at = this.take(this.size());
    return new Uint8Array(this.bytes.subarray(at, this.position));
  }

  /** The number of items in a container. */
  count(itemsMayBeEmpty = false): number {
    const count = this.uint32();
    if (count <= this.remaining || (itemsMayBeEmpty && count <= MAX_STRUCTURES)) return count;
    throw corruptData(`a container claims ${count} items, but ${this.remaining} bytes are left`);
  }

  /** Call around the contents of each container and structure. */
  enter(isStructure = false): void {
    if (++this.depth > MAX_NESTING)
      throw new QMetaError('LIMIT_EXCEEDED', `The data nests more than ${MAX_NESTING} deep.`);
    if (isStructure && ++this.structures > MAX_STRUCTURES) {
      throw new QMetaError('LIMIT_EXCEEDED', `The data holds more than ${MAX_STRUCTURES} structures.`);
    }
  }

  leave(): void {
    this.depth--;
  }

  private size(): number {
    const size = this.uint32();
    return size === NULL_SIZE ? 0 : size;
  }

  private take(size: number): number {
    if (size > this.remaining) throw corruptData(`${size} bytes are needed, but ${this.remaining} are left`);
    return (this.position += size) - size;
  }
}

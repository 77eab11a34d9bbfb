import { QMetaError } from '../../support/error.js';
import { describeValue, isObject } from '../../support/values.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checked, checkedBytes, declareValue, fromText, Value } from './value.js';

/** A row of bits. Unlike the other value classes, it can be changed in place. */
export class QBitArray extends Value {
  static {
    declareValue(this, 'QBitArray', {
      traits: traits(24),
      from: fromText((text) => (/^[01]*$/.test(text) ? new QBitArray([...text].map((bit) => bit === '1')) : undefined)),
      copy: (bits) => QBitArray.fromBits(bits.bytes, bits.length),
    });
  }

  private length = 0;
  /** Bit 0 is the lowest of the first byte. Bits past the end are clear. */
  private bytes: Uint8Array = new Uint8Array();

  constructor(size?: number, value?: boolean);
  constructor(bits: Iterable<boolean>);
  constructor(given: number | Iterable<boolean> = 0, value = false) {
    super();
    const bits = isObject(given) && Symbol.iterator in given ? [...given] : undefined;
    this.resize(bits?.length ?? (given as number));
    if (value !== false) this.fill(value);
    bits?.forEach((bit, i) => this.setBit(i, bit));
  }

  static fromBits(bytes: Uint8Array, size: number): QBitArray {
    const array = new QBitArray();
    array.bytes = checkedBytes(bytes, "A QBitArray's bytes");
    if (checked(scalars.uint, size, "A QBitArray's size") > array.bytes.length * 8) {
      throw new QMetaError('OUT_OF_RANGE', `${size} bits do not fit in the ${array.bytes.length * 8} that are given.`);
    }
    array.resize(size);
    return array;
  }

  /** A copy of the bytes. */
  bits(): Uint8Array {
    return this.bytes.slice();
  }

  size(): number {
    return this.length;
  }

  isEmpty(): boolean {
    return this.length === 0;
  }

  /** How many bits have this value; without one, the size. */
  count(on?: boolean): number {
    let count = 0;
    for (const bit of this) if (on === undefined || bit === on) count++;
    return count;
  }

  testBit(index: number): boolean {
    if (Number.isInteger(index) && index >= 0 && index < this.length) {
      return (this.bytes[index >>> 3]! & (1 << (index & 7))) !== 0;
    }
    throw new QMetaError('OUT_OF_RANGE', `A QBitArray of size ${this.length} has no bit ${describeValue(index)}.`);
  }

  setBit(index: number, value = true): void {
    if (this.testBit(index) !== checked(scalars.bool, value, 'A bit')) this.toggleBit(index);
  }

  clearBit(index: number): void {
    this.setBit(index, false);
  }

  /** @returns What the bit was. */
  toggleBit(index: number): boolean {
    const previous = this.testBit(index);
    this.bytes[index >>> 3]! ^= 1 << (index & 7);
    return previous;
  }

  fill(value: boolean): void {
    this.bytes.fill(checked(scalars.bool, value, 'A bit') ? 0xff : 0);
    this.resize(this.length);
  }

  /** New bits are clear. */
  resize(size: number): void {
    this.length = checked(scalars.uint, size, "A QBitArray's size");
    const bytes = new Uint8Array(Math.ceil(this.length / 8));
    bytes.set(this.bytes.subarray(0, bytes.length));
    if (this.length % 8 !== 0) bytes[bytes.length - 1]! &= (1 << (this.length % 8)) - 1;
    this.bytes = bytes;
  }

  *[Symbol.iterator](): Iterator<boolean> {
    for (let i = 0; i < this.length; i++) yield this.testBit(i);
  }

  /** Zeros and ones, bit 0 first. */
  override toString(): string {
    return Array.from(this, Number).join('');
  }

  toJSON(): string {
    return this.toString();
  }
}

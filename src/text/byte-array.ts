import { BASE64_OPTIONS, decodeBase64, encodeBase64 } from './base64.js';
import { ByteStore } from './byte-store.js';
import { formatNumber, type RealFormat } from './format/number.js';
import { decodeHex, encodeHex } from './hex.js';
import { toLatin1 } from './latin1.js';
import { decodePercent, encodePercent } from './percent.js';
import { isNullText, UNITS } from './protocol.js';
import { brandText } from './shared/brand.js';
import { asciiLower, asciiUpper, BYTES } from './shared/byte-alphabet.js';
import { ByteSequence } from './shared/byte-sequence.js';
import { absent, integer, wrongType } from './shared/checks.js';
import {
  byteArgument,
  bytesArgument,
  leadingBytes,
  numbersArgument,
  unitsIn,
  type ByteLike,
  type BytesLike,
} from './shared/inputs.js';
import { checkSize, MAX_BYTE_SIZE } from './shared/limits.js';
import { insertion, justified, partsAround, repeated, replaced, simplified } from './shared/reshape.js';
import { matchRanges } from './shared/search.js';

const APPEND = 'QByteArray.append()';

function filled(where: string, count: unknown, byte: unknown): Uint8Array {
  return BYTES.repeat(where, BYTES.one(where, 'the fill', byte), Math.max(0, integer(where, 'the count', count)));
}

/** The arguments of `append` and similar methods: a byte, a count and a byte, or data and how much of it. */
function addition(where: string, first: unknown, second: unknown): Uint8Array {
  if (second === undefined) return BYTES.from(where, 'the data', first);
  return typeof first === 'number' ? filled(where, first, second) : leadingBytes(where, first, second);
}

function storeOf(where: string, source: unknown, size?: unknown): ByteStore {
  if (typeof source === 'number') return new ByteStore(filled(where, source, size));
  const data = Array.isArray(source) ? Uint8Array.from(numbersArgument(where, source, -128, 255)) : source;
  const isShared = data instanceof QByteArray;
  const bytes = leadingBytes(where, data, size, isShared);
  if (isNullText(data)) return new ByteStore(null);
  return new ByteStore(isShared || typeof data === 'string' ? bytes : bytes.slice(), isShared);
}

/** Bytes that can be changed in place. A copy shares them until either side writes. */
export class QByteArray extends ByteSequence {
  static readonly Base64Encoding = 0;
  static readonly Base64UrlEncoding = BASE64_OPTIONS.url;
  static readonly KeepTrailingEquals = 0;
  static readonly OmitTrailingEquals = BASE64_OPTIONS.omitPadding;
  static readonly IgnoreBase64DecodingErrors = 0;
  static readonly AbortOnBase64DecodingErrors = BASE64_OPTIONS.abortOnErrors;

  static {
    brandText(this, 'QByteArray');
  }

  private store: ByteStore;

  /** A copy of the data, or of its first `size` bytes. Without data, a null array. */
  constructor(data?: BytesLike | readonly number[] | null, size?: number);
  constructor(size: number, fill: ByteLike);
  constructor(source: BytesLike | readonly number[] | number | null = null, second?: ByteLike) {
    super();
    const isNull = source === null && second === undefined;
    this.store = isNull ? new ByteStore(null) : storeOf('new QByteArray()', source, second);
  }

  /** Takes over bytes that nothing else refers to. @internal */
  static adopt(bytes: Uint8Array | null): QByteArray {
    const array = new QByteArray();
    if (bytes !== null) array.store = new ByteStore(bytes);
    return array;
  }

  /** Copies nothing, and never writes to `data`: the array's first change makes a copy. */
  static fromRawData(data: BytesLike | null, size?: number): QByteArray {
    return new QByteArray().setRawData(data, size);
  }

  /** Skips characters that are not hex digits. */
  static fromHex(text: BytesLike): QByteArray {
    return QByteArray.adopt(decodeHex(bytesArgument('QByteArray.fromHex()', 'the text', text)));
  }

  /** Skips non-digits. With `AbortOnBase64DecodingErrors`, faulty text gives a null array. */
  static fromBase64(text: BytesLike, options = 0): QByteArray {
    const where = 'QByteArray.fromBase64()';
    const digits = bytesArgument(where, 'the text', text);
    return QByteArray.adopt(decodeBase64(digits, integer(where, 'the options', options, 0, 7)));
  }

  /** Throws for an escape that is not hex, such as `%zz`. */
  static fromPercentEncoding(text: BytesLike, percent: ByteLike = '%'): QByteArray {
    const where = 'QByteArray.fromPercentEncoding()';
    const bytes = decodePercent(where, bytesArgument(where, 'the text', text), byteArgument(where, 'percent', percent));
    return QByteArray.adopt(isNullText(text) ? null : bytes);
  }

  /** Without a base, a fraction is written in the format `g`. */
  static number(value: number | bigint, base?: number): QByteArray;
  /** @param precision - 6 by default; -128 gives the shortest text that reads back as the same number. */
  static number(value: number, format: RealFormat, precision?: number): QByteArray;
  static number(value: number | bigint, style?: number | RealFormat, precision?: number): QByteArray {
    return QByteArray.adopt(toLatin1(formatNumber('QByteArray.number()', value, style, precision)));
  }

  isNull(): boolean {
    return this.store.isNull;
  }

  override length(): number {
    return this.store.size;
  }

  /** Its bytes, to write to. No copy shares them yet; do not keep them past the next copy or change. */
  data(): Uint8Array {
    if (!this.isEmpty()) this.store.prepare(this.where('data'), 0, this.size());
    return this.constData();
  }

  /** The size that it can grow to without reallocating. */
  capacity(): number {
    return this.store.capacity();
  }

  reserve(size: number): void {
    const where = this.where('reserve');
    if (integer(where, 'the size', size) > this.capacity()) this.store.reallocate(where, size);
    this.store.isNull = false;
  }

  /** Frees the unused capacity. */
  squeeze(): void {
    if (this.constData().buffer.byteLength > this.size()) this.store.reallocate(this.where('squeeze'), this.size());
  }

  /** Qt's `=`. */
  assign(data: BytesLike | null): this {
    if (typeof data === 'number') throw wrongType(this.where('assign'), 'the data', 'bytes or a string', data);
    this.store = storeOf(this.where('assign'), data);
    return this;
  }

  /** Like `fromRawData`, for an existing array. */
  setRawData(data: BytesLike | null, size?: number): this {
    const bytes = leadingBytes('QByteArray.fromRawData()', data, size, true);
    this.store = new ByteStore(isNullText(data) ? null : bytes, true);
    return this;
  }

  swap(other: QByteArray): void {
    if (!(other instanceof QByteArray)) throw wrongType(this.where('swap'), 'the other', 'a QByteArray', other);
    [this.store, other.store] = [other.store, this.store];
  }

  /** Makes it null. */
  clear(): void {
    this.store = new ByteStore(null);
  }

  /** Takes amortised constant time for each byte. */
  append(data: BytesLike | number): this;
  append(data: BytesLike, size: number): this;
  append(count: number, byte: ByteLike): this;
  append(first: BytesLike | number, second?: ByteLike): this {
    const { store } = this;
    const { size } = store;
    if (typeof first === 'number' && second === undefined) {
      const byte = (first & 0xff) === first ? first : byteArgument(APPEND, 'the data', first);
      store.prepare(APPEND, size, size + 1)[size] = byte;
      return this;
    }
    const added = first instanceof Uint8Array && second === undefined ? first : addition(APPEND, first, second);
    if (added.length > 0) store.prepare(APPEND, size, size + added.length).set(added, size);
    return this;
  }

  prepend(data: BytesLike | number): this;
  prepend(data: BytesLike, size: number): this;
  prepend(count: number, byte: ByteLike): this;
  prepend(first: BytesLike | number, second?: ByteLike): this {
    return this.splice('prepend', 0, 0, addition(this.where('prepend'), first, second));
  }

  /** Spaces fill the gap to a position past the end. */
  insert(position: number, data: BytesLike | number): this;
  insert(position: number, data: BytesLike, size: number): this;
  insert(position: number, count: number, byte: ByteLike): this;
  insert(position: number, first: BytesLike | number, second?: ByteLike): this {
    return this.splice('insert', position, 0, addition(this.where('insert'), first, second));
  }

  /** A position that is out of range changes nothing. */
  remove(position: number, n: number): this {
    const where = this.where('remove');
    const [at, count] = [integer(where, 'the position', position), integer(where, 'the count', n)];
    return at < 0 ? this : this.splice('remove', at, count, new Uint8Array());
  }

  /** The same as `remove` and then `insert`. */
  replace(position: number, n: number, after: BytesLike | number): this;
  /** Replaces every match. */
  replace(before: BytesLike | number, after: BytesLike | number): this;
  replace(first: BytesLike | number, second: BytesLike | number, third?: BytesLike | number): this {
    const where = this.where('replace');
    if (third !== undefined && unitsIn(first) === undefined)
      return this.splice('replace', first, integer(where, 'the count', second), this.argument('replace', third));
    absent(where, third);
    const result = replaced(where, BYTES, this.constData(), [first, second]);
    return result === undefined ? this : this.splice('replace', 0, this.size(), result);
  }

  /** @param size - Its new size; a negative one keeps the present size. */
  fill(byte: ByteLike, size = -1): this {
    const where = this.where('fill');
    const value = byteArgument(where, 'the fill', byte);
    const count = integer(where, 'the size', size) < 0 ? this.size() : size + 0;
    this.store.prepare(where, 0, count).fill(value, 0, count);
    return this;
  }

  resize(size: number, fill: ByteLike = 0): void {
    const [where, oldSize] = [this.where('resize'), this.size()];
    const [count, value] = [Math.max(0, integer(where, 'the size', size)), byteArgument(where, 'the fill', fill)];
    this.store.prepare(where, oldSize, count).fill(value, oldSize, count);
  }

  setNum(value: number | bigint, base?: number): this;
  setNum(value: number, format: RealFormat, precision?: number): this;
  setNum(value: number | bigint, style?: number | RealFormat, precision?: number): this {
    return this.assign(formatNumber(this.where('setNum'), value, style, precision));
  }

  /** Empty parts are kept. */
  split(separator: ByteLike): QByteArray[] {
    const bytes = this.constData();
    const ranges = matchRanges(BYTES, bytes, BYTES.one(this.where('split'), 'the separator', separator), false);
    return ranges.length === 0 ? [this.derive()] : partsAround(BYTES, bytes, ranges).map((part) => this.derive(part));
  }

  leftJustified(width: number, fill?: ByteLike, truncate?: boolean): QByteArray {
    return this.made(justified(this.where('leftJustified'), BYTES, this.constData(), 'left', [width, fill, truncate]));
  }

  rightJustified(width: number, fill?: ByteLike, truncate?: boolean): QByteArray {
    return this.made(
      justified(this.where('rightJustified'), BYTES, this.constData(), 'right', [width, fill, truncate]),
    );
  }

  repeated(times: number): QByteArray {
    return this.made(repeated(this.where('repeated'), BYTES, this.constData(), times));
  }

  /** Trimmed, and with one space in place of each run of white space. */
  simplified(): QByteArray {
    return this.mapped((bytes) => simplified(this.where('simplified'), BYTES, bytes));
  }

  toUpper(): QByteArray {
    return this.mapped(asciiUpper);
  }

  toLower(): QByteArray {
    return this.mapped(asciiLower);
  }

  /** Whether `toUpper` would leave it as it is. */
  isUpper(): boolean {
    return this.equals(this.toUpper());
  }

  /** Whether `toLower` would leave it as it is. */
  isLower(): boolean {
    return this.equals(this.toLower());
  }

  toHex(separator: ByteLike = 0): QByteArray {
    const where = this.where('toHex');
    const between = byteArgument(where, 'the separator', separator);
    checkSize(where, this.size() * (between === 0 ? 2 : 3), MAX_BYTE_SIZE);
    return QByteArray.adopt(this.isEmpty() ? null : encodeHex(this.constData(), between));
  }

  /** @param options - `QByteArray.Base64UrlEncoding` and `QByteArray.OmitTrailingEquals`, joined with `|`. */
  toBase64(options = 0): QByteArray {
    const where = this.where('toBase64');
    checkSize(where, Math.ceil(this.size() / 3) * 4, MAX_BYTE_SIZE);
    return QByteArray.adopt(encodeBase64(this.constData(), integer(where, 'the options', options, 0, 7)));
  }

  /** Escapes all but letters, digits, `-._~` and the bytes of `exclude`. Those of `include` are always escaped. */
  toPercentEncoding(exclude: BytesLike = '', include: BytesLike = '', percent: ByteLike = '%'): QByteArray {
    const where = this.where('toPercentEncoding');
    const rules = {
      exclude: bytesArgument(where, 'exclude', exclude),
      include: bytesArgument(where, 'include', include),
      percent: byteArgument(where, 'percent', percent),
    };
    return this.mapped((bytes) => encodePercent(where, bytes, rules));
  }

  /** Throws for an escape that is not hex, such as `%zz`. */
  percentDecoded(percent: ByteLike = '%'): QByteArray {
    const where = this.where('percentDecoded');
    const marker = byteArgument(where, 'percent', percent);
    return this.mapped((bytes) => decodePercent(where, bytes, marker));
  }

  /** @internal */
  [UNITS](isKept = false): Uint8Array {
    return isKept ? this.store.share() : this.store.bytes();
  }

  /** @internal */
  protected override get isView(): boolean {
    return false;
  }

  /** @internal */
  protected override clampedCount(member: string, n: number): number {
    const count = super.clampedCount(member, n);
    return n < 0 ? 0 : count;
  }

  /** @internal */
  protected override itemAt(index: number): number {
    return this.store.byteAt(index);
  }

  /** A slice is copied, as in Qt: if it were shared, a small slice would keep a large array alive. @internal */
  protected derive(slice?: Uint8Array | null): this {
    return this.made(slice && slice.slice()) as this;
  }

  /** @internal */
  protected shorten(size: number): void {
    this.store.size = size;
    this.store.isNull = false;
  }

  /** Wraps new bytes in an array; for `undefined`, returns a copy of this array. */
  private made(bytes: Uint8Array | null | undefined): QByteArray {
    return bytes === undefined ? new QByteArray(this) : QByteArray.adopt(bytes);
  }

  private mapped(map: (bytes: Uint8Array) => Uint8Array): QByteArray {
    return QByteArray.adopt(this.isNull() ? null : map(this.constData()));
  }

  private splice(member: string, position: unknown, count: number, data: Uint8Array): this {
    const where = this.where(member);
    const [at, added] = insertion(where, BYTES, this.size(), position, data);
    if (added.length > 0 || (count > 0 && at < this.size())) this.store.splice(where, at, Math.max(0, count), added);
    return this;
  }
}

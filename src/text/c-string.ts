import { QByteArray } from './byte-array.js';
import { terminated, type CStringLike } from './c-functions.js';
import { formatNumber, type RealFormat } from './format/number.js';
import { printf } from './format/printf.js';
import { fromLatin1, toLatin1 } from './latin1.js';
import { isNullText, UNITS } from './protocol.js';
import type { Alphabet } from './shared/alphabet.js';
import { brandText } from './shared/brand.js';
import { BYTES } from './shared/byte-alphabet.js';
import { absent, boolean, integer } from './shared/checks.js';
import { Content } from './shared/content.js';
import { byteArgument, unitsIn, type ByteLike } from './shared/inputs.js';
import { checkSize, MAX_BYTE_SIZE } from './shared/limits.js';
import {
  countPattern,
  findPattern,
  findPatternBack,
  isPattern,
  replacePattern,
  type PatternLike,
} from './shared/patterns.js';
import { justified } from './shared/reshape.js';
import { countMatches, find, findBack } from './shared/search.js';

/**
 * Qt 3's zero-terminated string. A number in place of text is one byte, case and white space are ASCII's, and a
 * pattern sees each byte as one Latin-1 character.
 */
export class QCString extends Content<Uint8Array> {
  static {
    brandText(this, 'QCString');
  }

  /** What comes before the terminator, so it never holds a zero. */
  private text = new QByteArray();
  /** The bytes after the terminator, which only `size()` shows. */
  private spare = 0;

  /** @param maxSize - The most that it takes, with the terminator. Without text, it is null. */
  constructor(text?: CStringLike, maxSize?: number);
  /** An empty string with room for `size` bytes, with the terminator; null for 0. */
  constructor(size: number);
  constructor(source: CStringLike | number = null, maxSize?: number) {
    super();
    const where = 'new QCString()';
    if (typeof source === 'number') {
      absent(where, maxSize);
      this.resize(integer(where, 'the size', source, 0));
    } else {
      const max = maxSize === undefined ? Infinity : integer(where, 'the size', maxSize, 0);
      const { length } = terminated(where, source, Math.max(0, max - 1));
      if (max > 0) this.text = new QByteArray(source instanceof QCString ? source.text : source, length);
    }
  }

  isNull(): boolean {
    return this.text.isNull();
  }

  /** Without the terminator. */
  override length(): number {
    return this.text.size();
  }

  /** With the terminator and any room after it; 0 if it is null. */
  size(): number {
    return this.isNull() ? 0 : this.length() + 1 + this.spare;
  }

  /** Its bytes without the terminator, not copied. Do not write to them, and do not keep them past the next change. */
  constData(): Uint8Array {
    return this.text.constData();
  }

  /** A copy without the terminator. */
  toByteArray(): QByteArray {
    return new QByteArray(this.text);
  }

  /** The bytes read as UTF-8. */
  toString(): string {
    return this.text.toString();
  }

  toJSON(): string {
    return this.toString();
  }

  copy(): QCString {
    return new QCString(this);
  }

  /** Whether `qstrcmp` gives 0, so null differs from empty. */
  override equals(other: unknown): boolean {
    return other === null ? this.isNull() : super.equals(other) && this.isNull() === isNullText(other);
  }

  /** -1 if there is no match. A negative index counts from the end. */
  find(needle: CStringLike | number, index?: number, cs?: boolean): number;
  find(pattern: PatternLike, index?: number): number;
  find(needle: CStringLike | number | PatternLike, index = 0, cs?: boolean): number {
    const from = this.position('find', index);
    const [wanted, folds] = this.search('find', needle, cs);
    if (wanted === undefined || from < 0) return -1;
    return isPattern(wanted)
      ? findPattern(this.unitText(), wanted, from)
      : find(BYTES, this.constData(), wanted, from, folds);
  }

  /** The last match that starts at `index` or before it, or -1. A negative index counts from the end. */
  findRev(needle: CStringLike | number, index?: number, cs?: boolean): number;
  findRev(pattern: PatternLike, index?: number): number;
  findRev(needle: CStringLike | number | PatternLike, index = -1, cs?: boolean): number {
    const from = this.position('findRev', index);
    const [wanted, folds] = this.search('findRev', needle, cs);
    if (wanted === undefined || from > this.length()) return -1;
    if (isPattern(wanted)) return findPatternBack(this.unitText(), wanted, from, true);
    return findBack(BYTES, this.constData(), wanted, from, folds);
  }

  /** The number of matches, which may overlap. */
  contains(needle: CStringLike | number, cs?: boolean): number;
  contains(pattern: PatternLike): number;
  contains(needle: CStringLike | number | PatternLike, cs?: boolean): number {
    const [wanted, folds] = this.search('contains', needle, cs);
    if (wanted === undefined) return 0;
    return isPattern(wanted)
      ? countPattern(this.unitText(), wanted)
      : countMatches(BYTES, this.constData(), wanted, folds);
  }

  left(length: number): QCString {
    return new QCString(this.text.left(this.unsigned('left', 'the length', length)));
  }

  right(length: number): QCString {
    return new QCString(this.text.right(this.unsigned('right', 'the length', length)));
  }

  /** Null if the index is not inside. */
  mid(index: number, length = 0xffffffff): QCString {
    const part = this.text.mid(this.unsigned('mid', 'the index', index), this.unsigned('mid', 'the length', length));
    return new QCString(index < this.length() ? part : null);
  }

  leftJustify(width: number, fill?: ByteLike, truncate?: boolean): QCString {
    return this.justify('left', width, fill, truncate);
  }

  rightJustify(width: number, fill?: ByteLike, truncate?: boolean): QCString {
    return this.justify('right', width, fill, truncate);
  }

  lower(): QCString {
    return new QCString(this.text.toLower());
  }

  upper(): QCString {
    return new QCString(this.text.toUpper());
  }

  stripWhiteSpace(): QCString {
    return new QCString(this.text.trimmed());
  }

  simplifyWhiteSpace(): QCString {
    return new QCString(this.text.simplified());
  }

  /** Qt's `=`. */
  setStr(text: CStringLike): this {
    const { length } = terminated(this.where('setStr'), text);
    [this.text, this.spare] = [new QByteArray(text, length), 0];
    return this;
  }

  setNum(value: number | bigint): this;
  setNum(value: number, format: RealFormat, precision?: number): this;
  setNum(value: number | bigint, format?: RealFormat, precision?: number): this {
    return this.setStr(formatNumber(this.where('setNum'), value, format, precision));
  }

  /** The C library's printf, with no limit on the length. Widths count bytes. */
  sprintf(format: CStringLike, ...values: (CStringLike | number | bigint)[]): this {
    const where = this.where('sprintf');
    return this.setStr(toLatin1(printf(where, 'C', fromLatin1(terminated(where, format)), values)));
  }

  /** @param size - With the terminator; 0 makes it null. Growing adds room, and leaves the text as it is. */
  resize(size: number): true {
    checkSize(this.where('resize'), this.unsigned('resize', 'the size', size), MAX_BYTE_SIZE);
    if (size === 0) this.text.clear();
    else this.text.resize(Math.min(this.length(), size - 1));
    this.spare = Math.max(0, size - 1 - this.length());
    return true;
  }

  /** The same as `resize(position + 1)`. */
  truncate(position: number): true {
    return this.resize(this.unsigned('truncate', 'the position', position) + 1);
  }

  /** @param length - Its new length; a negative one keeps the present length. */
  fill(byte: ByteLike, length = -1): true {
    const where = this.where('fill');
    const keepsSize = integer(where, 'the length', length) < 0;
    this.text.fill(byteArgument(where, 'the fill', byte), length);
    if (!keepsSize) this.spare = 0;
    if (this.length() > 0 && this.at(0) === 0) this.terminateAt(0);
    return true;
  }

  /** Sets one byte. Spaces fill the gap to an index past the end. */
  setExpand(index: number, byte: ByteLike): true {
    const value = byteArgument(this.where('setExpand'), 'the byte', byte);
    this.splice('setExpand', index, 1, value);
    return true;
  }

  append(text: CStringLike | number): this {
    if (text !== null && this.isNull() && this.argument('append', text).length === 0)
      return this.setStr(text as CStringLike);
    return this.splice('append', this.length(), 0, text);
  }

  prepend(text: CStringLike | number): this {
    return this.splice('prepend', 0, 0, text);
  }

  /** Spaces fill the gap to an index past the end. */
  insert(index: number, text: CStringLike | number): this {
    return this.splice('insert', index, 0, text);
  }

  remove(index: number, length: number): this {
    return this.splice('remove', index, length, null);
  }

  /** With an index past the end, it appends. */
  replace(index: number, length: number, after: CStringLike | number): this;
  /** Replaces every match. */
  replace(before: CStringLike | number | PatternLike, after: CStringLike | number): this;
  replace(first: CStringLike | number | PatternLike, second: CStringLike | number, third?: CStringLike | number): this {
    const where = this.where('replace');
    if (third !== undefined && unitsIn(first) === undefined)
      return this.splice(
        'replace',
        Math.min(this.unsigned('replace', 'the index', first), this.length()),
        second,
        third,
      );
    absent(where, third);
    const after = this.argument('replace', second);
    const [before] = this.search('replace', first, undefined);
    if (before === undefined) return this;
    if (!isPattern(before)) return this.setStr(this.text.replace(before, after));
    return this.setStr(toLatin1(replacePattern(where, this.unitText(), before, fromLatin1(after))));
  }

  /** @internal */
  [UNITS](isKept?: boolean): Uint8Array {
    return this.text[UNITS](isKept);
  }

  /** @internal */
  protected get alphabet(): Alphabet<Uint8Array> {
    return BYTES;
  }

  /** @internal */
  protected override argument(member: string, value: unknown): Uint8Array {
    return typeof value === 'number' ? super.argument(member, value) : terminated(this.where(member), value);
  }

  private unsigned(member: string, name: string, value: unknown): number {
    return integer(this.where(member), name, value, 0);
  }

  private position(member: string, index: number): number {
    return integer(this.where(member), 'the index', index) < 0 ? index + this.length() : index + 0;
  }

  /** What to look for and whether to ignore case. A null string holds nothing, and is found nowhere. */
  private search(member: string, needle: unknown, cs: unknown): [Uint8Array | PatternLike | undefined, boolean] {
    if (isPattern(needle)) absent(this.where(member), cs);
    const folds = cs !== undefined && !boolean(this.where(member), 'cs', cs);
    const wanted = isPattern(needle) ? needle : this.argument(member, needle);
    return [this.isNull() || isNullText(needle) ? undefined : wanted, folds];
  }

  private justify(side: 'left' | 'right', width: number, fill: unknown, truncate: unknown): QCString {
    const size = this.unsigned(`${side}Justify`, 'the width', width);
    const bytes = justified(this.where(`${side}Justify`), BYTES, this.constData(), side, [size, fill, truncate]);
    return new QCString(bytes ?? this);
  }

  private splice(member: string, index: unknown, length: unknown, text: unknown): this {
    const [at, oldLength] = [this.unsigned(member, 'the index', index), this.length()];
    const added = this.argument(member, text);
    this.text.replace(at, this.unsigned(member, 'the length', length), added);
    this.spare = Math.max(0, this.spare - Math.max(0, this.length() - oldLength));
    if (text === 0) this.terminateAt(at);
    return this;
  }

  /** A zero byte has been written there. */
  private terminateAt(index: number): void {
    this.spare += this.length() - index;
    this.text.truncate(index);
  }
}

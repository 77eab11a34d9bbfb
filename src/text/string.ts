import { fillArguments } from './format/arg.js';
import { formatNumber, type RealFormat } from './format/number.js';
import { printf } from './format/printf.js';
import { fromLatin1 } from './latin1.js';
import { isNullText } from './protocol.js';
import type { CaseSensitivity } from './qt.js';
import { section, SECTION_FLAGS } from './section.js';
import { brandText } from './shared/brand.js';
import { absent, integer, wrongType } from './shared/checks.js';
import {
  charArgument,
  leadingBytes,
  numbersArgument,
  textArgument,
  type BytesLike,
  type CharLike,
  type TextLike,
} from './shared/inputs.js';
import { checkSize, MAX_TEXT_SIZE, withinMemory } from './shared/limits.js';
import { isPattern, replacePattern, type PatternLike } from './shared/patterns.js';
import { insertion, justified, partsAround, repeated, replaced, simplified } from './shared/reshape.js';
import { TEXT } from './shared/text-alphabet.js';
import { TextSequence } from './shared/text-sequence.js';
import { foldCase, toLower } from './unicode/case.js';
import { fromUcs4, fromUtf16 } from './unicode/utf16.js';
import { fromUtf8 } from './utf8.js';

const NORMALIZATION_FORMS = ['NFD', 'NFC', 'NFKD', 'NFKC'];
const HTML_ESCAPES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

function textOrNull(where: string, value: unknown): string | null {
  return isNullText(value) ? null : textArgument(where, 'the text', value);
}

function initialText(source: unknown = null, fill: unknown): string | null {
  const where = 'new QString()';
  if (typeof source !== 'number') {
    absent(where, fill);
    return textOrNull(where, source);
  }
  if (fill === undefined) throw wrongType(where, 'the text', 'a string (for digits, use QString.number())', source);
  return TEXT.repeat(where, charArgument(where, 'the fill', fill), Math.max(0, integer(where, 'the size', source)));
}

function decoded(member: string, data: unknown, size: unknown, decode: (bytes: Uint8Array) => string): QString {
  const where = `QString.${member}()`;
  const bytes = leadingBytes(where, data, size);
  return new QString(isNullText(data) ? null : withinMemory(where, () => decode(bytes)));
}

/** UTF-16 text that can be changed in place. It wraps a native string, so a copy costs nothing. */
export class QString extends TextSequence {
  static readonly NormalizationForm_D = 0;
  static readonly NormalizationForm_C = 1;
  static readonly NormalizationForm_KD = 2;
  static readonly NormalizationForm_KC = 3;

  static readonly SectionDefault = 0;
  static readonly SectionSkipEmpty = SECTION_FLAGS.skipEmpty;
  static readonly SectionIncludeLeadingSep = SECTION_FLAGS.leadingSeparator;
  static readonly SectionIncludeTrailingSep = SECTION_FLAGS.trailingSeparator;
  static readonly SectionCaseInsensitiveSeps = SECTION_FLAGS.ignoreCase;

  static {
    brandText(this, 'QString');
  }

  /** Without text, a null string. */
  constructor(text?: TextLike | null);
  constructor(size: number, fill: CharLike);
  constructor(source?: TextLike | number | null, fill?: CharLike) {
    super(typeof source === 'string' && fill === undefined ? source : initialText(source, fill));
  }

  /** A leading byte order mark is dropped, and each byte of a bad sequence becomes U+FFFD. */
  static fromUtf8(data: BytesLike | null, size?: number): QString {
    return decoded('fromUtf8', data, size, fromUtf8);
  }

  /** The local encoding is UTF-8, as it is for Qt on Linux and macOS. */
  static fromLocal8Bit(data: BytesLike | null, size?: number): QString {
    return decoded('fromLocal8Bit', data, size, fromUtf8);
  }

  static fromLatin1(data: BytesLike | null, size?: number): QString {
    return decoded('fromLatin1', data, size, fromLatin1);
  }

  /** A leading byte order mark is obeyed and dropped. */
  static fromUtf16(units: Uint16Array | readonly number[]): QString {
    return new QString(fromUtf16(numbersArgument('QString.fromUtf16()', units, 0, 0xffff)));
  }

  /** A leading byte order mark is obeyed and dropped. An invalid code point becomes U+FFFD. */
  static fromUcs4(codePoints: Uint32Array | readonly number[]): QString {
    return new QString(fromUcs4(numbersArgument('QString.fromUcs4()', codePoints, 0, 0xffffffff)));
  }

  /** Without a base, a fraction is written in the format `g`. */
  static number(value: number | bigint, base?: number): QString;
  /** @param precision - 6 by default; -128 gives the shortest text that reads back as the same number. */
  static number(value: number, format: RealFormat, precision?: number): QString;
  static number(value: number | bigint, style?: number | RealFormat, precision?: number): QString {
    return new QString(formatNumber('QString.number()', value, style, precision));
  }

  /** Qt's printf. An integer beyond 32 bits needs `ll`, as in `%lld`. */
  static asprintf(format: TextLike, ...values: (TextLike | number | bigint | null)[]): QString {
    const where = 'QString.asprintf()';
    return new QString(printf(where, 'Qt', textArgument(where, 'the format', format), values));
  }

  static compare(a: TextLike, b: TextLike, cs?: CaseSensitivity): -1 | 0 | 1 {
    return new QString(textArgument('QString.compare()', 'the text', a)).compare(b, cs);
  }

  static localeAwareCompare(a: TextLike, b: TextLike): -1 | 0 | 1 {
    return new QString(textArgument('QString.localeAwareCompare()', 'the text', a)).localeAwareCompare(b);
  }

  /** Qt's `=`. */
  assign(text: TextLike | null): this {
    this.text = textOrNull(this.where('assign'), text);
    return this;
  }

  swap(other: QString): void {
    if (!(other instanceof QString)) throw wrongType(this.where('swap'), 'the other', 'a QString', other);
    [this.text, other.text] = [other.text, this.text];
  }

  /** Makes it null. */
  clear(): void {
    this.text = null;
  }

  append(text: TextLike): this {
    const own = this.text;
    if (typeof text === 'string' && own !== null && own.length + text.length <= MAX_TEXT_SIZE) this.text = own + text;
    else if (!isNullText(text) || text === null) this.splice('append', this.size(), 0, this.argument('append', text));
    return this;
  }

  prepend(text: TextLike): this {
    const added = this.argument('prepend', text);
    return added === '' ? this : this.splice('prepend', 0, 0, added);
  }

  /** Spaces fill the gap to a position past the end. */
  insert(position: number, text: TextLike): this {
    const [at, added] = insertion(this.where('insert'), TEXT, this.size(), position, this.argument('insert', text));
    return added === '' ? this : this.splice('insert', at, 0, added);
  }

  /** A negative position counts from the end. A position that is out of range changes nothing. */
  remove(position: number, n: number): this;
  /** Removes every match. */
  remove(text: TextLike, cs?: CaseSensitivity): this;
  remove(pattern: PatternLike): this;
  remove(what: number | TextLike | PatternLike, second?: number): this {
    if (typeof what !== 'number') return this.replaceMatches('remove', what, '', second);
    const where = this.where('remove');
    const at = integer(where, 'the position', what) < 0 ? what + this.size() : what;
    const count = integer(where, 'the count', second);
    return at < 0 || at >= this.size() || count <= 0 ? this : this.splice('remove', at, count, '');
  }

  /** A position that is negative or past the end changes nothing. */
  replace(position: number, n: number, after: TextLike): this;
  /** Replaces every match. */
  replace(before: TextLike, after: TextLike, cs?: CaseSensitivity): this;
  /** Replaces every match. In `after`, `\1` to `\99` stand for the groups, and `$` is an ordinary character. */
  replace(pattern: PatternLike, after: TextLike): this;
  replace(what: number | TextLike | PatternLike, second: unknown, third?: unknown): this {
    if (typeof what !== 'number') return this.replaceMatches('replace', what, second, third);
    const where = this.where('replace');
    const [at, count] = [integer(where, 'the position', what), integer(where, 'the count', second, 0)];
    const after = textArgument(where, 'the replacement', third);
    return at < 0 || at > this.size() ? this : this.splice('replace', at, count, after);
  }

  /** @param size - Its new size; a negative one keeps the present size. */
  fill(character: CharLike, size = -1): this {
    const where = this.where('fill');
    const count = integer(where, 'the size', size) < 0 ? this.size() : size;
    this.text = TEXT.repeat(where, charArgument(where, 'the fill', character), count);
    return this;
  }

  resize(size: number, fill: CharLike = '\0'): void {
    const where = this.where('resize');
    const count = checkSize(where, Math.max(0, integer(where, 'the size', size)), MAX_TEXT_SIZE);
    this.text = this.toString()
      .slice(0, count)
      .padEnd(count, charArgument(where, 'the fill', fill));
  }

  setNum(value: number | bigint, base?: number): this;
  setNum(value: number, format: RealFormat, precision?: number): this;
  setNum(value: number | bigint, style?: number | RealFormat, precision?: number): this {
    return this.assign(formatNumber(this.where('setNum'), value, style, precision));
  }

  /**
   * A copy with the value in place of the lowest marker, such as `%1`. Without a marker it is an unchanged copy.
   * @param fieldWidth - A positive one aligns to the right, and a negative one to the left.
   */
  arg(text: TextLike, fieldWidth?: number, fill?: CharLike): QString;
  /** A marker such as `%L1` gets the number in the form of the default locale. */
  arg(value: number | bigint, fieldWidth?: number, base?: number, fill?: CharLike): QString;
  arg(value: number, fieldWidth: number, format: RealFormat, precision?: number, fill?: CharLike): QString;
  /** Fills several markers in one pass, so that a marker inside a value stays as it is. */
  arg(first: TextLike, second: TextLike, ...more: TextLike[]): QString;
  arg(...args: unknown[]): QString {
    return new QString(fillArguments(this.where('arg'), this.toString(), args));
  }

  /**
   * The fields from `start` to `end`, both included. Negative numbers count from the right.
   * @param flags - `QString.SectionSkipEmpty` and the like, joined with `|`.
   */
  section(separator: TextLike | PatternLike, start: number, end = -1, flags = 0): QString {
    const [where, text] = [this.where('section'), this.toString()];
    const bounds = [integer(where, 'the start', start), integer(where, 'the end', end)] as const;
    const folds = (integer(where, 'the flags', flags, 0, 15) & SECTION_FLAGS.ignoreCase) !== 0;
    const ranges = this.rangesOf('section', separator, folds);
    // Qt joins the fields with the separator as it was given, whatever the case of what it matched.
    const given = isPattern(separator) ? undefined : this.argument('section', separator);
    const separatorAfter = (index: number): string => given ?? text.slice(...ranges[index]!);
    return new QString(section(partsAround(TEXT, text, ranges), separatorAfter, bounds, flags) || null);
  }

  leftJustified(width: number, fill?: CharLike, truncate?: boolean): QString {
    return this.derive(justified(this.where('leftJustified'), TEXT, this.toString(), 'left', [width, fill, truncate]));
  }

  rightJustified(width: number, fill?: CharLike, truncate?: boolean): QString {
    return this.derive(
      justified(this.where('rightJustified'), TEXT, this.toString(), 'right', [width, fill, truncate]),
    );
  }

  repeated(times: number): QString {
    return this.derive(repeated(this.where('repeated'), TEXT, this.toString(), times));
  }

  /** Trimmed, and with one space in place of each run of white space. */
  simplified(): QString {
    return this.mapped('simplified', (text) => simplified(this.where('simplified'), TEXT, text));
  }

  toUpper(): QString {
    return this.mapped('toUpper', (text) => text.toUpperCase());
  }

  toLower(): QString {
    return this.mapped('toLower', toLower);
  }

  toCaseFolded(): QString {
    return this.mapped('toCaseFolded', foldCase);
  }

  /** @param form - `QString.NormalizationForm_C` or another `NormalizationForm_` constant. */
  normalized(form: 0 | 1 | 2 | 3): QString {
    const name = NORMALIZATION_FORMS[integer(this.where('normalized'), 'the form', form, 0, 3)];
    return this.mapped('normalized', (text) => text.normalize(name));
  }

  /** Escapes `<`, `>`, `&` and `"`, but not `'`. */
  toHtmlEscaped(): QString {
    const escape = (): string => this.toString().replace(/[<>&"]/g, (character) => HTML_ESCAPES[character]!);
    return new QString(withinMemory(this.where('toHtmlEscaped'), escape));
  }

  /** @internal */
  protected override get isView(): boolean {
    return false;
  }

  /** @internal */
  protected derive(text: string | null = this.text): this {
    return new QString(text) as this;
  }

  private mapped(member: string, map: (text: string) => string): QString {
    return new QString(this.text && withinMemory(this.where(member), () => map(this.toString())));
  }

  private splice(member: string, at: number, count: number, added: string): this {
    const text = this.toString();
    const [head, tail] = [text.slice(0, at), text.slice(at + count)];
    checkSize(this.where(member), head.length + added.length + tail.length, MAX_TEXT_SIZE);
    // `+` makes a rope in the engine, whereas `join` would copy the parts.
    this.text = head + added + tail;
    return this;
  }

  private replaceMatches(member: string, before: TextLike | PatternLike, after: unknown, cs: unknown): this {
    const [where, text] = [this.where(member), this.toString()];
    if (isPattern(before)) absent(where, cs);
    const result = isPattern(before)
      ? replacePattern(where, text, before, textArgument(where, 'the replacement', after))
      : replaced(where, TEXT, text, [before, after], this.folds(member, cs));
    if (result !== undefined && result !== text) this.text = result;
    return this;
  }
}

import { QByteArray } from '../byte-array.js';
import { toLatin1 } from '../latin1.js';
import { compareInLocale } from '../locale.js';
import { isNullText, UNITS } from '../protocol.js';
import type { CaseSensitivity, SplitBehavior } from '../qt.js';
import { toLower } from '../unicode/case.js';
import { isRightToLeft } from '../unicode/direction.js';
import { isWellFormed, toCodePoints, toCodeUnits } from '../unicode/utf16.js';
import { toUtf8 } from '../utf8.js';
import type { Alphabet } from './alphabet.js';
import { absent, skipsEmptyParts } from './checks.js';
import type { TextLike } from './inputs.js';
import { withinMemory } from './limits.js';
import { countPattern, findPattern, findPatternBack, isPattern, patternRanges, type PatternLike } from './patterns.js';
import { partsAround } from './reshape.js';
import { matchRanges, type Range } from './search.js';
import { Sequence } from './sequence.js';
import { TEXT } from './text-alphabet.js';

/** What QString, QStringView and QLatin1String share. Each wraps a native string, whose slices share its memory. */
export abstract class TextSequence extends Sequence<string, TextLike> {
  /** `null` is Qt's null string. @internal */
  protected text: string | null;

  /** @internal */
  protected constructor(text: string | null) {
    super();
    this.text = text;
  }

  isNull(): boolean {
    return this.text === null;
  }

  /** The native string, which is empty for a null string. */
  toString(): string {
    return this.text ?? '';
  }

  toJSON(): string {
    return this.toString();
  }

  override indexOf(needle: TextLike | PatternLike, from = 0, cs?: CaseSensitivity): number {
    if (!isPattern(needle)) return super.indexOf(needle, from, cs);
    absent(this.where('indexOf'), cs);
    return findPattern(this.toString(), needle, this.searchStart(from));
  }

  override lastIndexOf(needle: TextLike | PatternLike, from: number = this.size(), cs?: CaseSensitivity): number {
    if (!isPattern(needle)) return super.lastIndexOf(needle, from, cs);
    absent(this.where('lastIndexOf'), cs);
    return findPatternBack(this.toString(), needle, this.backwardSearchStart(from));
  }

  override contains(needle: TextLike | PatternLike, cs?: CaseSensitivity): boolean {
    if (!isPattern(needle)) return super.contains(needle, cs);
    absent(this.where('contains'), cs);
    return findPattern(this.toString(), needle, 0) >= 0;
  }

  override count(needle?: TextLike | PatternLike, cs?: CaseSensitivity): number {
    if (!isPattern(needle)) return super.count(needle, cs);
    absent(this.where('count'), cs);
    return countPattern(this.toString(), needle);
  }

  /** An empty separator also matches at both ends. Unlike the native `split`, it adds no captured groups. */
  split(separator: TextLike | PatternLike, behavior?: SplitBehavior, cs?: CaseSensitivity): this[] {
    const skipsEmpty = skipsEmptyParts(this.where('split'), behavior);
    if (isPattern(separator)) absent(this.where('split'), cs);
    const parts = partsAround(TEXT, this.toString(), this.rangesOf('split', separator, this.folds('split', cs)));
    return parts.filter((part) => part !== '' || !skipsEmpty).map((part) => this.derive(part));
  }

  /** In the order of the default locale. */
  localeAwareCompare(other: TextLike): -1 | 0 | 1 {
    const rival = this.argument('localeAwareCompare', other);
    return compareInLocale(this.toString(), rival) ?? TEXT.compare(this.toString(), rival);
  }

  /** Whether `toUpper` would leave it as it is. */
  isUpper(): boolean {
    return withinMemory(this.where('isUpper'), () => this.toString().toUpperCase()) === this.toString();
  }

  /** Whether `toLower` would leave it as it is. */
  isLower(): boolean {
    return withinMemory(this.where('isLower'), () => toLower(this.toString())) === this.toString();
  }

  isRightToLeft(): boolean {
    return isRightToLeft(this.toString());
  }

  isValidUtf16(): boolean {
    return isWellFormed(this.toString());
  }

  /** A lone surrogate becomes `?`. */
  toUtf8(): QByteArray {
    return QByteArray.adopt(this.text === null ? null : toUtf8(this.text));
  }

  /** The local encoding is UTF-8, as it is for Qt on Linux and macOS. */
  toLocal8Bit(): QByteArray {
    return this.toUtf8();
  }

  /** Each unit above U+00FF becomes `?`. */
  toLatin1(): QByteArray {
    return QByteArray.adopt(this.text === null ? null : toLatin1(this.text));
  }

  /** The code points. A lone surrogate becomes U+FFFD. */
  toUcs4(): number[] {
    return toCodePoints(this.toString());
  }

  /** A copy of the units. */
  utf16(): Uint16Array {
    return toCodeUnits(this.toString());
  }

  /** @internal */
  [UNITS](): string {
    return this.text ?? '';
  }

  /** @internal */
  protected get alphabet(): Alphabet<string> {
    return TEXT;
  }

  /** @internal */
  protected override argument(member: string, value: unknown): string {
    return typeof value === 'string' ? value : super.argument(member, value);
  }

  /** @internal */
  protected shorten(size: number): void {
    this.text = this.toString().slice(0, size);
  }

  /** Qt is more lenient with a double than with an integer. @internal */
  protected override realText(): string {
    return this.trimmed().toString().replaceAll('\u2212', '-').toLowerCase();
  }

  /** Qt's null string does not start or end with the empty string. @internal */
  protected canHaveAffix(needle: TextLike): boolean {
    return !this.isNull() || isNullText(needle);
  }

  /** @internal */
  protected rangesOf(member: string, needle: TextLike | PatternLike, folds: boolean): Range[] {
    if (isPattern(needle)) return patternRanges(this.toString(), needle, folds);
    return matchRanges(TEXT, this.toString(), this.argument(member, needle), folds);
  }
}

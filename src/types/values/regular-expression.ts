import { messageOf, QMetaError } from '../../support/error.js';
import { isPlainObject } from '../../support/values.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checked, declareValue, Value } from './value.js';

/** The options that JavaScript has a flag for. */
const FLAGS = [
  ['i', 0x1],
  ['s', 0x2],
  ['m', 0x4],
] as const;

/** A pattern and its options, as data. Qt matches with PCRE2; `toRegExp` serves the patterns that both understand. */
export class QRegularExpression extends Value {
  static readonly NoPatternOption = 0;
  static readonly CaseInsensitiveOption = 0x1;
  static readonly DotMatchesEverythingOption = 0x2;
  static readonly MultilineOption = 0x4;
  static readonly ExtendedPatternSyntaxOption = 0x8;
  static readonly InvertedGreedinessOption = 0x10;
  static readonly DontCaptureOption = 0x20;
  static readonly UseUnicodePropertiesOption = 0x40;

  static {
    declareValue(this, 'QRegularExpression', {
      traits: traits(8),
      from(value) {
        if (value instanceof RegExp) return new QRegularExpression(value);
        if (!isPlainObject(value) || value.pattern === undefined) return undefined;
        return new QRegularExpression(value.pattern as string, value.patternOptions as number);
      },
    });
  }

  /** `null` is Qt's null string, which a default expression has. @internal */
  readonly source: string | null;
  private readonly options: number;

  constructor(pattern?: string | null, options?: number);
  constructor(regExp: RegExp);
  constructor(pattern: string | RegExp | null = null, options = 0) {
    super();
    const isNative = pattern instanceof RegExp;
    this.source = isNative ? pattern.source : pattern === null ? null : checked(scalars.string, pattern, 'A pattern');
    const native = FLAGS.reduce((sum, [flag, bit]) => (isNative && pattern.flags.includes(flag) ? sum | bit : sum), 0);
    this.options = native || checked(scalars.uint, options, "A pattern's options");
  }

  pattern(): string {
    return this.source ?? '';
  }

  patternOptions(): number {
    return this.options;
  }

  /** Throws if JavaScript lacks one of the options or cannot read the pattern. */
  toRegExp(): RegExp {
    const flags = FLAGS.map(([flag, bit]) => (this.options & bit ? flag : '')).join('');
    try {
      if (this.options > 0x7) throw new Error('It has an option other than i, s and m');
      return new RegExp(this.pattern(), /\\p\{/i.test(this.pattern()) ? `${flags}u` : flags);
    } catch (cause) {
      const message = `This QRegularExpression has no equivalent in JavaScript. ${messageOf(cause)}.`;
      throw new QMetaError('INVALID_ARGUMENT', message, { cause });
    }
  }

  override equals(other: this): boolean {
    return this.pattern() === other.pattern() && this.options === other.options;
  }

  toJSON(): { pattern: string; patternOptions: number } {
    return { pattern: this.pattern(), patternOptions: this.options };
  }
}

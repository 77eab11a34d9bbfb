import { isPlainObject } from '../../support/values.js';
import { PATTERN_OPTIONS, pcreToRegExp } from '../../text/pcre.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checked, declareValue, Value } from './value.js';

/** The options that JavaScript has a flag for. */
const FLAGS = ['i', 's', 'm'] as const;

/** A pattern in the syntax of PCRE2, and its options, as data. To match, use `toRegExp`. */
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
  /** Takes its source as it is, and its flags `i`, `s` and `m`. */
  constructor(regExp: RegExp);
  constructor(pattern: string | RegExp | null = null, options = 0) {
    super();
    const isNative = pattern instanceof RegExp;
    this.source = isNative ? pattern.source : pattern === null ? null : checked(scalars.string, pattern, 'A pattern');
    const flags = FLAGS.filter((flag) => isNative && pattern.flags.includes(flag));
    const native = flags.reduce((sum, flag) => sum | PATTERN_OPTIONS[flag], 0);
    this.options = native || checked(scalars.uint, options, "A pattern's options");
  }

  pattern(): string {
    return this.source ?? '';
  }

  patternOptions(): number {
    return this.options;
  }

  /** A RegExp that matches and captures what Qt would. Throws if there is none. */
  toRegExp(): RegExp {
    return pcreToRegExp(this.pattern(), this.options);
  }

  /** @internal */
  override isEqualTo(other: this): boolean {
    return this.pattern() === other.pattern() && this.options === other.options;
  }

  toJSON(): { pattern: string; patternOptions: number } {
    return { pattern: this.pattern(), patternOptions: this.options };
  }
}

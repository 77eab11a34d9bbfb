// From a PCRE2 pattern, as QRegularExpression compiles it, to a RegExp that finds the same matches and captures.
// Only constructs that are known to mean the same in both are accepted.
import { describeValue, messageOf, QMetaError } from '../support/error.js';
import {
  escapeSet,
  literal,
  posixMembers,
  propertyMembers,
  unionSource,
  VERTICAL_SPACE,
  withOtherCases,
  type CharacterSet,
} from './pcre-sets.js';

/** The bits of `QRegularExpression::PatternOption`, by the letters that set them inside a pattern. */
export const PATTERN_OPTIONS = { i: 0x1, s: 0x2, m: 0x4, x: 0x8, U: 0x10, n: 0x20 } as const;
const UNICODE_PROPERTIES = 0x40;
const MAX_GROUP_DEPTH = 128;

/** What the `i` flag would get wrong: it widens `\w`, `\b` and named classes, and cannot be switched off. */
const UNFIT_FOR_FLAG = /\\[wbp]|\[:|\(\?[a-z]*-/i;

const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, f: 12, r: 13, e: 27 };
const QUANTIFIERS: Record<string, [min: number, max: number]> = { '*': [0, Infinity], '+': [1, Infinity], '?': [0, 1] };
const BEFORE_LAST_NEWLINE = '(?=\\n?$)';

interface Piece {
  readonly source: string;
  readonly canBeEmpty: boolean;
}

const consuming = (source: string): Piece => ({ source, canBeEmpty: false });

class Translator {
  private at = 0;
  private depth = 0;
  private isQuoting = false;
  private isLookingBehind = false;
  private groupCount = 0;
  private readonly groupNames = new Map<string, number>();
  /** The groups that are certain to have matched at this point, whichever alternatives were taken. */
  private matched: { readonly group: number; readonly canBeEmpty: boolean }[] = [];

  constructor(
    private readonly pattern: string,
    private options: number,
  ) {}

  translate(): string {
    const { source, canBeEmpty } = this.alternatives();
    if (this.at < this.pattern.length) this.refuse();
    // V8 also tries between the halves of a surrogate pair, where a negative assertion holds.
    return canBeEmpty && /\(\?<?!|\\B/.test(source) ? `(?<=^|.)(?:${source})` : source;
  }

  private alternatives(): Piece {
    const { length } = this.matched;
    const branches = [this.sequence()];
    while (this.take(/\|/y)) {
      this.matched.length = length;
      branches.push(this.sequence());
      this.matched.length = length;
    }
    return { source: branches.map((one) => one.source).join('|'), canBeEmpty: branches.some((one) => one.canBeEmpty) };
  }

  private sequence(): Piece {
    const pieces: Piece[] = [];
    for (this.skipIgnored(); this.at < this.pattern.length; this.skipIgnored()) {
      if (!this.isQuoting && '|)'.includes(this.pattern[this.at]!)) break;
      const anchor = this.isQuoting ? undefined : this.anchor();
      pieces.push(anchor === undefined ? this.repeated() : { source: anchor, canBeEmpty: true });
    }
    return { source: pieces.map((one) => one.source).join(''), canBeEmpty: pieces.every((one) => one.canBeEmpty) };
  }

  private skipIgnored(): void {
    for (;;) {
      if (this.take(/\\E/y)) this.isQuoting = false;
      else if (this.isQuoting) return;
      else if (this.take(/\\Q/y)) this.isQuoting = true;
      else if (this.take(/\(\?#[^)]*\)/y)) continue;
      else if (!this.has('x') || !this.take(/[\t-\r \x85\u200e\u200f\u2028\u2029]+|#[^\n]*/y)) return;
    }
  }

  /** A zero-width assertion, which cannot be repeated. For PCRE2, only `\n` ends a line. */
  private anchor(): string | undefined {
    if (this.takeOptions(')')) return '';
    const [found] = this.take(/[$^]|\\[AZzBb]/y) ?? [];
    if (found === undefined) return undefined;
    if (found === '^' && this.has('m')) return '(?:^|(?<=\\n)(?!$))';
    if (found === '$' && this.has('m')) return '(?=\\n|$)';
    const fixed = { '^': '^', '\\A': '^', '\\z': '$', '\\Z': BEFORE_LAST_NEWLINE, $: BEFORE_LAST_NEWLINE }[found];
    if (fixed !== undefined || !this.isUnicode()) return fixed ?? found;
    const word = `[${escapeSet('w', true).members}]`;
    return `(?${found === '\\b' ? '=' : '!'}(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
  }

  /** Applies `(?i-x)`, or `(?i-x:`. */
  private takeOptions(end: ')' | ':'): boolean {
    const found = this.take(new RegExp(`\\(\\?(?![a-zA-Z]*xx)([ismxUn]*)(?:-([ismxUn]*))?[${end}]`, 'y'));
    for (const [letter, bit] of Object.entries(PATTERN_OPTIONS)) {
      if (found?.[1]!.includes(letter)) this.options |= bit;
      if (found?.[2]?.includes(letter)) this.options &= ~bit;
    }
    return found !== undefined;
  }

  private repeated(): Piece {
    const [start, groupCount, matchedCount] = [this.at, this.groupCount, this.matched.length];
    const atom = this.isQuoting ? this.character(this.codePoint()) : this.atom();
    this.skipIgnored();
    const found = this.isQuoting ? undefined : this.take(/([*+?]|\{(\d{1,4})(?:,(\d{0,4}))?\})(\??)/y);
    if (found === undefined) return atom;
    const [, quantifier = '', from, to = from, lazyMark] = found;
    const [min, max] = QUANTIFIERS[quantifier] ?? [Number(from), to === '' ? Infinity : Number(to)];
    const isLazy = (lazyMark === '?') !== this.has('U');
    const groups = this.groupCount - groupCount;
    // JavaScript resets captures in each iteration, refuses an empty iteration, and matches lookbehinds backwards.
    const forgets = max > 1 && groups > this.matched.length - matchedCount;
    const mayStall = max > 1 && max > min && atom.canBeEmpty;
    if (forgets || mayStall || min > max || (this.isLookingBehind && (min !== max || groups > 0))) this.refuse(start);
    if (min === 0) this.matched.length = matchedCount;
    const canBeEmpty = min === 0 || atom.canBeEmpty;
    if (!atom.canBeEmpty || min === max) return { source: atom.source + quantifier + (isLazy ? '?' : ''), canBeEmpty };
    return { source: isLazy ? `(?:|${atom.source})` : `(?:${atom.source}|)`, canBeEmpty };
  }

  private atom(): Piece {
    const reference = this.backReference();
    if (reference !== undefined) return reference;
    if (this.pattern[this.at] === '(') return this.group();
    if (this.take(/\[(?![:.=])/y)) return consuming(this.characterClass());
    if (this.take(/\./y)) return consuming(this.has('s') ? '.' : '[^\\n]');
    if (this.take(/\\N(?!\{\D)/y)) return consuming('[^\\n]');
    if (!this.isLookingBehind && this.take(/\\R/y)) return consuming(`(?:\\r\\n|(?!\\r\\n)[${VERTICAL_SPACE}])`);
    const start = this.at;
    // Versions of PCRE2 differ on whether `{,2}` and `{ 2 }` are quantifiers.
    if (this.take(/[*+?[]|\{[\s,]*\d[\s\d,]*\}/y)) this.refuse(start);
    const set = this.escapedSet();
    return set === undefined ? this.character(this.escapedCharacter()) : consuming(unionSource([set], false));
  }

  private group(): Piece {
    const [start, options, wasLookingBehind, matchedCount] = [
      this.at,
      this.options,
      this.isLookingBehind,
      this.matched.length,
    ];
    const [look] = this.take(/\(\?<?[=!]/y) ?? [];
    const [opening, group] = look !== undefined ? [look] : this.takeOptions(':') ? ['(?:'] : this.capture();
    this.isLookingBehind ||= look?.includes('<') === true;
    if (++this.depth > MAX_GROUP_DEPTH) this.refuse(start);
    const { source, canBeEmpty } = this.alternatives();
    if (!this.take(/\)/y)) this.refuse(start);
    [this.options, this.isLookingBehind] = [options, wasLookingBehind];
    this.depth--;
    if (look?.endsWith('!')) this.matched.length = matchedCount;
    if (group !== undefined) this.matched.push({ group, canBeEmpty });
    return { source: `${opening}${source})`, canBeEmpty: canBeEmpty || look !== undefined };
  }

  private capture(): [opening: string, group?: number] {
    const found = this.take(/\((?:\?P?<(\w+)>|\?'(\w+)'|(?![?*]))/y) ?? this.refuse();
    const name = found[1] ?? found[2];
    if (name === undefined) return this.has('n') ? ['(?:'] : ['(', ++this.groupCount];
    if (this.groupNames.has(name)) this.refuse(found.index);
    this.groupNames.set(name, ++this.groupCount);
    return [`(?<${name}>`, this.groupCount];
  }

  private backReference(): Piece | undefined {
    const found = this.take(/\\[1-9]\d*|\\g(-?\d+|\{-?\w+\})|\\k(<\w+>|'\w+'|\{\w+\})|\(\?P=\w+\)/y);
    if (found === undefined) return undefined;
    const name = found[0].replace(/^\\[gk]?|^\(\?P=|[<>'{})]/g, '');
    const number = this.groupNames.get(name) ?? Number(name);
    const group = number < 0 ? this.groupCount + 1 + number : number;
    // A group that has not matched fails in PCRE2, and matches the empty text in JavaScript.
    const target = this.matched.find((one) => one.group === group);
    if (target === undefined || this.has('i') || this.isLookingBehind) return this.refuse(found.index);
    return { source: `(?:\\${group})`, canBeEmpty: target.canBeEmpty };
  }

  private characterClass(): string {
    const opening = this.at - 1;
    const isNegated = this.take(/\^/y) !== undefined;
    const sets: CharacterSet[] = [];
    let members = '';
    // A `]` that comes first is a member.
    do {
      const start = this.at;
      const set = this.classSet();
      const first = set === undefined ? literal(this.escapedCharacter()) : '';
      const isRange = this.take(/-(?!\])/y) !== undefined;
      if (isRange && (set ?? this.classSet()) !== undefined) this.refuse(start);
      members += isRange ? `${first}-${literal(this.escapedCharacter())}` : first;
      if (set !== undefined) sets.push(set);
    } while (!this.take(/\]/y));
    // PCRE2 matches wrongly beyond Latin-1 when a negated set shares a class with a named set.
    const hasNamed = /\[:|\\p/i.test(this.pattern.slice(opening, this.at));
    if (hasNamed && sets.length > 1 && sets.some((set) => set.isNegated)) this.refuse(opening);
    if (members !== '') sets.push({ members: this.folded(members), isNegated: false });
    return unionSource(sets, isNegated);
  }

  private classSet(): CharacterSet | undefined {
    const found = this.take(/\[(?::(\^?)(\w+):\]|[:.=])/y);
    if (found === undefined) return this.escapedSet();
    const members = this.isUnicode() ? undefined : posixMembers(found[2] ?? '', this.has('i'));
    return { members: members ?? this.refuse(found.index), isNegated: found[1] === '^' };
  }

  private escapedSet(): CharacterSet | undefined {
    const found = this.take(/\\(?:([dhsvw])|(p)(?:\{(\^?)([^}]*)\}|(\w)))/iy);
    if (found === undefined) return undefined;
    const [, letter, p, caret, name, shortName] = found;
    if (letter !== undefined) return escapeSet(letter, this.isUnicode());
    const members = propertyMembers(name ?? shortName!) ?? this.refuse(found.index);
    return { members, isNegated: (p === 'P') !== (caret === '^') };
  }

  /** One character, be it escaped or not. */
  private escapedCharacter(): number {
    const found = this.take(
      /\\(?:([abtnfre])|(?:x|N(?=\{U))\{(?:(?<=N.)U\+)?([\da-fA-F]+)\}|x([\da-fA-F]{1,2})|(0[0-7]{0,2})|o\{([0-7]+)\}|c([ -~])|(?![\da-zA-Z]))/y,
    );
    if (found === undefined) return this.pattern[this.at] === '\\' ? this.refuse() : this.codePoint();
    const [, control, longHex, hex = longHex, shortOctal, octal = shortOctal, letter] = found;
    if (control !== undefined) return CONTROLS[control]!;
    if (letter !== undefined) return letter.toUpperCase().charCodeAt(0) ^ 0x40;
    if (hex !== undefined) return this.checkCode(parseInt(hex, 16), found.index);
    return octal === undefined ? this.codePoint() : this.checkCode(parseInt(octal, 8), found.index);
  }

  private codePoint(): number {
    const code = this.checkCode(this.pattern.codePointAt(this.at) ?? this.refuse(0), this.at);
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }

  private checkCode(code: number, start: number): number {
    return code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? this.refuse(start) : code;
  }

  private character(code: number): Piece {
    const members = this.folded(literal(code));
    return consuming(members === literal(code) ? members : `[${members}]`);
  }

  private folded(members: string): string {
    return this.has('i') ? withOtherCases(members) : members;
  }

  private has(option: keyof typeof PATTERN_OPTIONS): boolean {
    return (this.options & PATTERN_OPTIONS[option]) !== 0;
  }

  private isUnicode(): boolean {
    return (this.options & UNICODE_PROPERTIES) !== 0;
  }

  private take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.at;
    const found = token.exec(this.pattern) ?? undefined;
    this.at += found?.[0].length ?? 0;
    return found;
  }

  private refuse(start = this.at): never {
    throw new Error(`What starts at ${describeValue(this.pattern.slice(start))} is faulty, or would match differently`);
  }
}

/** Groups keep their numbers and names. Throws if the pattern is faulty, or no RegExp is sure to mean the same. */
export function pcreToRegExp(pattern: string, options: number): RegExp {
  const usesFlag = (options & PATTERN_OPTIONS.i) !== 0 && !UNFIT_FOR_FLAG.test(pattern);
  try {
    if (options >= UNICODE_PROPERTIES * 2) throw new Error('It has an unknown option');
    const source = new Translator(pattern, usesFlag ? options & ~PATTERN_OPTIONS.i : options).translate();
    return new RegExp(source, usesFlag ? 'isu' : 'su');
  } catch (cause) {
    const message = `This QRegularExpression has no equivalent in JavaScript. ${messageOf(cause)}.`;
    throw new QMetaError('INVALID_ARGUMENT', message, { cause });
  }
}

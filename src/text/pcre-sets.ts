// PCRE2's sets of characters, each as the inside of a JavaScript class under the `u` flag.

export interface CharacterSet {
  readonly members: string;
  readonly isNegated: boolean;
}

export const VERTICAL_SPACE = '\\n-\\r\\x85\\u2028\\u2029';

const ASCII_ESCAPES: Record<string, string> = {
  d: '\\d',
  w: '\\w',
  s: '\\t-\\r ',
  h: '\\t\\u180e\\p{Zs}',
  v: VERTICAL_SPACE,
};
const UNICODE_ESCAPES: Record<string, string> = {
  ...ASCII_ESCAPES,
  d: '\\p{Nd}',
  w: '\\p{L}\\p{N}_',
  s: '\\t-\\r\\x85\\u180e\\p{Z}',
};

const POSIX_CLASSES = new Map([
  ['alnum', 'A-Za-z\\d'],
  ['alpha', 'A-Za-z'],
  ['ascii', '\\x00-\\x7f'],
  ['blank', '\\t '],
  ['cntrl', '\\x00-\\x1f\\x7f'],
  ['digit', '\\d'],
  ['graph', '!-~'],
  ['lower', 'a-z'],
  ['print', ' -~'],
  ['punct', '!-\\/:-@\\[-`{-~'],
  ['space', '\\t-\\r '],
  ['upper', 'A-Z'],
  ['word', '\\w'],
  ['xdigit', 'A-Fa-f\\d'],
]);

/** `\d`, `\h`, `\s`, `\v`, `\w` and their capitals. */
export function escapeSet(letter: string, isUnicode: boolean): CharacterSet {
  const small = letter.toLowerCase();
  return { members: (isUnicode ? UNICODE_ESCAPES : ASCII_ESCAPES)[small]!, isNegated: letter !== small };
}

export function posixMembers(name: string, isCaseless: boolean): string | undefined {
  return POSIX_CLASSES.get(isCaseless && (name === 'lower' || name === 'upper') ? 'alpha' : name);
}

/** A general category or a script. `RegExp` refuses a name that is neither. */
export function propertyMembers(name: string): string | undefined {
  if (name === 'L&') return '\\p{LC}';
  if (/^(Any|[A-Z][a-z]?)$/.test(name)) return `\\p{${name}}`;
  // PCRE2 and JavaScript disagree on the characters that several scripts share.
  return /^(?!Common|Inherited|Zyyy|Zinh|Qaai)\w+$/.test(name) ? `\\p{scx=${name}}` : undefined;
}

/** A character, in a form that is right both inside and outside a class. */
export function literal(code: number): string {
  const character = String.fromCodePoint(code);
  if (/[$()*+./?[\\\]^{|}]/.test(character)) return `\\${character}`;
  return /[ -,0-~]/.test(character) ? character : `\\u{${code.toString(16)}}`;
}

const LAST_CASED = 0x1ffff;
let casedCharacters: string | undefined;

/** The members, and the characters that differ from one of them only in case. */
export function withOtherCases(members: string): string {
  casedCharacters ??= Array.from({ length: LAST_CASED + 1 }, (_, code) => String.fromCodePoint(code))
    .join('')
    .replace(/\P{Changes_When_Casemapped}/gu, '');
  const isMember = new RegExp(`[${members}]`, 'u');
  const alike = casedCharacters.match(new RegExp(isMember, 'giu')) ?? [];
  return members + alike.filter((character) => !isMember.test(character)).join('');
}

/** What matches one character that is in any of the sets, or if negated in none. */
export function unionSource(sets: readonly CharacterSet[], isNegated: boolean): string {
  const plain = sets.flatMap((set) => (set.isNegated ? [] : set.members)).join('');
  const negated = sets.filter((set) => set.isNegated);
  if (negated.length === 0) return `[${isNegated ? '^' : ''}${plain}]`;
  if (sets.length === 1) return `[${isNegated ? '' : '^'}${negated[0]!.members}]`;
  // A class cannot hold a negated class, and alternatives that overlap would backtrack exponentially.
  const inNone = `(?![${plain}])${negated.map((set) => `(?=[${set.members}])`).join('')}`;
  return isNegated ? `(?:${inNone}.)` : `(?:(?!${inNone}).)`;
}

import { QRegularExpression } from 'qmeta';
import { expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';

const { raw } = String;

// The answers are those of Qt 6.4.2.
const CASES: [pattern: string, options: number, subject: string, captures: (string | undefined)[] | null][] = [
  [raw`\A\d+\z`, 0, '42', ['42']],
  [raw`\A\d+\z`, 0, '42\n', null],
  [raw`^\d+$`, 0, '42\n', ['42']],
  ['^b', 0x4, 'a\rb', null],
  ['\n^', 0x4, 'a\n', null],
  ['.+', 0, 'a\r😀\nb', ['a\r😀']],
  ['[[:alpha:]]+', 0, ':ab]', ['ab']],
  ['[]a-]+', 0, 'x]-a', [']-a']],
  [raw`\x{41}\o{102}\cJ\e`, 0, 'AB\n\x1b', ['AB\n\x1b']],
  [raw`\Qa.\E+`, 0, 'ab a..', ['a..']],
  [raw`\s`, 0, '\xa0', null],
  [raw`\h\R\v`, 0, '\xa0\r\n\n', ['\xa0\r\n\n']],
  [raw`[^\W_]+`, 0, '_a1_', ['a1']],
  [raw`\b\w+\b`, 0x40, ' été ', ['été']],
  [raw`\p{Lu}k`, 0x1, 'ak A\u212a', ['A\u212a']],
  [raw`\p{Greek}\PL`, 0, 'aσ1', ['σ1']],
  ['a(?i:b)c', 0, 'aBC aBc', ['aBc']],
  ['a + # many\n b', 0x8, 'aab', ['aab']],
  ['(a+)(?<n>a+?)', 0x30, 'aaa', ['aaa', 'aa']],
  [raw`(?P<n>.)\k<n>\g{-1}\1`, 0x1, 'xaAaA', ['aAaA', 'a']],
  ['(a*)?b', 0, 'b', ['b', '']],
  [raw`\B`, 0, 'a😀a', null],
];

test.each(CASES)('%j with the options %i matches %j as in Qt', (pattern, options, subject, captures) => {
  expect(new QRegularExpression(pattern, options).toRegExp().exec(subject)?.slice() ?? null).toEqual(captures);
});

const REFUSED = raw`a++ (?>a) (?R) (?(1)a) (*ANY) \G \K \X (a*)* (?:(a)|b)+ (a)?\1 \1(a) (?i)(a)\1 [\W[:digit:]] a{,2}
  \u0041 \p{Nonsense} [[:nonsense:]] [:alpha:] [\d-x] (?<=a+) ( ) [a \x{d800}`.split(/\s+/);

test.each([...REFUSED, '\\', '('.repeat(10_000)])('pattern %# is refused', (pattern) => {
  expect(() => new QRegularExpression(pattern).toRegExp()).toThrow(failure('INVALID_ARGUMENT', 'no equivalent'));
});

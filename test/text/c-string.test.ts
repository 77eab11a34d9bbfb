// Qt 6 has no QCString, so these follow what its pages state.
import { Q3CString, QByteArray, QCString, qstrcmp, qstricmp, qstrlen, qstrncmp, qstrnicmp, qstrnlen } from 'qmeta/text';
import { expect, test } from 'vitest';

const c = (text?) => new QCString(text);
const stateOf = (string) => [string.isNull(), `${string}`, string.size()];

test('Q3CString is the same class', () => expect(Q3CString).toBe(QCString));

test.each([
  [c(), [true, '', 0]],
  [c(''), [false, '', 1]],
  [c(0), [true, '', 0]],
  [c(10), [false, '', 10]],
  [c('ab\0c'), [false, 'ab', 3]],
  [c(new QByteArray('ab\0c')), [false, 'ab', 3]],
  [new QCString('helloworld', 6), [false, 'hello', 6]],
  [new QCString(null, 6), [true, '', 0]],
  [c('x').setStr(null), [true, '', 0]],
  [c().append(''), [false, '', 1]],
  [c('ab').mid(2), [true, '', 0]],
  [c('').mid(0), [true, '', 0]],
])('size() counts the terminator, and null differs from empty: %#', (string, state) => {
  expect(stateOf(string)).toEqual(state);
});

test.each([
  [() => c('Yes').insert(3, '!'), 'Yes!'],
  [() => c('x').insert(3, 'yz'), 'x  yz'],
  [() => c('b').prepend('a').append(0x63).append(null), 'abc'],
  [() => c('Montreal').remove(1, 4), 'Meal'],
  [() => c('abc').remove(1, 99).remove(9, 1), 'a'],
  [() => c('Say yes!').replace(4, 3, 'NO'), 'Say NO!'],
  [() => c('ab').replace(9, 1, 'c'), 'abc'],
  [() => c('a,b,c').replace(',', ' or '), 'a or b or c'],
  [() => c('banana').replace(/a.*a/, ''), 'b'],
  [() => c('banana').replace(/^[bn]a/, 'X'), 'Xnana'],
  [() => c('Pineapple').left(4), 'Pine'],
  [() => c('Pineapple').right(5), 'apple'],
  [() => c('Two pineapples').mid(4, 3), 'pin'],
  [() => c('apple').leftJustify(8, '.'), 'apple...'],
  [() => c('pie').rightJustify(8, '.'), '.....pie'],
  [() => c('apple').rightJustify(3, '.', true), 'app'],
  [() => c('Credit').lower(), 'credit'],
  [() => c('Debit').upper(), 'DEBIT'],
  [() => c('\v space ').stripWhiteSpace(), 'space'],
  [() => c('  lots\t of\nwhite    space ').simplifyWhiteSpace(), 'lots of white space'],
  [() => c().setNum(-12), '-12'],
  [() => c().setNum(1.5, 'f', 2), '1.50'],
  [() => c().sprintf('%d - %s', 1, 'first'), '1 - first'],
  [() => c().sprintf('%.0f|%#X|%#x|%.0d|%hhd|%*d|%3s', 2.5, 255, 0, 0, 300, -3, 1, 'é'), '2|0XFF|0||44|1  | é'],
])('%s', (operation, expected) => {
  const result = operation();
  expect([result instanceof QCString, `${result}`]).toEqual([true, expected]);
});

test('resize, truncate, fill and setExpand move the terminator', () => {
  const string = c('resize this string');
  const after = (result) => [result, ...stateOf(string).slice(1)];
  expect(after(string.resize(7))).toEqual([true, 'resize', 7]);
  expect(after(string.resize(20))).toEqual([true, 'resize', 20]);
  expect(after(string.truncate(3))).toEqual([true, 'res', 4]);
  expect(after(string.fill('x'))).toEqual([true, 'xxx', 4]);
  expect(after(string.fill('y', 2))).toEqual([true, 'yy', 3]);
  expect(after(string.setExpand(4, '!'))).toEqual([true, 'yy  !', 6]);
  expect(after(string.setExpand(1, 0))).toEqual([true, 'y', 6]);
  string.resize(0);
  expect(string.isNull()).toBe(true);
});

test('find and findRev search from an index, and contains counts', () => {
  const s = c('banana and panama');
  expect([s.find('an'), s.find('an', 2), s.find('AN'), s.find('AN', 0, false), s.find(/m./)]).toEqual([
    1, 3, -1, 1, 15,
  ]);
  expect([s.findRev('an'), s.findRev('an', 6), s.findRev(0x41, -1, false), s.findRev(/ana/, 6)]).toEqual([
    12, 3, 16, 3,
  ]);
  expect([s.contains('ana'), s.contains('A', false), s.contains(/a[nm]a/), c().contains('')]).toEqual([3, 7, 4, 0]);
});

test('a conversion fails on trailing garbage and out of range', () => {
  expect([c('12').toInt(), c('12').toLong(), c('1.5').toDouble()]).toEqual([12, 12n, 1.5]);
  expect([c('12x').toInt(), c('40000').toShort()]).toEqual([undefined, undefined]);
});

test('a copy is independent', () => {
  const original = c('abc');
  const copies = [c(original), original.copy(), original.toByteArray()];
  original.setExpand(0, 'x');
  expect(copies.map(String)).toEqual(['abc', 'abc', 'abc']);
});

test('the qstrcmp family stops at a zero, and sorts null first', () => {
  expect([qstrlen(null), qstrlen('é\0b'), qstrnlen('abc', 2)]).toEqual([0, 2, 2]);
  expect([qstrcmp('a\0b', 'a\0c'), qstrcmp('a', 'b'), qstrcmp('é', 'z')]).toEqual([0, -1, 1]);
  expect([qstrcmp(null, c()), qstrcmp(null, ''), qstricmp('', null)]).toEqual([0, -1, 1]);
  expect([qstrncmp('abc', 'abd', 2), qstricmp('aB', 'Ab'), qstrnicmp('aBc', 'AbD', 3)]).toEqual([0, 0, -1]);
  expect([c('a').equals('a\0b'), c().equals(''), c().equals(null)]).toEqual([true, false, true]);
});

import { QMetaObject, QObject, Signal, connect, metaObjectOf, observe, property, signal, slot, t } from 'qmeta';
import { expect, test } from 'vitest';
import { Author } from './cycle/author.js';
import { Book } from './cycle/book.js';
import { Battery, collect, failure } from './fixtures.js';

@QObject('A')
class A {
  @property(t.int) accessor base = 1;
  @property(t.int) get total() {
    return this.base;
  }
  @slot({ returns: t.string }) who() {
    return 'a';
  }
}

@QObject('B')
class B extends A {
  @property(t.int) accessor bonus = 10;
  @property(t.int) override get total() {
    return super.total + this.bonus;
  }
  @slot({ returns: t.string }) override who() {
    return `${super.who()}b`;
  }
}

@QObject('C')
class C extends B {
  @property(t.int) override get total() {
    return super.total * 2;
  }
  override who() {
    return `${super.who()}c`;
  }
}

test('a computed property overridden three levels deep calls super and notifies once', () => {
  const c = new C();
  expect(c.total).toBe(22);
  const seen = collect(observe(c, 'total'));
  c.base = 2;
  c.bonus = 20;
  expect([seen, new A().total, new B().total]).toEqual([[22, 24, 44], 1, 11]);
});

test('an override without a decorator notifies too', () => {
  class D extends C {
    override get total() {
      return super.total + 1;
    }
  }
  const d = new D();
  const seen = collect(observe(d, 'total'));
  d.base = 2;
  expect(seen).toEqual([23, 25]);
  expect(metaObjectOf(d)).toBe(metaObjectOf(C));
});

test('the most derived slot runs, whichever meta-method is invoked', () => {
  const meta = metaObjectOf(A);
  expect(meta.method(meta.indexOfSlot('who()')).invoke(new C())).toBe('abc');
  expect(QMetaObject.invokeMethod(new C(), 'who')).toBe('abc');
});

test('a stored property declared again has the new default and range, and one signal', () => {
  @QObject('Small')
  class Small extends Battery {
    @property(t.int, { min: 0, max: 20 }) override accessor level = 16;
  }
  const small = new Small();
  const seen = collect(observe(small));
  expect(() => (small.level = 50)).toThrow(failure('OUT_OF_RANGE', 'Small.level'));
  small.drain(2);
  expect(seen.map(({ name, value }) => [name, value])).toEqual([
    ['level', 14],
    ['low', true],
  ]);
  expect(new Battery().drain(30)).toBe(50);
});

test('a setter can pass its value on to super', () => {
  @QObject
  class Clamped extends Battery {
    override get level() {
      return super.level;
    }
    override set level(level) {
      super.level = Math.max(level, 20);
    }
  }
  const clamped = new Clamped();
  const seen = collect(observe(clamped, 'level'));
  clamped.level = 5;
  clamped.level = 6;
  expect(seen).toEqual([80, 20]);
});

test('a subclass changes neither its parent nor its sibling', () => {
  const counts = (Class) => [metaObjectOf(Class).propertyCount(), metaObjectOf(Class).methodCount()];
  const before = [counts(A), counts(B)];
  @QObject
  class Sibling extends A {
    @property(t.int) accessor extra = 0;
    @signal() readonly pinged = new Signal();
  }
  expect([counts(A), counts(B)]).toEqual(before);
  expect([A, B, Sibling].map((Class) => metaObjectOf(Class).indexOfProperty('extra') >= 0)).toEqual([
    false,
    false,
    true,
  ]);
  expect(() => connect(new B(), 'pinged', () => {})).toThrow(failure('NO_SUCH_SIGNAL'));
});

test('a QObject can extend an ordinary class', () => {
  @QObject
  class Registry extends Map {
    @property(t.string) title = 'r';
  }
  const registry = new Registry([[1, 2]]);
  expect([registry.get(1), collect(observe(registry, 'title'))]).toEqual([2, ['r']]);
});

test('classes in modules that import each other refer to each other with t.lazy', () => {
  const [author, book] = [new Author(), new Book()];
  author.books = [book];
  book.authors = [author];
  expect(() => (author.books = [author])).toThrow(
    failure('TYPE_MISMATCH', 'Author.books[0] must be an instance of Book'),
  );
  expect([Author, Book].map((Class) => metaObjectOf(Class).property(1).typeName())).toEqual([
    'QList<Book*>',
    'QList<Author*>',
  ]);
});

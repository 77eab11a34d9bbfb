import { QObject, connect, notify, observe, property, t } from 'qmeta';
import { describe, expect, test } from 'vitest';
import { Battery, captureErrors, collect, failure } from './fixtures.js';

@QObject('Diamond')
class Diamond {
  runs = 0;
  @property(t.int) accessor top = 1;
  @property(t.int) get left() {
    return this.top * 2;
  }
  @property(t.int) get right() {
    return this.top * 3;
  }
  @property(t.int) get bottom() {
    this.runs++;
    return this.left + this.right;
  }
}

test('notifies only when its own value changes', () => {
  const battery = new Battery();
  const seen = collect(observe(battery, 'low'));
  for (const level of [50, 10, 5, 90]) battery.level = level;
  expect(seen).toEqual([false, true, false]);
});

test('never shows a half-updated value, and runs once per change', () => {
  const diamond = new Diamond();
  const readEarly = [];
  connect(diamond, 'topChanged', () => readEarly.push(diamond.bottom));
  const seen = collect(observe(diamond, 'bottom'));
  diamond.top = 2;
  expect([seen, readEarly, diamond.bottom, diamond.runs]).toEqual([[5, 10], [10], 10, 2]);
});

test('does not run while nobody reads or observes it', () => {
  const diamond = new Diamond();
  diamond.top = 2;
  expect(diamond.runs).toBe(0);
  observe(diamond, 'bottom').subscribe().unsubscribe();
  diamond.top = 3;
  expect(diamond.runs).toBe(1);
  expect(diamond.bottom).toBe(15);
});

test('follows other objects, and only those that it read last', () => {
  @QObject
  class Gauge {
    runs = 0;
    @property(Battery) accessor source = new Battery();
    @property(t.int) get shown() {
      this.runs++;
      return this.source.level;
    }
  }
  const gauge = new Gauge();
  const old = gauge.source;
  const seen = collect(observe(gauge, 'shown'));
  old.level = 1;
  gauge.source = new Battery();
  old.level = 2;
  gauge.source.level = 3;
  expect([seen, gauge.runs]).toEqual([[80, 1, 80, 3], 4]);
});

test('a getter and setter over other properties notifies both ways, in one step', () => {
  @QObject
  class Person {
    @property(t.string) first = 'a';
    @property(t.string) last = 'b';
    @property(t.string) get full() {
      return `${this.first} ${this.last}`;
    }
    set full(text) {
      [this.first, this.last] = text.split(' ');
    }
  }
  const person = new Person();
  const seen = collect(observe(person, 'full'));
  person.first = 'c';
  person.full = 'x y';
  expect(seen).toEqual(['a b', 'c b', 'x y']);
});

test('a getter over private state is announced with notify', () => {
  @QObject
  class Counter {
    #count = 0;
    @property(t.int) get count() {
      return this.#count;
    }
    @property(t.int) get double() {
      return this.count * 2;
    }
    add() {
      this.#count++;
      notify(this, 'count');
    }
  }
  const counter = new Counter();
  const seen = collect(observe(counter, 'double'));
  counter.add();
  expect(seen).toEqual([0, 2]);
});

test('cannot be assigned', () => {
  expect(() => (new Battery().low = true)).toThrow(failure('READ_ONLY', 'Battery.low is computed'));
});

test('a result that its type refuses is an error, and the stream recovers', () => {
  const errors = captureErrors();
  @QObject('Halves')
  class Halves {
    @property(t.int) accessor whole = 2;
    @property(t.int) get half() {
      return this.whole / 2;
    }
  }
  const halves = new Halves();
  const seen = collect(observe(halves, 'half'));
  halves.whole = 3;
  expect(() => halves.half).toThrow(failure('TYPE_MISMATCH', 'Halves.half'));
  halves.whole = 4;
  expect([seen, errors]).toEqual([[1, 2], [failure('TYPE_MISMATCH')]]);
});

describe('a cycle', () => {
  @QObject('Knot')
  class Knot {
    @property(t.bool) accessor tied = true;
    @property(t.int) get a(): number {
      return this.tied ? this.b : 1;
    }
    @property(t.int) get b(): number {
      return this.a + 1;
    }
  }

  test('is an error that names its members', () => {
    const expected = failure('COMPUTED_CYCLE', 'Knot.a -> Knot.b -> Knot.a');
    expect(() => new Knot().a).toThrow(expected);
    const errors = [];
    observe(new Knot(), 'a').subscribe({ error: (error) => errors.push(error) });
    expect(errors).toEqual([expected]);
  });

  test('that appears while observed is reported, and can be undone', () => {
    const errors = captureErrors();
    const knot = new Knot();
    knot.tied = false;
    const seen = collect(observe(knot, 'b'));
    knot.tied = true;
    expect(errors).toEqual([failure('COMPUTED_CYCLE', /Knot\.a -> Knot\.b|Knot\.b -> Knot\.a/)]);
    knot.tied = false;
    expect([seen, knot.b, errors.length]).toEqual([[2], 2, 1]);
  });

  test('is not seen in one getter running on several objects', () => {
    @QObject
    class Link {
      @property(t.nullable(t.object)) accessor next = null;
      @property(t.int) get length(): number {
        return 1 + (this.next?.length ?? 0);
      }
    }
    const [a, b, c] = [new Link(), new Link(), new Link()];
    a.next = b;
    expect(a.length).toBe(2);
    const seen = collect(observe(a, 'length'));
    b.next = c;
    expect(seen).toEqual([2, 3]);
  });
});

test('sees an equal value that replaced another, and a change in place behind another getter', () => {
  class Tally {
    count = 1;
  }
  @QObject
  class Shelf {
    @property(t.set(t.string)) accessor names = new Set(['b', 'a']);
    @property(t.variant) accessor tally = new Tally();
    @property(t.set(t.string)) get sameNames() {
      return this.names;
    }
    @property(t.variant) get sameTally() {
      return this.tally;
    }
    @property(t.string) get summary() {
      return [...this.sameNames, this.sameTally.count].join();
    }
  }
  const shelf = new Shelf();
  const [summaries, names] = [collect(observe(shelf, 'summary')), collect(observe(shelf, 'sameNames'))];
  shelf.names = new Set(['a', 'b']);
  expect(shelf.sameNames).toBe(shelf.names);
  shelf.tally.count = 2;
  notify(shelf, 'tally');
  expect([summaries, names.length]).toEqual([['b,a,1', 'a,b,1', 'a,b,2'], 1]);
});

test('a getter that writes a property it reads runs once per change', () => {
  @QObject
  class Metered extends Battery {
    @property(t.int) accessor reads = 0;
    @property(t.int) get metered() {
      this.reads++;
      return this.level;
    }
  }
  const battery = new Metered();
  const seen = collect(observe(battery, 'metered'));
  battery.level = 1;
  expect([seen, battery.reads]).toEqual([[80, 1], 2]);
});

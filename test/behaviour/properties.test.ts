import { QObject, batch, connect, metaObjectOf, notify, observe, property, t } from 'qmeta';
import { take } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { Battery, captureErrors, collect, failure, nextTurn } from './fixtures.js';

@QObject('WithAccessor')
class WithAccessor {
  @property(t.int, { max: 10 }) accessor value = 1;
}

@QObject('WithField')
class WithField {
  @property(t.int, { max: 10 }) value = 1;
}

@QObject('WithPair')
class WithPair {
  #value = 1;
  @property(t.int, { max: 10 }) get value() {
    return this.#value;
  }
  set value(value) {
    this.#value = value;
  }
}

describe.each([
  ['an accessor', WithAccessor],
  ['a plain field', WithField],
  ['a getter and setter', WithPair],
])('%s', (_, Class) => {
  test('streams its initial value, then each change', () => {
    const object = new Class();
    const seen = collect(observe(object, 'value'));
    object.value = 2;
    object.value = 2;
    object.value++;
    expect(seen).toEqual([1, 2, 3]);
  });

  test('refuses a wrong type or range before anyone observes it, and keeps its value', () => {
    const object = new Class();
    const subject = `${metaObjectOf(Class).className()}.value`;
    for (const wrong of ['2', 1.5, NaN, null, undefined]) {
      expect(() => (object.value = wrong)).toThrow(failure('TYPE_MISMATCH', subject));
    }
    expect(() => (object.value = 11)).toThrow(failure('OUT_OF_RANGE', `${subject} must be at most 10, not 11`));
    expect(object.value).toBe(1);
  });

  test('has a Changed signal', () => {
    const object = new Class();
    const seen = [];
    object.valueChanged.connect((value) => seen.push(value));
    connect(object, 'valueChanged', (value) => seen.push(-value));
    object.value = 5;
    expect(seen).toEqual([5, -5]);
  });

  test('belongs to one instance', () => {
    const [a, b] = [new Class(), new Class()];
    const seen = collect(observe(b, 'value'));
    a.value = 7;
    expect([a.value, b.value, seen]).toEqual([7, 1, [1]]);
  });
});

describe('initial values', () => {
  test('one that the range refuses fails the construction', () => {
    @QObject('BadAccessor')
    class BadAccessor {
      @property(t.int, { max: 5 }) accessor value = 6;
    }
    @QObject('BadField')
    class BadField {
      @property(t.int, { max: 5 }) value = 6;
    }
    expect(() => new BadAccessor()).toThrow(failure('OUT_OF_RANGE', 'BadAccessor.value'));
    expect(() => new BadField()).toThrow(failure('OUT_OF_RANGE', 'BadField.value'));
  });

  test('without one, a property starts at the default of its type and is observable', () => {
    @QObject
    class Blank {
      @property(t.string) name!: string;
      @property(t.int, { min: 5 }) accessor size!: number;
      @property(t.optional(t.string)) note?: string;
    }
    const blank = new Blank();
    const seen = collect(observe(blank, 'name'));
    blank.name = 'x';
    expect([seen, blank.size, blank.note]).toEqual([['', 'x'], 5, undefined]);
  });

  test('a constructor can observe and write its own properties', () => {
    @QObject
    class Eager {
      @property(t.int) field = 1;
      @property(t.int) accessor stored = 10;
      @property(t.int) get sum() {
        return this.field + this.stored;
      }
      seen;
      constructor() {
        this.seen = collect(observe(this, 'sum'));
        this.field = 2;
        this.stored = 20;
      }
    }
    const eager = new Eager();
    eager.field = 3;
    expect(eager.seen).toEqual([11, 12, 22, 23]);
  });

  test('a constant can be assigned only during construction', () => {
    @QObject('Device')
    class Device {
      @property(t.string, { constant: true }) serial: string;
      @property(t.int, { constant: true }) accessor model = 0;
      constructor(serial: string) {
        this.serial = serial;
        this.model = 7;
      }
      twin() {
        return new Device('A2');
      }
    }
    const device = new Device('A1');
    expect(() => (device.serial = 'B')).toThrow(failure('READ_ONLY', 'Device.serial is constant'));
    expect(() => (device.model = 8)).toThrow(failure('READ_ONLY'));
    expect([device.serial, device.model, device.twin().serial]).toEqual(['A1', 7, 'A2']);
  });
});

describe('a field that hides an inherited property', () => {
  test('is repaired in a decorated subclass', () => {
    @QObject
    class Sub extends WithField {
      override value = 4;
    }
    const sub = new Sub();
    expect(() => (sub.value = 99)).toThrow(failure('OUT_OF_RANGE'));
    const seen = collect(observe(sub, 'value'));
    sub.value = 5;
    expect(seen).toEqual([4, 5]);
  });

  test('is repaired in an undecorated subclass when it is observed', () => {
    class Sub extends WithAccessor {
      override value = 4;
    }
    const sub = new Sub();
    const seen = collect(observe(sub, 'value'));
    sub.value = 5;
    expect(seen).toEqual([4, 5]);
  });

  test('reaches those that the base constructor subscribed', async () => {
    @QObject
    class Base {
      @property(t.int) value = 1;
      seen = collect(observe(this, 'value'));
    }
    class Sub extends Base {
      override value = 2;
    }
    const sub = new Sub();
    await nextTurn();
    sub.value = 3;
    expect(sub.seen).toEqual([1, 2, 3]);
  });
});

describe('containers', () => {
  @QObject('Playlist')
  class Playlist {
    @property(t.list(t.string)) accessor songs = ['a'];
  }

  test('an equal copy does not notify', () => {
    const playlist = new Playlist();
    const seen = collect(observe(playlist, 'songs'));
    playlist.songs = ['a'];
    expect(seen).toHaveLength(1);
  });

  test('a change in place notifies once it is assigned or announced', () => {
    const playlist = new Playlist();
    const seen = [];
    observe(playlist).subscribe(({ value, previous }) => seen.push(`${previous} -> ${value}`));
    playlist.songs.push('b');
    playlist.songs = [...playlist.songs];
    playlist.songs.push('c');
    notify(playlist, 'songs');
    expect(seen).toEqual(['a -> a,b', 'a,b -> a,b,c']);
  });

  test('a wrong item is named, also when it was added in place', () => {
    const playlist = new Playlist();
    expect(() => (playlist.songs = ['a', 2])).toThrow(failure('TYPE_MISMATCH', 'Playlist.songs[1] must be a string'));
    playlist.songs.push(null);
    expect(() => notify(playlist, 'songs')).toThrow(failure('TYPE_MISMATCH', 'Playlist.songs[1]'));
  });
});

describe('a write from inside a notification', () => {
  test('reaches every subscriber in order, and all end on the latest value', () => {
    const battery = new Battery();
    const before = collect(observe(battery, 'level'));
    observe(battery, 'level').subscribe((level) => level < 10 && (battery.level = 10));
    const after = collect(observe(battery, 'level'));
    battery.level = 3;
    expect([before, after, battery.level]).toEqual([[80, 3, 10], [80, 3, 10], 10]);
  });

  test('works from the very first value', () => {
    const battery = new Battery();
    let last;
    observe(battery, 'level').subscribe((level) => {
      battery.level = 50;
      last = level;
    });
    expect(last).toBe(50);
  });

  test('to another property notifies before the write returns', () => {
    const [a, b] = [new Battery(), new Battery()];
    const log = [];
    connect(b, 'levelChanged', (level) => log.push(level));
    connect(a, 'levelChanged', () => {
      b.level = 1;
      b.level = 2;
      log.push('done');
    });
    a.level = 0;
    expect(log).toEqual([1, 2, 'done']);
  });

  test('that never settles is reported, and the property goes on working', () => {
    const errors = captureErrors();
    const battery = new Battery();
    const loop = connect(battery, 'levelChanged', (level) => (battery.level = 100 - level));
    battery.level = 1;
    expect(errors).toEqual([failure('NOTIFICATION_LOOP', 'Battery.level')]);
    loop.unsubscribe();
    const seen = collect(observe(battery, 'level'));
    battery.level = 7;
    expect(seen.at(-1)).toBe(7);
  });
});

describe('batch', () => {
  test('notifies once, after the outermost batch, and returns its result', () => {
    const battery = new Battery();
    const seen = collect(observe(battery, 'level'));
    const result = batch(() => {
      battery.level = 1;
      batch(() => (battery.level = 2));
      return [battery.low, [...seen]];
    });
    expect([result, seen]).toEqual([
      [true, [80]],
      [80, 2],
    ]);
  });

  test('says nothing of a value that went back', () => {
    const battery = new Battery();
    const seen = collect(observe(battery));
    batch(() => {
      battery.level = 1;
      expect(battery.low).toBe(true);
      battery.level = 80;
    });
    expect(seen).toEqual([]);
  });

  test('announces what was written before a throw', () => {
    const battery = new Battery();
    const seen = collect(observe(battery, 'level'));
    expect(() => batch(() => ((battery.level = 5), (battery.level = -5)))).toThrow(failure('OUT_OF_RANGE'));
    expect(seen).toEqual([80, 5]);
  });

  test.each([
    [1, [1], [80, 1]],
    [80, [1, 80], [80]],
  ])('a subscriber that comes in the middle ends on the last value, %i, and hears it once', (last, late, early) => {
    const battery = new Battery();
    const first = collect(observe(battery, 'level'));
    const second = batch(() => {
      battery.level = 1;
      const seen = collect(observe(battery, 'level'));
      observe(battery, 'level').pipe(take(1)).subscribe();
      battery.level = last;
      return seen;
    });
    expect([second, first]).toEqual([late, early]);
  });
});

test('observe without a name reports every change with the previous value', () => {
  const battery = new Battery();
  const seen = collect(observe(battery));
  battery.level = 5;
  battery.objectName = 'main';
  expect(seen).toEqual([
    { name: 'level', value: 5, previous: 80 },
    { name: 'low', value: true, previous: false },
    { name: 'objectName', value: 'main', previous: '' },
  ]);
});

test('a misspelt name is an error that suggests the nearest', () => {
  const battery = new Battery();
  expect(() => observe(battery, 'levle')).toThrow(failure('NO_SUCH_PROPERTY', "Did you mean 'level'?"));
  expect(() => notify(battery, 'Level')).toThrow(failure('NO_SUCH_PROPERTY', "Did you mean 'level'?"));
  expect(() => connect(battery, 'faild', () => {})).toThrow(failure('NO_SUCH_SIGNAL', "Did you mean 'failed'?"));
  expect(() => connect(battery, 'level', () => {})).toThrow(failure('NO_SUCH_SIGNAL', "'levelChanged'"));
  expect(() => connect(battery, 'levelChanged', battery, 'drian')).toThrow(failure('NO_SUCH_SLOT', "'drain'"));
  expect(() => observe(Object.assign(battery, { extra: 1 }), 'extra')).toThrow(
    failure('NO_SUCH_PROPERTY', 'Add @property'),
  );
  expect(() => observe({ level: 1 }, 'level')).toThrow(failure('NOT_A_QOBJECT', 'Add @QObject'));
});

test('what a hand-written setter stores out of range is reported, not announced', () => {
  const errors = captureErrors();
  @QObject('Scaled')
  class Scaled {
    #value = 0;
    @property(t.int, { max: 10 }) get value() {
      return this.#value;
    }
    set value(value) {
      this.#value = value * 10;
    }
  }
  const scaled = new Scaled();
  const seen = collect(observe(scaled, 'value'));
  scaled.value = 5;
  scaled.value = 1;
  expect([seen, errors]).toEqual([[0, 10], [failure('OUT_OF_RANGE', 'Scaled.value')]]);
});

/* eslint-disable @typescript-eslint/no-unused-vars -- here a class is declared for the error that it raises */
import { QObject, Signal, connect, metaObjectOf, metatype, observe, property, signal, slot, t } from 'qmeta';
import { describe, expect, test, vi } from 'vitest';
import { Battery, collect, failure, nextTurn, variant } from './fixtures.js';

function ownMembers(Class) {
  const meta = metaObjectOf(Class);
  const own = (offset, count, at) => Array.from({ length: count - offset }, (_, i) => at(offset + i));
  return {
    properties: own(
      meta.propertyOffset(),
      meta.propertyCount(),
      (i) => `${meta.property(i).typeName()} ${meta.property(i).name()}`,
    ),
    methods: own(
      meta.methodOffset(),
      meta.methodCount(),
      (i) => `${meta.method(i).typeName()} ${meta.method(i).methodSignature()}`,
    ),
  };
}

test('the meta-object is complete before any instance exists, with members in source order', () => {
  @QObject
  class Mixed {
    @property(t.int) a = 0;
    @slot(t.string, { returns: t.bool }) check(text: string) {
      return text === '';
    }
    @property(t.double) get b() {
      return 0;
    }
    @signal(t.bytes) readonly got = new Signal<[Uint8Array]>();
    @property(t.nullable(t.string)) c: string | null = null;
  }
  expect(ownMembers(Mixed)).toEqual({
    properties: ['int a', 'double b', 'std::optional<QString> c'],
    methods: [
      'void got(QByteArray)',
      'void aChanged(int)',
      'void bChanged(double)',
      'void cChanged(std::optional<QString>)',
      'bool check(QString)',
    ],
  });
});

describe('bare decorators', () => {
  @QObject
  class Bare {
    @property title: string = 'a';
    @property({ max: 5 }) size: number = 1;
    @property either: string | number = 1;
    @signal readonly pinged = new Signal<[number, number]>();
    @slot scale(factor: number, label: string): boolean {
      return factor > label.length;
    }
  }

  test('take the types that the compiler emits, and are QVariant otherwise', () => {
    const { properties, methods } = ownMembers(Bare);
    expect([...properties, methods.at(-1)]).toEqual(
      variant.designTypes
        ? ['QString title', 'double size', 'QVariant either', 'bool scale(double,QString)']
        : ['QVariant title', 'QVariant size', 'QVariant either', 'QVariant scale(QVariant,QVariant)'],
    );
  });

  test('notify, and keep a range', () => {
    const bare = new Bare();
    const streams = [collect(observe(bare, 'either')), collect(observe(bare, 'pinged'))];
    bare.either = 'x';
    bare.pinged.emit(1, 2);
    expect(streams).toEqual([[1, 'x'], [[1, 2]]]);
    expect(() => (bare.size = 6)).toThrow(failure('OUT_OF_RANGE'));
  });
});

describe('misuse names the class, the member and the fix', () => {
  const cases = {
    'Bad.run is a method.*Use @slot': () => {
      @QObject('Bad')
      class Bad {
        @property(t.int) run() {}
      }
    },
    'Bad.run is not a method': () => {
      @QObject('Bad')
      class Bad {
        @slot() run = () => {};
      }
    },
    'Bad.fired is not a field.*new Signal': () => {
      @QObject('Bad')
      class Bad {
        @signal() fired() {}
      }
    },
    'Bad.count is static.*Remove': () => {
      @QObject('Bad')
      class Bad {
        @property(t.int) static count = 0;
      }
    },
    'Bad.count is given .*Number as a type. Use t.int or t.double': () => {
      @QObject('Bad')
      class Bad {
        @property(t.list(Number)) count = [];
      }
    },
    'Bad.count is given undefined as a type.*t.lazy': () => {
      @QObject('Bad')
      class Bad {
        @property(t.integer) count = 0;
      }
    },
    "Bad.count is given an unknown option 'mxa'. Did you mean 'max'": () => {
      @QObject('Bad')
      class Bad {
        @property(t.int, { mxa: 1 }) count = 0;
      }
    },
    'Bad.count has min 2 above max 1': () => {
      @QObject('Bad')
      class Bad {
        @property(t.int, { min: 2, max: 1 }) count = 0;
      }
    },
    'Bad.title is a QString, but min.*validate': () => {
      @QObject('Bad')
      class Bad {
        @property(t.string, { min: 2 }) title = '';
      }
    },
    'Bad.add takes 2 parameters, but its @slot has 1': () => {
      @QObject('Bad')
      class Bad {
        @slot(t.int) add(a: number, b: number) {}
      }
    },
    'Bad.countChanged is both the signal that property count gets by itself and a signal. Remove': () => {
      @QObject('Bad')
      class Bad {
        @property(t.int) count = 0;
        @signal(t.int) countChanged = new Signal();
      }
    },
    'Bad.drain is both a slot and a signal|Bad.drain is not a field': () => {
      @QObject('Bad')
      class Bad extends Battery {
        @signal() override drain = new Signal();
      }
    },
    'Bad.then has a reserved name': () => {
      @QObject('Bad')
      class Bad {
        @slot() then() {}
      }
    },
    'Bad.fired is a signal, but a @metatype.*Use @QObject': () => {
      @metatype('Bad')
      class Bad {
        @signal() fired = new Signal();
      }
    },
    'Bad.fired is a signal but holds no Signal.*new Signal': () => {
      @QObject('Bad')
      class Bad {
        @signal() fired!: Signal;
      }
      return observe(new Bad(), 'fired');
    },
    'Bad.countChanged hides the signal.*declare': () => {
      @QObject('Bad')
      class Bad {
        @property(t.int) count = 0;
        countChanged = new Signal();
      }
      return observe(new Bad(), 'count');
    },
    'Bad.fired was given a new Signal.*only once': () => {
      @QObject
      class Base {
        @signal() fired = new Signal();
        connection = connect(this, 'fired', () => {});
      }
      @QObject('Bad')
      class Bad extends Base {
        @signal() override fired = new Signal();
      }
      return new Bad();
    },
  };

  test.each(Object.entries(cases))('%s', (message, declare) => {
    expect(declare).toThrow(failure('INVALID_DECLARATION', new RegExp(message)));
  });

  test('a forgotten @QObject is logged, and throws on first use', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    class Forgotten {
      @property(t.int) count = 0;
    }
    class Sub extends Battery {
      @property(t.int) count = 0;
    }
    const expected = failure('INVALID_DECLARATION', 'has @property count, but no class decorator. Add @QObject');
    expect(() => observe(new Forgotten(), 'count')).toThrow(expected);
    expect(() => new Sub()).toThrow(expected);
    await nextTurn();
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('has @property count, but no class decorator'));
    warn.mockRestore();
  });
});

/** Five properties and two signals. A library without signals has a counter for each. */
const wholeOf = (cell) => () => ({
  level: cell(0),
  ratio: cell(0),
  label: cell(''),
  on: cell(false),
  count: cell(0),
  moved: cell(0),
  done: cell(0),
});

const withValue = (cell, effect) => ({
  make: () => cell(0),
  makeWhole: wholeOf(cell),
  watch: (one, heard) => effect(() => void heard(one.value)),
  write: (one, value) => (one.value = value),
  read: (one) => one.value,
});

export default {
  Vue: () => import('@vue/reactivity').then(({ shallowRef, effect }) => withValue(shallowRef, effect)),
  Preact: () => import('@preact/signals-core').then(({ signal, effect }) => withValue(signal, effect)),
  'alien-signals': () =>
    import('alien-signals').then(({ signal, effect }) => ({
      make: () => signal(0),
      watch: (one, heard) => effect(() => void heard(one())),
      write: (one, value) => one(value),
      read: (one) => one(),
    })),
  BehaviorSubject: () =>
    import('rxjs').then(({ BehaviorSubject }) => ({
      make: () => new BehaviorSubject(0),
      watch: (one, heard) => one.subscribe(heard),
      write: (one, value) => one.next(value),
      read: (one) => one.value,
    })),
  MobX: () =>
    import('mobx').then(({ observable, autorun }) => {
      const plain = wholeOf((value) => value);
      return {
        make: () => observable({ level: 0 }),
        makeWhole: () => observable(plain()),
        watch: (one, heard) => autorun(() => heard(one.level)),
        write: (one, value) => (one.level = value),
        read: (one) => one.level,
      };
    }),
};

const emitter = (Emitter) => ({
  make: () => new Emitter(),
  listen: (one, heard, name) => one.on(name, heard),
  emit: (one, a, b, name) => one.emit(name, a, b),
});

export default {
  async 'node:events'() {
    const { EventEmitter } = await import('node:events');
    EventEmitter.defaultMaxListeners = 0;
    return emitter(EventEmitter);
  },
  tseep: async () => emitter((await import('tseep')).EventEmitter),
  eventemitter3: async () => emitter((await import('eventemitter3')).EventEmitter),
  async RxJS() {
    const { Subject } = await import('rxjs');
    return {
      make: () => new Subject(),
      listen: (one, heard) => one.subscribe((pair) => heard(pair[0], pair[1])),
      emit: (one, a, b) => one.next([a, b]),
    };
  },
};

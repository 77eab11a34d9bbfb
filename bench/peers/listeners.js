import { EventEmitter } from 'node:events';

export default {
  'node:events': () => ({
    make: () => new EventEmitter().setMaxListeners(0),
    listen: (one, heard) => one.on('done', heard),
    unlisten: (one, heard) => one.off('done', heard),
    emit: (one) => one.emit('done'),
  }),
};

import { QMetaObject } from 'qmeta';
import { topic } from '../topic.js';

export const signature = topic({
  'op=normalizedSignature|normalizedType arg result': ({ op, arg, result }) => ({
    ours: QMetaObject[op](arg),
    qts: result,
  }),

  'op=checkConnectArgs signal method result': ({ signal, method, result }) => ({
    ours: QMetaObject.checkConnectArgs(signal, method),
    qts: result,
  }),
});

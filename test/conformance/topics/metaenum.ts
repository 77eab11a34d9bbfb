import { QMetaEnum, t } from 'qmeta';
import { NotUnderstood, SET_UP, topic } from '../topic.js';

const enums = new Map<string, QMetaEnum>();

export const metaenum = topic({
  'op=define enum enumName scope isFlag isScoped keys': ({ enum: name, enumName, scope, isFlag, isScoped, keys }) => {
    const type = t[isFlag ? 'flags' : 'enum'](Object.fromEntries(keys), { name, enumName, scope, scoped: isScoped });
    enums.set(name, QMetaEnum.fromType(type));
    return SET_UP;
  },

  'op=key|value|keyToValue|keysToValue|valueToKey|valueToKeys enum arg result': ({ op, enum: name, arg, result }) => {
    if (!enums.has(name)) throw new NotUnderstood(`no earlier line defines the enum ${name}`);
    return { ours: enums.get(name)[op](arg) ?? null, qts: result };
  },
});

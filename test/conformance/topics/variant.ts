import { QMetaType, QVariant } from 'qmeta';
import { topic } from '../topic.js';
import { toTyped, toVariant, typeNamed } from '../typed-values.js';

export const variant = topic({
  'op=canConvert from to': ({ from, to }) => {
    const differing = Object.keys(to).filter(
      (name) => QMetaType.canConvert(typeNamed(from), typeNamed(name)) !== to[name],
    );
    return { ours: { differing }, qts: { differing: [] } };
  },

  'op=convert value to ok result': ({ value, to, ok, result }) => {
    const converted = toVariant(value);
    return { ours: [converted.convert(typeNamed(to)), toTyped(converted)], qts: [ok, result] };
  },

  'op=compare a b equal order': ({ a, b, equal, order }) => {
    const [x, y] = [toVariant(a), toVariant(b)];
    const ours = ['Less', 'Equivalent', 'Greater'][QVariant.compare(x, y) + 1] ?? 'Unordered';
    return { ours: [x.equals(y), ours], qts: [equal, order] };
  },
});

import { QVersionNumber } from 'qmeta';
import { topic } from '../topic.js';

const shown = (result: unknown) => (result instanceof QVersionNumber ? result.segments() : result);

export const version = topic({
  'op=fromString arg result suffixIndex': ({ arg, result, suffixIndex }) => ({
    ours: [shown(QVersionNumber.fromString(arg)), QVersionNumber.suffixIndex(arg)],
    qts: [result, suffixIndex],
  }),

  'op=toString|normalized arg result': ({ op, arg, result }) => ({
    ours: shown(new QVersionNumber(arg)[op]()),
    qts: result,
  }),

  'op=compare|commonPrefix|isPrefixOf a b result': ({ op, a, b, result }) => {
    const [x, y] = [new QVersionNumber(a), new QVersionNumber(b)];
    return { ours: shown(op === 'isPrefixOf' ? x.isPrefixOf(y) : QVersionNumber[op](x, y)), qts: result };
  },
});

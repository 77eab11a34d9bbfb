import { QDebug, QMetaType, QVariant } from 'qmeta';
import { topic } from '../topic.js';
import { toTyped, toVariant, typeNamed } from '../typed-values.js';

/** Each of the case's other members is named after the method that gives it. */
function ask(type: QMetaType, question: object) {
  const qts = Object.fromEntries(Object.entries(question).filter(([key]) => key !== 'op' && key !== 'arg'));
  const ours = Object.fromEntries(Object.keys(qts).map((method) => [method, type[method]()]));
  return { ours: { ...ours, name: ours.name || null }, qts };
}

const LAYOUT = 'name sizeOf alignOf isEqualityComparable isOrdered';

export const metatype = topic({
  [`op=type id ${LAYOUT} hasRegisteredDataStreamOperators`]: (question) => ask(new QMetaType(question.id), question),
  [`op=layout ${LAYOUT}`]: (question) => ask(typeNamed(question.name), question),
  'op=flags name flags': (question) => ask(typeNamed(question.name), question),
  'op=fromName arg id name': (question) => ask(QMetaType.fromName(question.arg), question),

  'op=create value': ({ value }) => {
    const type = typeNamed(value.type);
    return { ours: toTyped(new QVariant(type, new QVariant(type).constData())), qts: value };
  },

  'op=debug value text variantText': ({ value, text, variantText }) => {
    const variant = toVariant(value);
    const [type, debug] = [variant.metaType(), new QDebug()];
    if (type.hasRegisteredDebugStreamOperator()) type.debugStream(debug, variant.constData());
    return { ours: [String(debug) || null, String(new QDebug().write(variant))], qts: [text, variantText] };
  },
});

/* eslint-disable @typescript-eslint/no-explicit-any -- JSON in, any of our values out */
import { QByteArray, QByteArrayView, QLatin1String, QString, QStringView } from 'qmeta/text';
import { bytes, integer64, real } from '../notation.js';
import { NotUnderstood, topic, type Case, type Topic } from '../topic.js';

function parse(value: any): any {
  if (Array.isArray(value)) return value.map(parse);
  if (typeof value !== 'object') return value;
  switch (Object.keys(value ?? {}).join()) {
    case 'null':
      return null;
    case 'bytes':
      return new QByteArray(bytes.parse(value.bytes));
    case 'int64':
      return integer64.parse(value.int64);
    case 'double':
      return real.parse(value.double);
    case 'regexp':
    case 'regexp,flags':
      return new RegExp(value.regexp, value.flags);
  }
  throw new NotUnderstood(`the value ${JSON.stringify(value)}`);
}

function show(value: any): any {
  if (Array.isArray(value)) return value.map(show);
  if (value instanceof QByteArray || value instanceof QByteArrayView) return { bytes: bytes.show(value.constData()) };
  if (value instanceof QString || value instanceof QStringView || value instanceof QLatin1String) return `${value}`;
  if (typeof value === 'bigint') return { int64: integer64.show(value) };
  if (typeof value === 'number' && typeof real.show(value) === 'string') return { double: real.show(value) };
  return value ?? null;
}

function call(receiver: any, { call: name, args }: Case): unknown {
  if (typeof receiver[name] !== 'function') throw new NotUnderstood(`there is no member ${name}`);
  return receiver[name](...parse(args));
}

function textTopic(Class: new (content: any) => object): Topic {
  const members = `class=${Class.name} call args`;
  return topic({
    [`${members} result`]: (question) => ({ ours: show(call(Class, question)), qts: question.result }),

    // A query leaves its receiver as it was.
    [`${members} self result`]: (question) => {
      const receiver = new Class(parse(question.self));
      const before = show(receiver);
      return { ours: [show(call(receiver, question)), show(receiver)], qts: [question.result, before] };
    },

    [`${members} self after`]: (question) => {
      const receiver = new Class(parse(question.self));
      call(receiver, question);
      return { ours: show(receiver), qts: question.after };
    },
  });
}

export const qstring = textTopic(QString);
export const qstringview = textTopic(QStringView);
export const qlatin1string = textTopic(QLatin1String);
export const qbytearray = textTopic(QByteArray);
export const qbytearrayview = textTopic(QByteArrayView);

import { QStringConverter, QStringDecoder, QStringEncoder } from 'qmeta/text';
import { topic, type Case } from '../topic.js';

const given = (value: Case) => (typeof value === 'object' ? Buffer.from(value.bytes, 'hex') : value);

export const converters = topic({
  'class=QStringDecoder encoding flags chunks result hasError': ({ encoding, flags, chunks, result, hasError }) => {
    const decoder = new QStringDecoder(encoding, flags);
    const text = chunks.map((chunk: Case) => decoder.decode(given(chunk))).join('');
    return { ours: [text, decoder.hasError()], qts: [result, hasError] };
  },

  'class=QStringEncoder encoding flags chunks result hasError': ({ encoding, flags, chunks, result, hasError }) => {
    const encoder = new QStringEncoder(encoding, flags);
    const bytes = Buffer.concat(chunks.map((chunk: string) => encoder.encode(chunk))).toString('hex');
    return { ours: [{ bytes }, encoder.hasError()], qts: [result, hasError] };
  },

  'class=QStringConverter call=encodingForName|encodingForData|encodingForHtml|nameForEncoding args result': ({
    call,
    args,
    result,
  }) => ({ ours: QStringConverter[call](...args.map(given)), qts: result ?? undefined }),
});

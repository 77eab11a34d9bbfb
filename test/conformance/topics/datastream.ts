import { QDataStream, QMetaError, QVariant } from 'qmeta';
import { bytes } from '../notation.js';
import { topic } from '../topic.js';
import { toTyped, toVariant, typeNamed } from '../typed-values.js';

function streamFor({ version, littleEndian, singlePrecision }, hex = '') {
  return new QDataStream(bytes.parse(hex))
    .setVersion(version)
    .setByteOrder(littleEndian ? QDataStream.LittleEndian : QDataStream.BigEndian)
    .setFloatingPointPrecision(singlePrecision ? QDataStream.SinglePrecision : QDataStream.DoublePrecision);
}

const MODE = 'version littleEndian variant singlePrecision? hex';

export const datastream = topic({
  [`${MODE} value readOnly? readsAs?`]: (question) => {
    const { variant, value, hex, readOnly, readsAs } = question;
    const type = variant ? QVariant : typeNamed(value.type);
    const input = streamFor(question, hex);
    const read = toTyped(input.readAsVariant(type));
    const written = readOnly ? hex : bytes.show(streamFor(question).write(type, toVariant(value)).data());
    return {
      ours: { written, read, left: input.bytesAvailable() },
      qts: { written: hex, read: readsAs ?? value, left: 0 },
    };
  },

  [`${MODE} type? status`]: (question) => {
    const input = streamFor(question, question.hex);
    const type = question.variant ? QVariant : typeNamed(question.type);
    try {
      input.read(type);
    } catch (error) {
      if (!(error instanceof QMetaError)) throw error;
    }
    return { ours: ['Ok', 'ReadPastEnd', 'ReadCorruptData'][input.status()], qts: question.status };
  },
});

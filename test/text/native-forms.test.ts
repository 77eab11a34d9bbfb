import { inspect } from 'node:util';
import { QByteArray, QByteArrayView, QCString, QString, QStringDecoder, QStringEncoder, QStringView } from 'qmeta/text';
import { expect, test } from 'vitest';

test.each([QString, QStringView, QByteArray, QByteArrayView, QCString])('Buffer.from copies a %o', (Text) => {
  const text = new Text('aé');
  const buffer = Buffer.from(text);
  expect(buffer.toString('hex')).toBe('61c3a9');
  buffer.fill(0);
  expect(text + '!').toBe('aé!');
});

test('a converter shows its encoding', () => {
  expect(inspect([new QStringDecoder('utf8'), new QStringEncoder()])).toBe(
    '[ QStringDecoder(UTF-8), QStringEncoder(invalid) ]',
  );
});

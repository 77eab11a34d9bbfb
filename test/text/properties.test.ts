import fc from 'fast-check';
import { QByteArray, QString, QStringView, Qt } from 'qmeta/text';
import { expect, test } from 'vitest';

const check = (property) => fc.assert(property, { seed: 2, numRuns: 400 });
const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });

test('hex and base64 are those of Node, and every encoding reads back', () =>
  check(
    fc.property(fc.uint8Array(), (bytes) => {
      const [array, buffer] = [new QByteArray(bytes), Buffer.from(bytes)];
      const url = QByteArray.Base64UrlEncoding | QByteArray.OmitTrailingEquals;
      expect([array.toHex(), array.toBase64(), array.toBase64(url)].map(String)).toEqual(
        (['hex', 'base64', 'base64url'] as const).map((encoding) => buffer.toString(encoding)),
      );
      for (const decoded of [
        QByteArray.fromHex(array.toHex(':')),
        QByteArray.fromBase64(array.toBase64(), QByteArray.AbortOnBase64DecodingErrors),
        QByteArray.fromBase64(array.toBase64(url), url),
        array.toPercentEncoding().percentDecoded(),
        QString.fromLatin1(array).toLatin1(),
      ])
        expect([...decoded]).toEqual([...bytes]);
    }),
  ));

test('text reads back from UTF-8, UTF-16 and UCS-4', () =>
  check(
    fc.property(fc.string({ unit: 'binary' }), (rest) => {
      const text = new QString(`a${rest}`);
      const decoded = [
        QString.fromUtf8(text.toUtf8()),
        QString.fromUtf16(text.utf16()),
        QString.fromUcs4(text.toUcs4()),
      ];
      expect(decoded.map(String)).toEqual(Array(3).fill(`a${rest}`));
    }),
  ));

test('numbers read back, and agree with toFixed where that works', () =>
  check(
    fc.property(
      fc.double({ noNaN: true }).filter((x) => x !== 0),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.integer({ min: 2, max: 36 }),
      (real, whole, base) => {
        for (const format of ['e', 'f', 'g'] as const) expect(QString.number(real, format, -128).toDouble()).toBe(real);
        expect(QByteArray.number(whole, base).toLongLong(base)).toBe(whole);
        if (Math.abs(real) < 1e21) expect(`${QString.number(real, 'f', base)}`).toBe(real.toFixed(base));
      },
    ),
  ));

test('a search that ignores case is a search of the folded text, however long that is', () =>
  check(
    fc.property(textOf([...'aAbΣς𐐀𐐨-'], 600), textOf([...'aBσ𐐨'], 5), fc.nat(), (text, needle, start) => {
      const view = new QStringView(text);
      const [folded, wanted] = [text, needle].map((one) => `${new QString(one).toCaseFolded()}`);
      const from = start % (text.length + 1);
      expect(view.indexOf(needle, from, Qt.CaseInsensitive)).toBe(folded.indexOf(wanted, from));
      expect(view.lastIndexOf(needle, from, Qt.CaseInsensitive)).toBe(folded.lastIndexOf(wanted, from));
    }),
  ));

test('split and replace agree with the native ones for a separator that is not empty', () =>
  check(
    fc.property(textOf([...'ab,'], 20), fc.constantFrom(',', 'a', 'ab', ',,'), (text, separator) => {
      expect(new QString(text).split(separator).map(String)).toEqual(text.split(separator));
      for (const Class of [QString, QByteArray])
        expect(`${new Class(text).replace(separator, 'a-')}`).toBe(text.replaceAll(separator, 'a-'));
    }),
  ));

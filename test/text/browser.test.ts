import fc from 'fast-check';
import * as text from 'qmeta/text';
import { expect, onTestFinished, test } from 'vitest';
import { bundleForBrowser, useBrowser } from '../helpers/browser.js';
import { CHROMIUM, describeWith } from '../helpers/system.js';

/** Goes through all that uses Node's Buffer where there is one. It runs here and in the page. */
function exercise({ QByteArray, QCString, QString }, samples) {
  return samples.map(([bytes, needle, start]) => {
    const [array, wanted, from] = [new QByteArray(bytes), new QByteArray(needle), start % (bytes.length + 1)];
    const string = QString.fromLatin1(array.repeated(500));
    return [
      [array.indexOf(wanted, from), array.lastIndexOf(wanted, from), array.count(wanted), array.compare(wanted)],
      [string.size(), string.right(9).toUpper().toUtf8().toHex(), array, new QCString().sprintf('%5s', wanted)].join(),
      [string.isRightToLeft(), string.isValidUtf16(), `${new QString('%1').arg(start / 7, 9, 'f', 2)}`],
    ];
  });
}

describeWith('the text classes in Chromium', CHROMIUM, () => {
  const browser = useBrowser();

  test('give the answers that they give in Node', async () => {
    const bytes = (maxLength) => fc.array(fc.constantFrom(0x61, 0x61, 0x62, 0x80), { maxLength, size: 'max' });
    const samples = fc.sample(fc.tuple(bytes(40), bytes(5), fc.nat()), { seed: 3, numRuns: 1500 });
    const page = await browser().newPage();
    onTestFinished(() => page.close());
    await page.addScriptTag({ content: bundleForBrowser("export * from 'qmeta/text';") });
    expect(await page.evaluate('typeof Buffer')).toBe('undefined');
    expect(await page.evaluate(`(${exercise})(app, ${JSON.stringify(samples)})`)).toEqual(exercise(text, samples));
  });
});

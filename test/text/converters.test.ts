import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import { QStringConverter, QStringDecoder, QStringEncoder } from 'qmeta/text';
import { describe, expect, test } from 'vitest';
import { bundleForBrowser, useBrowser } from '../helpers/browser.js';
import { CHROMIUM, describeWith } from '../helpers/system.js';

const { Stateless, ConvertInvalidToNull, WriteBom, ConvertInitialBom } = QStringConverter.Flag;
const BUILT_IN = QStringEncoder.availableCodecs();
const UNICODE = BUILT_IN.filter((name) => name !== 'ISO-8859-1');
const LEGACY = ['windows-1252', 'GBK', 'GB18030', 'Big5', 'EUC-JP', 'ISO-2022-JP', 'Shift_JIS', 'EUC-KR'];

const bytes = (digits: string) => Buffer.from(digits, 'hex');
const hex = (...parts: Uint8Array[]) => Buffer.concat(parts).toString('hex');
const refusal = (code: string, words: string) =>
  expect.objectContaining({ name: 'QMetaError', code, message: expect.stringContaining(words) });

// Whole, cut and impossible sequences of every encoding, which random bytes would seldom hit.
const PIECES =
  `00 0a 30 41 80 81 8e 8f a1 bf c3 e0 ed f4 ff c3a9 e282 e282ac f09f98 f09f9880 efbbbf efbfbd fffe feff 0000
  3dd8 00de d83d 00f60100 8130 813081 81308130 8431a437 90308130 8fb0 8fb0a1 a4a2 82a0 8862 1b 1b24 1b28 1b2428 1b2442
  1b2842 1b2849 2422`.split(/\s+/);
const anyBytes = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => bytes(pieces.join('')));
const anyText = fc.string({ unit: fc.constantFrom('a', 'é', '€', '😀', '\ufeff', '\ufffd', '\ud83d', '\ude00', '\0') });
const chunkLengths = fc.array(fc.nat(3), { maxLength: 30 });
const anyFlags = fc.nat(15);
const statefulFlags = anyFlags.map((flags) => flags & ~Stateless);

function cut<T extends string | Buffer>(whole: T, lengths: number[]): T[] {
  let at = 0;
  return [...lengths, whole.length].map((length) => whole.slice(at, (at += length)) as T);
}

function decoded(name: string, flags: number, chunks: Uint8Array[]) {
  const decoder = new QStringDecoder(name, flags);
  const text = chunks.map((chunk) => decoder.decode(chunk)).join('');
  return { text, hasError: decoder.hasError(), rest: decoder.finish(), hasErrorAtEnd: decoder.hasError() };
}

function encoded(name: string, flags: number, chunks: string[]) {
  const encoder = new QStringEncoder(name, flags);
  const digits = hex(...chunks.map((chunk) => encoder.encode(chunk)));
  return { digits, hasError: encoder.hasError(), rest: hex(encoder.finish()), hasErrorAtEnd: encoder.hasError() };
}

async function piped<In, Out>(chunks: In[], pair: ReadableWritablePair<Out, In>) {
  const outputs: Out[] = [];
  for await (const output of ReadableStream.from(chunks).pipeThrough(pair)) outputs.push(output);
  return outputs;
}

describe.each([...BUILT_IN, ...LEGACY])('decoding %s', (name) => {
  test('gives the same wherever the input is cut', () => {
    const property = fc.property(anyBytes, chunkLengths, statefulFlags, (input, lengths, flags) => {
      expect(decoded(name, flags, cut(input, lengths))).toEqual(decoded(name, flags, [input]));
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test('takes each chunk as a whole text when stateless', () => {
    const property = fc.property(fc.array(anyBytes), statefulFlags, (chunks, flags) => {
      const alone = chunks.map((chunk) => decoded(name, flags, [chunk]));
      expect(decoded(name, flags | Stateless, chunks)).toMatchObject({
        text: alone.map(({ text, rest }) => text + rest).join(''),
        hasError: alone.some(({ hasErrorAtEnd }) => hasErrorAtEnd),
        rest: '',
      });
    });
    fc.assert(property, { seed: 2 });
  });

  test('fits in the required space', () => {
    const property = fc.property(anyBytes, chunkLengths, anyFlags, (input, lengths, flags) => {
      const [decoder, twin] = [new QStringDecoder(name, flags), new QStringDecoder(name, flags)];
      for (const chunk of cut(input, lengths)) {
        const out = new Uint16Array(1 + decoder.requiredSpace(chunk.length));
        expect(String.fromCharCode(...out.subarray(1, decoder.appendToBuffer(out, chunk, 1)))).toBe(twin.decode(chunk));
      }
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});

describe.each(BUILT_IN)('encoding %s', (name) => {
  test('gives the same wherever the input is cut', () => {
    const property = fc.property(anyText, chunkLengths, statefulFlags, (input, lengths, flags) => {
      expect(encoded(name, flags, cut(input, lengths))).toEqual(encoded(name, flags, [input]));
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });

  test('takes each chunk as a whole text when stateless', () => {
    const property = fc.property(fc.array(anyText), statefulFlags, (chunks, flags) => {
      const alone = chunks.map((chunk) => encoded(name, flags, [chunk]));
      expect(encoded(name, flags | Stateless, chunks)).toMatchObject({
        digits: alone.map(({ digits, rest }) => digits + rest).join(''),
        hasError: alone.some(({ hasErrorAtEnd }) => hasErrorAtEnd),
        rest: '',
      });
    });
    fc.assert(property, { seed: 5 });
  });

  test('fits in the required space', () => {
    const property = fc.property(anyText, chunkLengths, anyFlags, (input, lengths, flags) => {
      const [encoder, twin] = [new QStringEncoder(name, flags), new QStringEncoder(name, flags)];
      for (const chunk of cut(input, lengths)) {
        const out = new Uint8Array(1 + encoder.requiredSpace(chunk.length));
        expect(out.subarray(1, encoder.appendToBuffer(out, chunk, 1))).toEqual(twin.encode(chunk));
      }
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });
});

test.each(UNICODE)('any text survives %s, through two streams', async (name) => {
  const property = fc.asyncProperty(fc.string({ unit: 'binary' }), chunkLengths, async (text, lengths) => {
    const written = Buffer.concat(await piped(cut(text, lengths), new QStringEncoder(name, WriteBom)));
    expect((await piped(cut(written, lengths), new QStringDecoder(name))).join('')).toBe(text);
  });
  await fc.assert(property, { seed: 7, numRuns: 50 });
});

test.each(BUILT_IN)('a long text survives %s', (name) => {
  const text = 'aéÿ'.repeat(100_000);
  expect(new QStringDecoder(name).decode(new QStringEncoder(name).encode(text)) === text).toBe(true);
});

const DECODINGS: [name: string, flags: number, digits: string, text: string, hasError: boolean][] = [
  ['UTF-8', 0, 'e28261', '\ufffd\ufffda', true],
  ['UTF-8', 0, 'efbfbd', '\ufffd', false],
  ['UTF-8', ConvertInvalidToNull, 'efbfbdefbbbfff', '\ufffd\ufeff\0', true],
  ['UTF-8', ConvertInvalidToNull, 'f09f', '\0\0', true],
  ['UTF-16', ConvertInitialBom, 'feff0061', '\ufeffa', false],
  ['UTF-16', 0, '61', '\ufffd', true],
  ['UTF-32LE', 0, '00d8000000001100', '\ufffd\ufffd', true],
  ['UTF-32BE', ConvertInvalidToNull, '000000610000', 'a\0', true],
  ['latin1', 0, '80ff', '\x80ÿ', false],
  ['windows-1252', 0, '80', '€', false],
  ['ISO-8859-15', 0, 'a4', '€', false],
  ['Shift_JIS', 0, '82a082', 'あ\ufffd', true],
  ['EUC-JP', 0, 'a4a28fb0a1', 'あ丂', false],
  ['ISO-2022-JP', 0, '1b244224221b284261', 'あa', false],
  ['GBK', 0, 'd6d03190308130', '中1\u{10000}', false],
  ['GB18030', 0, '8431a437', '\ufffd', false],
  ['GB18030', ConvertInvalidToNull, '8431a437ff', '\ufffd\0', true],
];

test.each(DECODINGS)('%s with flags %i decodes %s', (name, flags, digits, text, hasError) => {
  expect(decoded(name, flags | Stateless, [bytes(digits)])).toMatchObject({ text, hasError });
});

test.each([
  ['UTF-8', 0, 'a\udc00', '61efbfbd', true],
  ['UTF-8', Stateless | WriteBom, 'a', 'efbbbf61', false],
  ['UTF-32BE', 0, '\udc00', '0000fffd', true],
  ['latin1', Stateless, '😀', '3f3f', true],
  ['latin1', Stateless | ConvertInvalidToNull | WriteBom, '€', '00', true],
])('%s with flags %i encodes %j', (name, flags, text, digits, hasError) => {
  expect(encoded(name, flags, [text])).toMatchObject({ digits, hasError });
});

test('resetState forgets the error, the byte order and an unfinished character', () => {
  const decoder = new QStringDecoder(QStringDecoder.Utf32);
  decoder.decode(bytes('0000feffffffffff00'));
  expect(decoder.hasError()).toBe(true);
  decoder.resetState();
  expect([decoder.decode(bytes('61000000')), decoder.hasError()]).toEqual(['a', false]);
});

test('the caller may reuse its buffer after a call', () => {
  const decoder = new QStringDecoder('UTF-8');
  const buffer = bytes('c3');
  decoder.decode(buffer);
  expect(decoder.decode(buffer.fill(0xa9))).toBe('é');
});

test('a buffer that is too small is refused, and nothing is lost', () => {
  const tooSmall = refusal('OUT_OF_RANGE', 'requiredSpace()');
  const encoder = new QStringEncoder('UTF-8', WriteBom);
  expect(() => encoder.appendToBuffer(new Uint8Array(3), 'a')).toThrow(tooSmall);
  expect(encoder.appendToBuffer(new Uint8Array(4), 'a')).toBe(4);
  for (const [name, first, second] of [
    ['UTF-8', 'e381', '82'],
    ['Shift_JIS', '82', 'a0'],
  ]) {
    const decoder = new QStringDecoder(name);
    decoder.decode(bytes(first));
    expect(() => decoder.appendToBuffer(new Uint16Array(0), bytes(second))).toThrow(tooSmall);
    expect(decoder.decode(bytes(second))).toBe('あ');
  }
});

describe('as a stream', () => {
  test('a truncated ending is replaced, and sets the error', async () => {
    const [decoder, encoder] = [new QStringDecoder('UTF-8'), new QStringEncoder('UTF-8')];
    expect(await piped([bytes('61e2'), bytes('82')], decoder)).toEqual(['a', '\ufffd\ufffd']);
    expect(hex(...(await piped(['a\ud83d'], encoder)))).toBe('61efbfbd');
    expect([decoder.hasError(), encoder.hasError()]).toEqual([true, true]);
  });

  test('UTF-16 comes out in whole surrogate pairs', async () => {
    expect(await piped([bytes('3dd8'), bytes('00de3dd8')], new QStringDecoder('UTF-16'))).toEqual(['😀', '\ud83d']);
  });

  test('an invalid converter or a wrong chunk fails the stream', async () => {
    await expect(piped([bytes('61')], new QStringDecoder('nope'))).rejects.toEqual(refusal('NOT_SUPPORTED', 'invalid'));
    await expect(piped([7 as never], new QStringEncoder('UTF-8'))).rejects.toEqual(refusal('INVALID_ARGUMENT', '7'));
  });
});

describe('names', () => {
  test('each available codec makes a converter of that name', () => {
    for (const Class of [QStringDecoder, QStringEncoder]) {
      expect(Class.availableCodecs().map((name) => new Class(name).name())).toEqual(Class.availableCodecs());
    }
    expect(QStringConverter.availableCodecs()).toEqual(expect.arrayContaining([...BUILT_IN, ...LEGACY]));
  });

  test('other spellings and aliases find the canonical name', () => {
    const names = ['utf_16be', 'Latin-1', 'locale', 'shift-jis', 'sjis', 'iso885915', 'unicode-1-1-utf-8'];
    expect(names.map((name) => new QStringDecoder(name).name()).join()).toBe(
      'UTF-16BE,ISO-8859-1,Locale,Shift_JIS,Shift_JIS,ISO-8859-15,UTF-8',
    );
  });

  test('an invalid converter gives nothing, and sets the error', () => {
    for (const decoder of [new QStringDecoder(), new QStringDecoder(''), new QStringDecoder('constructor')]) {
      expect([decoder.isValid(), decoder.name(), decoder.requiredSpace(5)]).toEqual([false, undefined, 0]);
      expect([decoder.hasError(), decoder.decode(bytes('61')), decoder.hasError()]).toEqual([false, '', true]);
    }
    const encoder = new QStringEncoder('Shift_JIS');
    expect([encoder.isValid(), hex(encoder.encode('a')), encoder.hasError()]).toEqual([false, '', true]);
  });

  test.each([
    ['<p>', 'UTF-8'],
    ['\xfe\xff<meta charset="koi8-r">', 'UTF-16BE'],
    ['<META charset=" KOI8-R:1987 ">', 'KOI8-R'],
    ['<meta charset="nope">', undefined],
    [`${' '.repeat(1024)}<meta charset="koi8-r">`, 'UTF-8'],
  ])('decoderForHtml, case %#', (html, name) => {
    expect(QStringDecoder.decoderForHtml(Buffer.from(html, 'latin1')).name()).toBe(name);
  });
});

describe('arguments', () => {
  test('bytes and text come in many forms', () => {
    const { buffer } = Uint8Array.of(0x61, 0x62, 0x63, 0x64);
    const forms = [
      buffer.slice(2),
      new DataView(buffer, 2),
      new Uint16Array(buffer, 2),
      { constData: () => bytes('6364') },
      runInNewContext('Uint8Array.of(0x63, 0x64).buffer'),
    ];
    for (const form of forms) expect(new QStringDecoder('UTF-8').decode(form)).toBe('cd');
    expect(hex(new QStringEncoder('UTF-8').encode({ size: () => 1, toString: () => 'é' }))).toBe('c3a9');
  });

  const [decoder, encoder] = [new QStringDecoder('UTF-8'), new QStringEncoder('UTF-8')];
  test.each<[string, () => unknown]>([
    ['new QStringDecoder()', () => new QStringDecoder(9)],
    ['new QStringDecoder()', () => new QStringDecoder(null)],
    ['new QStringEncoder()', () => new QStringEncoder('UTF-8', 16)],
    ['QStringDecoder.decode()', () => decoder.decode('text' as never)],
    ['QStringDecoder.decode()', () => decoder.decode([1] as never)],
    ['QStringDecoder.decode()', () => decoder.decode({ constData: () => 'text' } as never)],
    ['QStringEncoder.encode()', () => encoder.encode(undefined)],
    ['QStringEncoder.encode()', () => encoder.encode(bytes('61') as never)],
    ['QStringEncoder.encode()', () => encoder.encode({ size: () => 1 })],
    ['QStringEncoder.requiredSpace()', () => encoder.requiredSpace(-1)],
    ['QStringEncoder.appendToBuffer()', () => encoder.appendToBuffer(new Uint8Array(1), '', 2)],
    ['QStringDecoder.appendToBuffer()', () => decoder.appendToBuffer(new Uint8Array(9) as never, bytes('61'))],
    ['QStringConverter.nameForEncoding()', () => QStringConverter.nameForEncoding(0.5)],
    ['QStringConverter.encodingForData()', () => QStringConverter.encodingForData(bytes('61'), 'ab')],
  ])('%s refuses a wrong one, case %#', (where, call) => {
    expect(call).toThrow(refusal('INVALID_ARGUMENT', where));
  });
});

describeWith('in a browser', CHROMIUM, () => {
  const browser = useBrowser();

  async function inPage(body: string, input?: unknown) {
    const source = `import { QStringDecoder, QStringEncoder } from 'qmeta/text';
      const input = ${JSON.stringify(input)};
      export const result = (async () => { ${body} })();`;
    return (await browser().newPage()).evaluate(`${bundleForBrowser(source)}; app.result`);
  }

  const DECODE = `return input.map(([name, flags, chunks]) => {
    const decoder = new QStringDecoder(name, flags);
    const text = chunks.map((chunk) => decoder.decode(Uint8Array.from(chunk))).join('');
    return { text, hasError: decoder.hasError(), rest: decoder.finish(), hasErrorAtEnd: decoder.hasError() };
  });`;

  function samples(names: string[]) {
    const arbitrary = fc.tuple(fc.constantFrom(...names), statefulFlags, anyBytes, chunkLengths);
    return fc.sample(arbitrary, { seed: 8, numRuns: 3000 }).map(([name, flags, input, lengths]) => ({
      whole: [name, flags, [[...input]]],
      inChunks: [name, flags, cut(input, lengths).map((chunk) => [...chunk])],
      inNode: decoded(name, flags, [input]),
    }));
  }

  test('the fixed cases give the same', async () => {
    const input = DECODINGS.map(([name, flags, digits]) => [name, flags | Stateless, [[...bytes(digits)]]]);
    expect(await inPage(DECODE, input)).toMatchObject(DECODINGS.map(([, , , text, hasError]) => ({ text, hasError })));
  });

  test('the built-in decoders agree with Node', async () => {
    const cases = samples(BUILT_IN);
    const input = cases.map(({ inChunks }) => inChunks);
    expect(await inPage(DECODE, input)).toEqual(cases.map(({ inNode }) => inNode));
  });

  test("the platform's decoders give the same wherever the input is cut", async () => {
    const cases = samples(LEGACY);
    const [inChunks, whole] = [cases.map(({ inChunks }) => inChunks), cases.map(({ whole }) => whole)];
    expect(await inPage(DECODE, inChunks)).toEqual(await inPage(DECODE, whole));
  });

  test('streams and resizable buffers work', async () => {
    const body = `const source = new Blob([Uint8Array.of(0x61, 0xc3, 0xa9, 0xc3)]).stream();
      const output = source.pipeThrough(new QStringDecoder('UTF-8')).pipeThrough(new QStringEncoder('UTF-8'));
      const resizable = new ArrayBuffer(1, { maxByteLength: 2 });
      return [await new Response(output).text(), new QStringDecoder('KOI8-R').decode(resizable)];`;
    expect(await inPage(body)).toEqual(['aé\ufffd', '\0']);
  });
});

// npm run bench:text: qmeta/text beside the native operation, on 1 MB and on 10 MB.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { cpus } from 'node:os';
import { performance } from 'node:perf_hooks';
import { TextDecoder } from 'node:util';
import { QByteArray, QString } from 'qmeta/text';

const MEGABYTE = 2 ** 20;
const TARGET = 1.5;
const SAMPLES = 21;
const MIN_SAMPLE_MS = 15;

const WORDS = {
  ASCII: 'the quick brown fox jumps over a lazy dog and runs into dense woods nearby'.split(' '),
  'non-ASCII': 'Größe naïve привет мир γειά 你好 世界 こんにちは 😀 the dense woods'.split(' '),
};
// Its first letter is common in both texts, so no search gets by on looking for that alone.
const NEEDLE = 'e needle';

/** Seeded words that come to `size` bytes of UTF-8, with the needle once: at the end, or for `back` at the start. */
function inputOf(words, size) {
  const chunks = [];
  for (let seed = 1, bytes = 0; bytes < size; bytes += Buffer.byteLength(chunks.at(-1))) {
    const line = Array.from({ length: 12 }, () => words[(seed = (seed * 48271) % 2147483647) % words.length]);
    chunks.push(`${line.join(' ')}\n`);
  }
  const [text, back] = [[...chunks, NEEDLE].join(''), [NEEDLE, ...chunks].join('')];
  return { chunks, text, back, buffer: Buffer.from(text), byteChunks: chunks.map((chunk) => Buffer.from(chunk)) };
}

/** Reading a character makes the engine join the pieces, which is a part of the cost of appending. */
const flat = (text) => (text.charCodeAt(text.length >> 1), text);

/** Each gives the name of the native operation, the operation, and ours. */
const CASES = {
  'QString.indexOf': ({ text }) => {
    const string = new QString(text);
    return ['String.indexOf', (from) => text.indexOf(NEEDLE, from), (from) => string.indexOf(NEEDLE, from)];
  },
  'QString.lastIndexOf': ({ back }) => {
    const [string, end] = [new QString(back), back.length];
    return [
      'String.lastIndexOf',
      (skip) => back.lastIndexOf(NEEDLE, end - skip),
      (skip) => string.lastIndexOf(NEEDLE, end - skip),
    ];
  },
  'QByteArray.indexOf': ({ buffer }) => {
    const [array, needle] = [new QByteArray(buffer), Buffer.from(NEEDLE)];
    return ['Buffer.indexOf', (from) => buffer.indexOf(needle, from), (from) => array.indexOf(needle, from)];
  },
  'QString.append': ({ chunks }) => [
    '+=',
    () => {
      let text = '';
      for (const chunk of chunks) text += chunk;
      return flat(text);
    },
    () => {
      const string = new QString();
      for (const chunk of chunks) string.append(chunk);
      return flat(string.toString());
    },
  ],
  'QByteArray.append': ({ byteChunks }) => [
    'Buffer.set, doubling',
    () => {
      let [buffer, size] = [Buffer.alloc(16), 0];
      for (const chunk of byteChunks) {
        if (size + chunk.length > buffer.length)
          buffer = Buffer.concat([buffer], Math.max(2 * size, size + chunk.length));
        buffer.set(chunk, size);
        size += chunk.length;
      }
      return buffer.subarray(0, size);
    },
    () => {
      const array = new QByteArray();
      for (const chunk of byteChunks) array.append(chunk);
      return array.constData();
    },
  ],
  'QString.toUtf8': ({ text }) => {
    const string = new QString(text);
    return ['Buffer.from', () => Buffer.from(text), () => string.toUtf8().constData()];
  },
  'QString.fromUtf8': ({ buffer }) => {
    const [array, decoder] = [new QByteArray(buffer), new TextDecoder()];
    return ['TextDecoder', () => decoder.decode(buffer), () => QString.fromUtf8(array).toString()];
  },
};

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const comparable = (result) => (ArrayBuffer.isView(result) ? Buffer.from(result) : result);

/** The changing argument and the used result keep the compiler from skipping a call. */
function millisecondsPerCall(run, calls) {
  const start = performance.now();
  for (let i = 0; i < calls; i++) assert.notEqual(run(i & 1), undefined);
  return (performance.now() - start) / calls;
}

/** The two take turns, so that other load on the machine slows both. */
function measure([nativeName, ...runs]) {
  assert.notEqual(runs[0](0), -1);
  assert.deepEqual(comparable(runs[1](0)), comparable(runs[0](0)));
  const calls = Math.ceil(MIN_SAMPLE_MS / Math.min(...runs.map((run) => millisecondsPerCall(run, 5))));
  const samples = Array.from({ length: SAMPLES }, () => runs.map((run) => millisecondsPerCall(run, calls)));
  const [native, ours] = [0, 1].map((side) => median(samples.map((pair) => pair[side])));
  return { nativeName, native, ours };
}

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const times = (ratio) => `${ratio.toFixed(ratio < 5 ? 2 : 1)}×`;

console.log(`Node ${process.version} on ${cpus()[0]?.model}. Medians of ${SAMPLES} samples.\n`);
printRow('Operation', 'Text', 'Native', 'Ours, 1 MB', 'Native, 1 MB', 'Ratio', 'Growth to 10 MB', 'Native growth');
printRow(...Array(8).fill('---'));
const misses = [];
for (const [kind, words] of Object.entries(WORDS)) {
  const inputs = [inputOf(words, MEGABYTE), inputOf(words, 10 * MEGABYTE)];
  for (const [name, prepare] of Object.entries(CASES)) {
    const [small, large] = inputs.map((input) => measure(prepare(input)));
    const [ratio, growth, nativeGrowth] = [
      small.ours / small.native,
      large.ours / small.ours,
      large.native / small.native,
    ];
    const durations = [small.ours, small.native].map((ms) => `${ms.toFixed(2)} ms`);
    printRow(`\`${name}\``, kind, small.nativeName, ...durations, times(ratio), times(growth), times(nativeGrowth));
    // Caches and the garbage collector make the native operation grow by more than ten times too.
    if (ratio > TARGET || growth > TARGET * Math.max(10, nativeGrowth)) misses.push(`${name} (${kind})`);
  }
}
console.log(misses.length === 0 ? `\nAll are within ${TARGET}× and linear.` : `\nOff target: ${misses.join(', ')}.`);
process.exitCode = misses.length === 0 ? 0 : 1;

// npm run bench:converters: UTF-8 conversion beside the platform's own, in the same run.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { cpus } from 'node:os';
import { performance } from 'node:perf_hooks';
import { TextDecoder, TextEncoder } from 'node:util';
import { QStringDecoder, QStringEncoder } from 'qmeta/text';

const MB = 1_000_000;
const CHUNK = 16_384;
const WARM_UPS = 3;
const SAMPLES = { ASCII: 'The quick brown fox. ', mixed: 'Grüße, мир, 世界 😀! ' };

const repeated = (text, size) => text.repeat(Math.ceil(size / Buffer.byteLength(text)));

function cut(input, length) {
  const chunks = [];
  for (let at = 0; at < input.length; at += length) {
    chunks.push(typeof input === 'string' ? input.slice(at, at + length) : input.subarray(at, at + length));
  }
  return chunks;
}

function decodeAll(chunks, flags) {
  const decoder = new QStringDecoder(QStringDecoder.Utf8, flags);
  return chunks.map((chunk) => decoder.decode(chunk));
}

function encodeAll(chunks) {
  const encoder = new QStringEncoder(QStringEncoder.Utf8);
  return chunks.map((chunk) => encoder.encode(chunk));
}

const isText = (text) => (parts) => parts.join('') === text;
const isBytesOf = (text) => (parts) => Buffer.concat(parts).equals(Buffer.from(text));

function decoding(sample, length, size) {
  const text = repeated(sample, size);
  const chunks = cut(new TextEncoder().encode(text), length);
  const options = { stream: chunks.length > 1 };
  const native = () => {
    const decoder = new TextDecoder();
    return chunks.map((chunk) => decoder.decode(chunk, options));
  };
  return { ours: () => decodeAll(chunks), native, isRight: isText(text) };
}

function encoding(sample, length, size) {
  const text = repeated(sample, size);
  const chunks = cut(text, length);
  // TextEncoder has no state, so its cuts are moved out of surrogate pairs beforehand.
  const safeChunks = decodeAll(encodeAll(chunks));
  const encoder = new TextEncoder();
  const native = () => safeChunks.map((chunk) => encoder.encode(chunk));
  return { ours: () => encodeAll(chunks), native, isRight: isBytesOf(text) };
}

function badDecoding(standIn, flags, length, size) {
  const pattern = Buffer.from('61c3a9e28220ff', 'hex');
  const count = Math.ceil(size / pattern.length);
  const chunks = cut(Buffer.alloc(count * pattern.length, pattern), length);
  return { ours: () => decodeAll(chunks, flags), isRight: isText('aé?? ?'.replaceAll('?', standIn).repeat(count)) };
}

function badEncoding(length, size) {
  const text = repeated('aé\ud800 b\udc00', size);
  const chunks = cut(text, length);
  return { ours: () => encodeAll(chunks), isRight: isBytesOf(text) };
}

/** Median milliseconds of ours and the native one. They take turns, so that noise falls on both. */
function measure({ ours, native, isRight }, rounds) {
  const runs = native ? [ours, native] : [ours];
  for (const run of runs) assert.ok(isRight(run()), 'wrong result');
  const times = runs.map(() => []);
  for (let round = -WARM_UPS; round < rounds; round++) {
    runs.forEach((run, i) => {
      const start = performance.now();
      run();
      if (round >= 0) times[i].push(performance.now() - start);
    });
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
}

function report(name, make) {
  const [ours, native] = measure(make(MB), 31);
  const [ours10, native10] = measure(make(10 * MB), 7);
  const figures = [ours, native, ours / native, ours10 / ours, native10 / native];
  console.log(
    `| ${name} | ${figures.map((figure) => (Number.isFinite(figure) ? figure.toFixed(2) : '')).join(' | ')} |`,
  );
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}\n`);
console.log('| Case | qmeta, ms at 1 MB | Native, ms | Ratio | Growth at 10 MB | Native growth |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (const [how, length] of Object.entries({ 'one piece': Infinity, chunks: CHUNK })) {
  for (const [kind, sample] of Object.entries(SAMPLES)) {
    report(`Decode ${kind}, ${how}`, (size) => decoding(sample, length, size));
    report(`Encode ${kind}, ${how}`, (size) => encoding(sample, length, size));
  }
  const { Default, ConvertInvalidToNull } = QStringDecoder.Flag;
  report(`Decode invalid, ${how}`, (size) => badDecoding('\ufffd', Default, length, size));
  report(`Decode invalid to null, ${how}`, (size) => badDecoding('\0', ConvertInvalidToNull, length, size));
  report(`Encode invalid, ${how}`, (size) => badEncoding(length, size));
}

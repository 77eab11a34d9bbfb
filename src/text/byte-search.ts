import { nodeBuffer } from './node-buffer.js';

/** Knuth, Morris and Pratt's search, in either direction: linear whatever the input. */
function scan(bytes: Uint8Array, needle: Uint8Array, from: number, step: 1 | -1): number {
  const wanted = step > 0 ? needle : Uint8Array.from(needle).reverse();
  const fallback = new Int32Array(wanted.length);
  const advance = (matched: number, byte: number): number => {
    while (matched > 0 && byte !== wanted[matched]) matched = fallback[matched - 1]!;
    return byte === wanted[matched] ? matched + 1 : 0;
  };
  for (let i = 1; i < wanted.length; i++) fallback[i] = advance(fallback[i - 1]!, wanted[i]!);

  const last = wanted.length - 1;
  let at = step > 0 ? from : Math.min(from + last, bytes.length - 1);
  for (let matched = 0; at >= 0 && at < bytes.length; at += step) {
    matched = advance(matched, bytes[at]!);
    if (matched > last) return step > 0 ? at - last : at;
  }
  return -1;
}

/** The nearest match that starts at `from` or, in the direction of `step`, beyond it. */
export function findBytes(bytes: Uint8Array, needle: Uint8Array, from: number, step: 1 | -1): number {
  if (needle.length === 0) return from;
  if (needle.length > bytes.length) return -1;
  const method = step > 0 ? 'indexOf' : 'lastIndexOf';
  const single = needle.length === 1 ? needle[0] : undefined;
  if (nodeBuffer !== undefined) return nodeBuffer.prototype[method].call(bytes, single ?? needle, from);
  return single === undefined ? scan(bytes, needle, from, step) : bytes[method](single, from);
}

export function compareBytes(a: Uint8Array, b: Uint8Array): -1 | 0 | 1 {
  if (nodeBuffer !== undefined) return nodeBuffer.compare(a, b);
  const common = Math.min(a.length, b.length);
  for (let i = 0; i < common; i++) if (a[i] !== b[i]) return a[i]! < b[i]! ? -1 : 1;
  return Math.sign(a.length - b.length) as -1 | 0 | 1;
}

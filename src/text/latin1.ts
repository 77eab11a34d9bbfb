import { nodeBuffer } from './node-buffer.js';
import { fromCodes } from './unicode/utf16.js';

/** TextDecoder cannot do this: its `latin1` is Windows-1252. */
export function fromLatin1(bytes: Uint8Array): string {
  return nodeBuffer?.prototype.latin1Slice.call(bytes) ?? fromCodes(bytes);
}

/** As Qt encodes: each unit above U+00FF becomes `?`. */
export function toLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) {
    const unit = text.charCodeAt(i);
    bytes[i] = unit > 0xff ? 0x3f : unit;
  }
  return bytes;
}

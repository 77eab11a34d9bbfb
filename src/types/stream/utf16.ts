/** From this many code units on, a TextDecoder is the quicker. */
const LONG_TEXT = 64;

/** Code units per call of `String.fromCharCode`, which takes them on the stack. */
const CHUNK_UNITS = 4096;

/** A reusable array of each short length. */
const shortArrays: number[][] = [];

const decoders: InstanceType<typeof TextDecoder>[] = [];

function fromUnits(view: DataView, at: number, count: number, isLittleEndian: boolean): string {
  const units = count < LONG_TEXT ? (shortArrays[count] ??= new Array<number>(count)) : new Array<number>(count);
  for (let i = 0; i < count; i++) units[i] = view.getUint16(at + i * 2, isLittleEndian);
  return String.fromCharCode.apply(null, units);
}

/** Lone surrogates and a byte order mark are kept. */
export function readUtf16(view: DataView, at: number, count: number, isLittleEndian: boolean): string {
  if (count < LONG_TEXT) return fromUnits(view, at, count, isLittleEndian);
  try {
    const label = isLittleEndian ? 'utf-16le' : 'utf-16be';
    const decoder = (decoders[Number(isLittleEndian)] ??= new TextDecoder(label, { fatal: true, ignoreBOM: true }));
    return decoder.decode(new Uint8Array(view.buffer, view.byteOffset + at, count * 2));
  } catch {
    decoders.length = 0; // one that has failed may keep half a pair
    let text = '';
    for (let done = 0; done < count; done += CHUNK_UNITS)
      text += fromUnits(view, at + done * 2, Math.min(CHUNK_UNITS, count - done), isLittleEndian);
    return text;
  }
}

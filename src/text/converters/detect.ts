// Detects an encoding from the start of the data.
import { hasBytesAt, textOfUnits } from './units.js';

const HTML_HEAD_LENGTH = 1024;

/** Wider encodings come first, since UTF-32LE starts like UTF-16LE. An `expected` of 0 is no hint. */
export function nameFromStart(bytes: Uint8Array, expected = 0): string | undefined {
  const [high, low] = [expected >> 8, expected & 0xff];
  const signs: [name: string, start: number[], counts: boolean][] = [
    ['UTF-32BE', [0, 0, 0xfe, 0xff], true],
    ['UTF-32LE', [0xff, 0xfe, 0, 0], true],
    ['UTF-32LE', [low, high, 0, 0], expected !== 0],
    ['UTF-32BE', [0, 0, high, low], expected !== 0],
    ['UTF-8', [0xef, 0xbb, 0xbf], true],
    ['UTF-16BE', [0xfe, 0xff], true],
    ['UTF-16LE', [0xff, 0xfe], true],
    ['UTF-16LE', [low, high], expected !== 0],
    ['UTF-16BE', [high, low], expected !== 0],
  ];
  return signs.find(([, start, counts]) => counts && hasBytesAt(bytes, 0, start))?.[0];
}

/** Qt does not parse the HTML: it takes the first `charset=` that follows any `meta `. */
function declaredCharset(head: string): string | undefined {
  const rest = /meta .*?charset=["']?(.*)/s.exec(head)?.[1] ?? '';
  for (const { index } of rest.matchAll(/["'>/]/g)) {
    const colon = rest.indexOf(':');
    const name = rest.slice(0, colon > 0 ? Math.min(colon, index) : index).replace(/^[\t-\r ]+|[\t-\r ]+$/g, '');
    if (name !== '') return name === 'unicode' ? 'UTF-8' : name;
  }
  return undefined;
}

export function nameFromHtml(bytes: Uint8Array): string {
  const head = textOfUnits(bytes.subarray(0, HTML_HEAD_LENGTH)).toLowerCase();
  return nameFromStart(bytes) ?? declaredCharset(head) ?? 'UTF-8';
}

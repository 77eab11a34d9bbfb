// RegExp has no Bidi_Class, so the characters with a strong direction are letters and similar characters, corrected by
// two lists of ranges from Unicode 14's bidirectional classes.

const ALSO_STRONG = `
  482 55a-589 5be 5c0 5c3 5c6 5f3-5f4 608 60b 60d 61b-61f 66d 6d4 6fd-70f 7fe-7ff 830-83e 85e-888 964-970 9f4-9fa 9fd
  a76 af0 b70-b77 bf0-bf2 c77 c7f c84 cbf-cc6 d4f-d5e d70-d79 df4 e4f-e5b f01-f17 f1a-f34 f36 f38 f85 fbe-fc5 fc7-fda
  104a-104f 109e-10fb 1360-137c 166d-166e 16eb-16ed 1735-1736 17d4-17da 19da 1a1e-1a1f 1aa0-1aad 1b5a-1b6a 1b74-1b7e
  1bfc-1bff 1c3b-1cc7 1cd3 200e-200f 214f 2336-237a 2395 249c-24e9 26ac 2800-28ff 2d70 3190-319f 3200-321c 3220-324f
  3260-327b 327f-32b0 32c0-32cb 32d0-3376 337b-33dd 33e0-33fe a4fe-a4ff a6f2-a6f7 a789-a78a a830-a837 a8ce-a8cf
  a8f8-a8fc a92e-a92f a95f a9c1-a9df aa5c-aa79 aade-aadf aaf0-aaf1 ab5b abeb fbb2-fbc2 fdfc 10100 10102-1013f
  1018d-1018e 101d0-101fc 10320-10323 1039f-1091b 1093f-109ff 10a40-10ac8 10aeb-10af6 10b58-10cff 10ead-10f26
  10f51-10f59 10f86-10fcb 11047-1104d 110bb-110c1 110cd 11140-11143 11174-11175 111c5-111c8 111cd 111db-111f4
  11238-1123d 112a9 1144b-1145d 114c6 115c1-115d7 11641-11643 116b9 1173a-1173f 1183b-118f2 11944-11946 119e2
  11a07-11a08 11a3f-11a46 11a9a-11aa2 11c3f-11c71 11ef7-11fd4 11fff-16a6f 16af5 16b37-16e9a 1bc9c 1bc9f 1cf50-1d164
  1d16a-1d16c 1d183-1d184 1d18c-1d1a9 1d1ae-1d1e8 1d2e0-1d2f3 1d360-1d6c1 1d6fb 1d735 1d76f 1d7a9 1d800-1d9ff
  1da37-1da3a 1da6d-1da74 1da76-1da83 1da85-1da8b 1e14f 1e8c7-1e8cf 1e95e-1ed3d 1f110-1f12e 1f130-1f169 1f170-1f1ac
  1f1e6-1f251`;

const NOT_STRONG = `
  30-39 2b9-2ba 2c6-2cf 2ec 374 660-669 6f0-6f9 2e2f a67f a717-a71f a788 ff10-ff19 10140-10174 10d30-10d39 1171e
  1d7ce-1d7ff 1fbf0-1fbf9`;

const RIGHT_TO_LEFT = '590-8ff 200f fb1d-fdff fe70-feff 10800-10fff 1e800-1efff';

function members(ranges: string): string {
  return ranges.replace(/\s*(\w+)/g, '\\u{$1}');
}

let patterns: { marker: RegExp; rightToLeft: RegExp } | undefined;

/** Whether the first character with a strong direction, outside any isolate, runs from right to left. */
export function isRightToLeft(text: string): boolean {
  patterns ??= {
    marker: new RegExp(
      `([\\u2066-\\u2069])|(?![${members(NOT_STRONG)}])[\\p{L}\\p{Mc}\\p{Nd}\\p{Nl}\\p{Co}${members(ALSO_STRONG)}]`,
      'gu',
    ),
    rightToLeft: new RegExp(`[${members(RIGHT_TO_LEFT)}]`, 'u'),
  };
  let depth = 0;
  for (const [character, isolate] of text.matchAll(patterns.marker)) {
    if (isolate !== undefined) depth = Math.max(0, depth + (isolate === '\u2069' ? -1 : 1));
    else if (depth === 0) return patterns.rightToLeft.test(character);
  }
  return false;
}

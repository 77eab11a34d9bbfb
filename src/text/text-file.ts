const MARKED_ENCODINGS: Record<string, string | undefined> = { '255,254': 'utf-16le', '254,255': 'utf-16be' };

/** Editors on Windows save UTF-16, with a byte order mark. Without one, a file is taken for UTF-8. */
export function encodingOfFile(bytes: Uint8Array): string {
  return MARKED_ENCODINGS[bytes.subarray(0, 2).join()] ?? 'utf-8';
}

/** Without its byte order mark; `undefined` if the bytes are not valid in their encoding. */
export function decodeTextFile(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOfFile(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

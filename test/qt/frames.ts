// Frames as docs/protocol.md gives them, for playing a server byte by byte.
export const Kind = {
  Welcome: 2,
  Close: 3,
  DefineType: 4,
  Ack: 5,
  Ping: 6,
  Call: 16,
  Result: 17,
  Error: 18,
  Cancel: 19,
  Done: 20,
  Stream: 32,
  Credit: 33,
};

export function uint32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

const withLength = (bytes: Buffer) => Buffer.concat([uint32(bytes.length), bytes]);

export const text = (value: string) => withLength(Buffer.from(value, 'utf16le'));
export const frame = (kind: number, ...fields: Buffer[]) => withLength(Buffer.concat([Buffer.of(kind), ...fields]));

/** With no arguments. */
export const call = (id: number, slot: string) => frame(Kind.Call, uint32(id), text(slot), uint32(0));

/** With no version, no peer info and no terms. */
export const welcome = frame(Kind.Welcome, uint32(0x41544d51), uint32(1), text('api'), ...[0, 0, 0].map(uint32));

export function framesIn(bytes: Buffer) {
  const frames = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    end = start + 4 + bytes.readUInt32LE(start);
    frames.push({ kind: bytes[start + 4], fields: bytes.subarray(start + 5, end) });
  }
  return frames;
}

// qmeta's own protocol in a transcript: a line for each frame, with its kind and then its fields in hex. A QString of
// printable ASCII is quoted instead. The frame's length is left out. Nothing is lost but the random keys of objects.
import { HANG_UP, type Protocol } from './transcript.js';

/** As in docs/protocol.md, by the number of each group's first kind. */
const GROUPS = {
  1: 'Hello Welcome Close DefineType Ack Ping',
  16: 'Call Result Error Cancel Done',
  32: 'Stream Credit Item End',
  48: 'Acquire Invoke Write Release DefineClass Object Grant Gone Step Value Emit NoValue Describe',
};
const KINDS: string[] = [];
for (const [first, names] of Object.entries(GROUPS))
  names.split(' ').forEach((name, i) => (KINDS[Number(first) + i] = name));

/** After the kind, the object and the class. */
const KEY_OFFSET = 9;

function withLength(bytes: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([length, bytes]);
}

function stringAt(frame: Buffer, at: number): string | undefined {
  const size = at + 4 <= frame.length ? frame.readUInt32LE(at) : 0;
  // One character is more often two numbers that look like it.
  if (size < 4 || size % 2 === 1 || at + 4 + size > frame.length) return undefined;
  const text = frame.toString('utf16le', at + 4, at + 4 + size);
  return /^[ -~]+$/.test(text) ? text : undefined;
}

function toText(frame: Buffer): string {
  const words = [KINDS[frame[0]] ?? `Kind${frame[0]}`];
  let hex = '';
  const flush = () => (words.push(...(hex.match(/.{1,8}/g) ?? [])), (hex = ''));
  for (let at = 1; at < frame.length;) {
    const text = stringAt(frame, at);
    if (text === undefined) hex += frame.toString('hex', at, ++at);
    else {
      flush();
      words.push(JSON.stringify(text));
      at += 4 + 2 * text.length;
    }
  }
  flush();
  return words.join(' ');
}

export function toBytes(text: string): Buffer {
  const [kind, ...words] = text.match(/"(\\.|[^"\\])*"|\S+/g);
  const fields = words.map((word) =>
    word.startsWith('"') ? withLength(Buffer.from(JSON.parse(word), 'utf16le')) : Buffer.from(word, 'hex'),
  );
  return withLength(Buffer.concat([Buffer.of(KINDS.indexOf(kind)), ...fields]));
}

function connector() {
  // Numbered as they appear, which still shows whether an object has the same key on each connection.
  const keys = new Map<bigint, bigint>();
  const numberKey = (frame: Buffer) => {
    const key = frame.readBigUInt64LE(KEY_OFFSET);
    if (!keys.has(key)) keys.set(key, BigInt(keys.size + 1));
    frame.writeBigUInt64LE(keys.get(key), KEY_OFFSET);
  };

  return (onMessage: (message: string) => void) => {
    let unread = Buffer.alloc(0);
    let isWritable = true;
    let reader;
    const target = {
      start: (receive, closed) => void (reader = { receive, closed }),
      send(chunk: Uint8Array) {
        unread = Buffer.concat([unread, chunk]);
        while (isWritable && unread.length >= 4 && unread.length >= 4 + unread.readUInt32LE()) {
          const frame = unread.subarray(4, 4 + unread.readUInt32LE());
          unread = unread.subarray(4 + frame.length);
          if (KINDS[frame[0]] === 'Object') numberKey(frame);
          onMessage(toText(frame));
        }
      },
      close() {
        if (isWritable) onMessage(HANG_UP);
        isWritable = false;
      },
    };
    return {
      target,
      send: (message: string) => reader?.receive(new Uint8Array(toBytes(message))),
      hangUp() {
        const closed = reader?.closed;
        reader = undefined;
        target.close();
        closed?.();
      },
    };
  };
}

export const nativeProtocol: Protocol = {
  client: connector,
  server(server) {
    const connect = connector();
    return (onMessage) => {
      const peer = connect(onMessage);
      server.accept(peer.target);
      return peer;
    };
  },
};

import { protocolError } from '../../remote/errors.js';
import { Queue } from '../../support/queue.js';
import { copyBytes } from '../../types/stream/writer.js';
import { bytesOf, type Frame } from './frame.js';

/** A peer acknowledges received bytes at least this often. */
export const ACK_EVERY_BYTES = 16 * 1024;

/** The unacknowledged bytes that the transport may be given. The rest is queued here, where it can still be dropped. */
const WINDOW_BYTES = 1024 * 1024;

const CHUNK_BYTES = 64 * 1024;

/** Chunks are cut from blocks of this size or more, as a new ArrayBuffer for each would slow small messages down. */
const MIN_BLOCK_BYTES = 2048;

/** After this many requests in one turn, the first part is sent, so that the peer need not idle meanwhile. */
const EARLY_FLUSH_REQUESTS = 128;

/** For microtasks. Node's `queueMicrotask` makes an AsyncResource for each. */
const RESOLVED = Promise.resolve();

/** Gathers frames into chunks, and sends them as fast as the peer confirms them. One turn's frames leave as one write. */
export class Outbox {
  /** Set once an eighth of the limit is unconfirmed, and until most of that is gone. */
  isCongested = false;
  /** Totals since the connection began. */
  confirmedBytes = 0;
  private sentBytes = 0;
  private pushedBytes = 0;

  private block = new Uint8Array();
  private chunkStart = 0;
  private chunkLength = 0;
  private readonly queue = new Queue<Uint8Array>();
  private isFlushDue = false;
  private requestsInTurn = 0;
  private readonly congestionBytes: number;

  constructor(
    private readonly write: (chunk: Uint8Array) => void,
    limitBytes: number,
  ) {
    this.congestionBytes = Math.max(limitBytes / 8, 4 * ACK_EVERY_BYTES);
  }

  /** The bytes that the peer has not acknowledged. */
  get queuedBytes(): number {
    return this.pushedBytes - this.confirmedBytes;
  }

  /** Whether a frame that is pushed now has to wait for the peer. */
  get isBlocked(): boolean {
    return this.queue.size > 0 || !this.hasRoom();
  }

  /** Streams send only while this holds, so that on a slow link a reply does not wait behind many items. */
  get isBelowWindow(): boolean {
    return this.queuedBytes < WINDOW_BYTES && !this.isCongested;
  }

  get isBackedUp(): boolean {
    return this.isBlocked || this.isCongested;
  }

  /** Copies a frame into the queue. */
  push(frame: Frame): void {
    if (this.chunkLength + frame.length > CHUNK_BYTES) this.endChunk();
    if (frame.length > CHUNK_BYTES) this.queue.push(bytesOf(frame));
    else this.append(frame);
    this.pushedBytes += frame.length;
    this.isCongested ||= this.queuedBytes > this.congestionBytes;
    if (this.isFlushDue) return;
    this.isFlushDue = true;
    void RESOLVED.then(this.flushWhenDue);
  }

  /** Sends a frame ahead of the queue. Two ends that both queued their Acks would deadlock. */
  sendUrgent(frame: Frame): void {
    this.pushedBytes += frame.length;
    this.transmit(bytesOf(frame));
  }

  confirm(bytes: number): void {
    if (bytes > this.sentBytes - this.confirmedBytes) throw protocolError('The peer confirms more than was sent.');
    this.confirmedBytes += bytes;
    this.isCongested &&= this.queuedBytes >= this.congestionBytes / 4;
    this.flush();
  }

  /** Call after pushing a request. */
  countRequest(): void {
    if (++this.requestsInTurn === EARLY_FLUSH_REQUESTS) this.flush();
  }

  /** Sends the whole queue, whatever the peer has acknowledged. */
  flushAll(): void {
    this.endChunk();
    for (const chunk of this.queue.takeAll()) this.transmit(chunk);
  }

  /** Sends what fits in the window, and drops the rest. */
  discard(): void {
    this.flush();
    this.queue.takeAll();
    this.chunkLength = 0;
    this.pushedBytes = this.sentBytes;
  }

  private readonly flushWhenDue = (): void => {
    this.isFlushDue = false;
    this.requestsInTurn = 0;
    this.flush();
  };

  private flush(): void {
    while (this.hasRoom()) {
      if (this.queue.size === 0) this.endChunk();
      const chunk = this.queue.shift();
      if (chunk === undefined) return;
      this.transmit(chunk);
    }
  }

  private hasRoom(): boolean {
    return this.sentBytes - this.confirmedBytes < WINDOW_BYTES;
  }

  private append({ bytes, start, length }: Frame): void {
    if (this.chunkStart + this.chunkLength + length > this.block.length) {
      const block = new Uint8Array(Math.min(CHUNK_BYTES, MIN_BLOCK_BYTES + 4 * (this.chunkLength + length)));
      copyBytes(this.block, this.chunkStart, this.chunkLength, block, 0);
      this.block = block;
      this.chunkStart = 0;
    }
    copyBytes(bytes, start, length, this.block, this.chunkStart + this.chunkLength);
    this.chunkLength += length;
  }

  private endChunk(): void {
    if (this.chunkLength === 0) return;
    this.queue.push(this.block.subarray(this.chunkStart, (this.chunkStart += this.chunkLength)));
    this.chunkLength = 0;
  }

  private transmit(chunk: Uint8Array): void {
    this.sentBytes += chunk.length;
    this.write(chunk);
  }
}

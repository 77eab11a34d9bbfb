/**
 * An ordered, reliable stream of bytes to one peer. It may cut and join the chunks in any way. Framing, flow control
 * and heartbeats are qmeta's business.
 */
export interface Transport {
  /**
   * Starts delivery. Neither function may be called from within `start`, `send` or `close`.
   * @param closed - To be called once, and last, whichever side ends the stream or if it cannot be opened.
   */
  start(receive: (chunk: Uint8Array) => void, closed: (cause?: Error) => void): void;
  /** Takes ownership of the bytes. It can be called as soon as `start` has returned. */
  send(chunk: Uint8Array): void;
  /** Ends the stream once what was sent has left, or soon if the peer does not take it. */
  close(): void;
  /** How much of what was sent is still in this process. It exposes a peer that confirms what it has not read. */
  bufferedBytes?(): number;
  /** `send` leaves the chunk's ArrayBuffer alone, so that can hold later chunks too. @internal */
  readonly takesViews?: boolean;
}

/** How long a closing transport waits for a peer that takes nothing more and does not hang up. */
export const LINGER_MS = 1000;

export function isTransport(value: unknown): value is Transport {
  const { start, send, close } = (value ?? {}) as Record<string, unknown>;
  return [start, send, close].every((method) => typeof method === 'function');
}

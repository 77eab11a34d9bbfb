/** An ordered, reliable stream of bytes to one peer. It may cut and join the chunks in any way. */
export interface Transport {
  /** Starts delivery. `closed` is called once, and last, whichever side ends the stream. */
  start(receive: (chunk: Uint8Array) => void, closed: (cause?: Error) => void): void;
  /** Takes ownership of the bytes. */
  send(chunk: Uint8Array): void;
  /** Ends the stream once what was sent has left, or soon if the peer does not take it. */
  close(): void;
}

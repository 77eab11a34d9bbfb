import { argumentError } from '../support/error.js';
import { nextTurn } from '../support/timers.js';
import type { Transport } from './transport.js';

/** One direction. `null` is the end of the stream. Delivery takes a turn, as it does on a real link. */
class Pipe {
  private readonly chunks: (Uint8Array | null)[] = [];
  private reader: ((chunk: Uint8Array | null) => void) | undefined;
  private isEnded = false;

  write(chunk: Uint8Array | null): void {
    if (this.isEnded) return;
    this.isEnded = chunk === null;
    if (this.chunks.push(chunk) === 1) this.deliverSoon();
  }

  read(reader: (chunk: Uint8Array | null) => void): void {
    this.reader = reader;
    this.deliverSoon();
  }

  private deliverSoon(): void {
    nextTurn(() => this.reader && this.chunks.splice(0).forEach(this.reader));
  }
}

function end(incoming: Pipe, outgoing: Pipe): Transport {
  return {
    start: (receive, closed) =>
      incoming.read((chunk) => {
        if (chunk !== null) return receive(chunk);
        outgoing.write(null);
        closed();
      }),
    send: (chunk) => outgoing.write(chunk),
    close: () => outgoing.write(null),
  };
}

/** A new connection to a server in this process, which need not be started. No socket is opened, which suits tests. */
export function memoryTransport(server: { accept(transport: Transport): void }): Transport {
  if (typeof (server as Partial<typeof server> | undefined)?.accept !== 'function')
    throw argumentError('memoryTransport() takes a server', server);
  const [up, down] = [new Pipe(), new Pipe()];
  server.accept(end(up, down));
  return end(down, up);
}

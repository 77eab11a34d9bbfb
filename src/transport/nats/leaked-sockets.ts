// When its first attempt times out, the official client (3.3) leaves the socket open and gives no handle to it. That
// would keep the process alive, so Node is asked which sockets the attempt opens.
import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { onAbort } from '../../support/abort.js';

const NEW_SOCKETS = 'net.client.socket';

/** Runs `dial`. If it fails, or is aborted before it ends, the TCP sockets that it has opened are closed. */
export async function closingLeakedSockets<T>(dial: () => Promise<T>, aborted: AbortSignal): Promise<T> {
  const context = new AsyncLocalStorage<true>();
  const sockets: Socket[] = [];
  const closeAll = (): void => sockets.forEach((socket) => socket.destroy());
  const note = (message: unknown): void => {
    if (context.getStore() === undefined) return;
    sockets.push((message as { socket: Socket }).socket);
    if (aborted.aborted) process.nextTick(closeAll); // it has yet to begin connecting
  };
  subscribe(NEW_SOCKETS, note);
  const stopListening = onAbort(aborted, closeAll);
  try {
    return await context.run(true, dial);
  } catch (error) {
    closeAll();
    throw error;
  } finally {
    stopListening();
    unsubscribe(NEW_SOCKETS, note);
    context.disable();
  }
}

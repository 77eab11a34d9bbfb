// Connections between threads. The worker or port that the user gives carries only three small messages, and stays
// free for the user's own messages; each connection gets a MessageChannel.
import { argumentError } from '../support/error.js';
import { startTimer, type Timer } from '../support/timers.js';
import { isObject, member } from '../support/values.js';
import { LINGER_MS, type Transport } from './transport.js';

/** A `MessagePort`, a `Worker` of either kind, Node's `parentPort`, or a Web Worker's `self`. */
export interface MessageEndpoint {
  postMessage(message: never): void;
}

type Listener = (event: unknown) => void;

/** What an endpoint has in Node, in a browser, or in both. */
interface Endpoint {
  postMessage(message: unknown, transfer?: unknown[]): void;
  on?(event: string, listener: Listener): void;
  off?(event: string, listener: Listener): void;
  addEventListener?(event: string, listener: Listener): void;
  removeEventListener?(event: string, listener: Listener): void;
  start?(): void;
  close?(): void;
}

function checkEndpoint(given: MessageEndpoint, caller: string): Endpoint {
  const endpoint = given as unknown as Partial<Endpoint> | undefined;
  if (typeof endpoint?.postMessage === 'function' && (endpoint.on ?? endpoint.addEventListener) !== undefined) {
    return endpoint as Endpoint;
  }
  throw argumentError(`${caller} takes a MessagePort or a Worker`, given);
}

/** @returns A function that stops listening. */
function listen(endpoint: Endpoint, onMessage: Listener, onGone: () => void): () => void {
  const isNode = endpoint.on !== undefined;
  const message: Listener = isNode ? onMessage : (event) => onMessage(member(event as object, 'data'));
  const listeners = Object.entries({ message, close: onGone, exit: onGone });
  for (const [event, listener] of listeners) endpoint[isNode ? 'on' : 'addEventListener']!(event, listener);
  endpoint.start?.();
  return () =>
    listeners.forEach(([event, listener]) => endpoint[isNode ? 'off' : 'removeEventListener']!(event, listener));
}

function commandIn(message: unknown): unknown {
  return isObject(message) ? member(message, 'qmeta') : undefined;
}

/** Over a port that nothing else uses. `null` is the end of the stream, as not every port reports that it is closed. */
function channelTransport(port: Endpoint): Transport & { fail(cause: Error): void } {
  let finish: ((cause?: Error) => void) | undefined;
  let linger: Timer | undefined;
  return {
    start(receive, closed) {
      const stop = listen(
        port,
        (chunk) => (chunk instanceof Uint8Array ? receive(chunk) : finish?.()),
        () => finish?.(),
      );
      finish = (cause) => {
        finish = undefined;
        stop();
        clearTimeout(linger);
        port.postMessage(null);
        port.close!();
        closed(cause);
      };
    },
    send(chunk) {
      const own = chunk.byteLength === chunk.buffer.byteLength ? chunk : new Uint8Array(chunk);
      port.postMessage(own, [own.buffer]);
    },
    close() {
      if (finish === undefined) return;
      port.postMessage(null);
      linger ??= startTimer(() => finish?.(), LINGER_MS);
    },
    fail: (cause) => finish?.(cause),
  };
}

/**
 * A new connection to the server that has called `servePort` on the other end. Either side may start first, and one
 * endpoint can carry any number of connections.
 */
export function portTransport(target: MessageEndpoint): Transport {
  const endpoint = checkEndpoint(target, 'portTransport()');
  const { port1, port2 } = new MessageChannel();
  const transport = channelTransport(port1 as Endpoint);
  let stopWaiting: (() => void) | undefined;
  const onMessage: Listener = (message) => {
    if (commandIn(message) !== 'ready' || stopWaiting === undefined) return;
    stopWaiting();
    stopWaiting = undefined;
    endpoint.postMessage({ qmeta: 'connect', port: port2 }, [port2]);
  };
  return {
    start(receive, closed) {
      transport.start(receive, (cause) => (stopWaiting?.(), closed(cause)));
      stopWaiting = listen(endpoint, onMessage, () => transport.fail(new Error('the worker or port has ended')));
      endpoint.postMessage({ qmeta: 'knock' });
    },
    send: (chunk) => transport.send(chunk),
    close: () => transport.close(),
  };
}

/** @returns A function that stops accepting. */
export function acceptFromPort(source: MessageEndpoint, accept: (transport: Transport) => void): () => void {
  const endpoint = checkEndpoint(source, 'servePort()');
  const sayReady = (): void => endpoint.postMessage({ qmeta: 'ready' });
  const onMessage: Listener = (message) => {
    if (commandIn(message) === 'knock') sayReady();
    const port = commandIn(message) === 'connect' ? member(message as object, 'port') : undefined;
    if (port instanceof MessagePort) accept(channelTransport(port as Endpoint));
  };
  const stop = listen(endpoint, onMessage, () => undefined);
  sayReady(); // for a client whose 'knock' message came before anything listened
  return stop;
}

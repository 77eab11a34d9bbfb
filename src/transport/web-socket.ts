import { argumentError } from '../support/error.js';
import { nextTurn, startTimer, type Timer } from '../support/timers.js';
import { LINGER_MS, type Transport } from './transport.js';

/** A longer chunk is sent as several messages. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;

const [CONNECTING, OPEN, CLOSED] = [0, 1, 3];

/** A browser's WebSocket, or one from the `ws` package. */
export interface WebSocketLike {
  binaryType: string;
  readonly readyState: number;
  readonly bufferedAmount: number;
  send(data: never): void;
  close(): void;
}

interface SocketEvent {
  readonly data?: unknown;
  readonly error?: Error;
  readonly reason?: string;
}

interface Socket extends WebSocketLike {
  send(data: string | Uint8Array): void;
  addEventListener(event: string, listener: (event: SocketEvent) => void): void;
  terminate?(): void;
}

/** A `Transport`, but of whole messages. */
export interface MessageLink<Message> {
  start(receive: (message: Message) => void, closed: (cause?: Error) => void): void;
  send(message: Message): void;
  close(): void;
}

/** The messages are either all text or all binary. */
export function webSocketLink<Message extends string | Uint8Array>(
  webSocket: WebSocketLike,
  isText: boolean,
): MessageLink<Message> {
  const socket = webSocket as Socket;
  if (typeof (socket as Partial<Socket> | undefined)?.addEventListener !== 'function')
    throw argumentError('webSocketTransport() takes a WebSocket', socket);
  socket.binaryType = 'arraybuffer';
  const early: Message[] = [];
  let cause: Error | undefined;
  let finish: (() => void) | undefined;
  let linger: Timer | undefined;

  const send = (message: Message): void => {
    if (socket.readyState === CONNECTING) early.push(message);
    else if (socket.readyState === OPEN) socket.send(message);
  };
  const terminateOnceStalled = (before: number): void => {
    linger = startTimer(() => {
      if (socket.bufferedAmount < before) return terminateOnceStalled(socket.bufferedAmount);
      socket.terminate?.();
      finish?.();
    }, LINGER_MS);
  };
  const close = (): void => {
    socket.close();
    if (finish !== undefined && linger === undefined) terminateOnceStalled(socket.bufferedAmount);
  };

  return {
    start(receive, closed) {
      finish = () => {
        finish = undefined;
        clearTimeout(linger);
        closed(cause);
      };
      socket.addEventListener('open', () => early.splice(0).forEach(send));
      socket.addEventListener('message', ({ data }) => {
        if (finish === undefined) return;
        if ((typeof data === 'string') === isText)
          return receive((isText ? data : new Uint8Array(data as ArrayBuffer)) as Message);
        cause ??= new Error(`the peer sent ${isText ? 'bytes where text' : 'text where bytes'} belonged`);
        close();
      });
      // A page is not told why.
      socket.addEventListener(
        'error',
        ({ error }) => (cause ??= error ?? new Error('the WebSocket failed or was refused')),
      );
      socket.addEventListener('close', ({ reason }) => {
        if (reason) cause ??= new Error(reason);
        finish?.();
      });
      if (socket.readyState === CLOSED) nextTurn(() => finish?.());
    },
    send,
    close,
  };
}

/** A connection over a WebSocket of your own, open or still connecting, for either end. */
export function webSocketTransport(webSocket: WebSocketLike): Transport {
  const link = webSocketLink<Uint8Array>(webSocket, false);
  return {
    ...link,
    send(chunk) {
      for (let at = 0; at < chunk.length; at += MAX_MESSAGE_BYTES)
        link.send(chunk.subarray(at, at + MAX_MESSAGE_BYTES));
    },
    takesViews: true,
    bufferedBytes: () => webSocket.bufferedAmount,
  };
}

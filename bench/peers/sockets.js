import { once } from 'node:events';
import { createServer } from 'node:http';

export const HOST = '127.0.0.1';

export async function portOf(server) {
  await once(server.listen(0, HOST), 'listening');
  return server.address().port;
}

/** Makes one write of all that a socket is sent in this tick. */
export function corkForTick(socket) {
  if (socket.writableCorked > 0) return;
  socket.cork();
  process.nextTick(() => socket.uncork());
}

/** @param onClient - Gets the WebSocket and the TCP socket beneath it. */
export async function serveWebSockets(onClient) {
  const { WebSocketServer } = await import('ws');
  const server = createServer();
  new WebSocketServer({ server }).on('connection', (socket, request) => onClient(socket, request.socket));
  return portOf(server);
}

export async function openWebSocket(port) {
  const { WebSocket } = await import('ws');
  const socket = new WebSocket(`ws://${HOST}:${port}`);
  await once(socket, 'open');
  return socket;
}

export async function serveSocketIo() {
  const { Server } = await import('socket.io');
  const server = createServer();
  return { io: new Server(server), port: await portOf(server) };
}

export async function openSocketIo(port) {
  const { io } = await import('socket.io-client');
  const socket = io(`ws://${HOST}:${port}`, { transports: ['websocket'], forceNew: true });
  await new Promise((resolve) => socket.once('connect', resolve));
  return socket;
}

// WebChannel in a transcript: a line for each message, as it was sent but for the random ids of objects.
import { createServer, type Server } from 'node:http';
import { Duplex } from 'node:stream';
import { serveWebChannel } from 'qmeta/webchannel';
import { WebSocket, WebSocketServer } from 'ws';
import { HANG_UP, type Protocol } from './transcript.js';

const UUID = /\{[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\}/g;

/** A real WebSocket over a pair of streams in memory, to a server that does not listen. */
function connectInMemory(http: Server): WebSocket {
  const ends = [1, 0].map(
    (other) =>
      new Duplex({
        read() {},
        write: (chunk, _, done) => (ends[other].push(chunk), done()),
        final: (done) => (ends[other].push(null), done()),
      }),
  );
  http.emit('connection', ends[0]);
  return new WebSocket('ws://localhost/webchannel', { createConnection: () => ends[1] });
}

function listen(socket: WebSocket, onMessage: (message: string) => void): void {
  socket.on('message', (data, isBinary) => onMessage(isBinary ? `binary ${data}` : String(data)));
  socket.on('close', (code) => onMessage(`${HANG_UP} with ${code}`));
}

export const webChannelProtocol: Protocol = {
  client: () => (onMessage) => {
    const http = createServer();
    let socket: WebSocket;
    new WebSocketServer({ server: http }).on('connection', (accepted) => listen((socket = accepted), onMessage));
    return { target: connectInMemory(http), send: (message) => socket.send(message), hangUp: () => socket.close() };
  },

  server(server) {
    const http = createServer();
    server.attach(http, { requireToken: false });
    serveWebChannel(server);
    const ids: string[] = [];
    const toNumbered = (id: string) => {
      if (!ids.includes(id)) ids.push(id);
      return `{00000000-0000-4000-8000-${String(ids.indexOf(id) + 1).padStart(12, '0')}}`;
    };
    const toRandom = (numbered: string) => ids[Number(numbered.slice(-13, -1)) - 1];
    return (onMessage) => {
      const socket = connectInMemory(http);
      listen(socket, (message) => onMessage(message.replace(UUID, toNumbered)));
      return { send: (message) => socket.send(message.replace(UUID, toRandom)), hangUp: () => socket.close() };
    };
  },
};

import { corkForTick, openSocketIo, openWebSocket, serveSocketIo, serveWebSockets } from './sockets.js';

export default {
  'corked ws': () => ({
    async serve() {
      const clients = [];
      const set = (value) => {
        const text = JSON.stringify({ name: 'level', value });
        for (const [webSocket, socket] of clients) {
          corkForTick(socket);
          webSocket.send(text);
        }
      };
      return { port: await serveWebSockets((...pair) => clients.push(pair)), set };
    },
    connect: async (port, heard) => (await openWebSocket(port)).on('message', (data) => heard(JSON.parse(data).value)),
  }),

  'socket.io': () => ({
    async serve() {
      const { io, port } = await serveSocketIo();
      return { port, set: (value) => io.emit('level', value) };
    },
    connect: async (port, heard) => (await openSocketIo(port)).on('level', heard),
  }),
};

import { connect, createServer } from 'node:net';
import { HOST, openSocketIo, openWebSocket, portOf, serveSocketIo, serveWebSockets } from './sockets.js';

export const device = { add: (a, b) => a + b, echo: (reading) => reading };

/** A line of JSON for each message, and one write for each tick. */
function jsonLines(socket) {
  let [unsent, rest] = ['', ''];
  const flush = () => (socket.write(unsent), (unsent = ''));
  socket.setNoDelay(true).setEncoding('utf8');
  return {
    post(message) {
      if (unsent === '') process.nextTick(flush);
      unsent += `${JSON.stringify(message)}\n`;
    },
    on: (heard) =>
      socket.on('data', (text) => {
        const lines = (rest + text).split('\n');
        rest = lines.pop();
        for (const line of lines) heard(JSON.parse(line));
      }),
  };
}

export default {
  birpc: () =>
    import('birpc').then(({ createBirpc }) => ({
      serve: () => portOf(createServer((socket) => createBirpc(device, jsonLines(socket)))),
      connect: (port) => {
        const { add, echo } = createBirpc({}, jsonLines(connect(port, HOST)));
        return { add, echo };
      },
    })),

  async "Cap'n Web"() {
    globalThis.WebSocket ??= (await import('ws')).WebSocket;
    const { newWebSocketRpcSession } = await import('capnweb');
    return {
      serve: () => serveWebSockets((socket) => newWebSocketRpcSession(socket, device)),
      async connect(port) {
        const stub = newWebSocketRpcSession(await openWebSocket(port));
        return { add: (a, b) => stub.add(a, b), echo: (reading) => stub.echo(reading) };
      },
    };
  },

  'socket.io': () => ({
    async serve() {
      const { io, port } = await serveSocketIo();
      io.on('connection', (socket) =>
        socket.on('add', (a, b, answer) => answer(a + b)).on('echo', (reading, answer) => answer(reading)),
      );
      return port;
    },
    async connect(port) {
      const socket = await openSocketIo(port);
      return { add: (a, b) => socket.emitWithAck('add', a, b), echo: (reading) => socket.emitWithAck('echo', reading) };
    },
  }),

  async 'grpc-js'() {
    const [grpc, { protobufCodec }] = await Promise.all([import('@grpc/grpc-js'), import('./schema.js')]);
    const { promisify } = await import('node:util');
    const methodOf = (name, { encode, decode }) => ({
      path: `/Device/${name}`,
      requestSerialize: encode,
      requestDeserialize: decode,
      responseSerialize: encode,
      responseDeserialize: decode,
    });
    const service = {
      add: methodOf('add', protobufCodec('Numbers')),
      echo: methodOf('echo', protobufCodec('Reading')),
    };
    return {
      serve() {
        const server = new grpc.Server();
        server.addService(service, {
          add: ({ request }, answer) => answer(null, { a: request.a + request.b }),
          echo: ({ request }, answer) => answer(null, request),
        });
        return promisify(server.bindAsync).call(server, `${HOST}:0`, grpc.ServerCredentials.createInsecure());
      },
      connect(port) {
        const Client = grpc.makeGenericClientConstructor(service);
        const client = new Client(`${HOST}:${port}`, grpc.credentials.createInsecure(), {
          'grpc.enable_http_proxy': 0,
        });
        const [add, echo] = [client.add, client.echo].map((method) => promisify(method.bind(client)));
        return { add: (a, b) => add({ a, b }).then((sum) => sum.a), echo };
      },
    };
  },
};

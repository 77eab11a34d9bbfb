import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { QSimulatorConnection, QSimulatorServer, acquire } from 'qmeta/rpc';
import { onTestFinished, vi } from 'vitest';

/** A server on a free loopback port, closed when the test ends. */
export async function startServer() {
  const server = new QSimulatorServer();
  onTestFinished(() => server.close());
  return { server, ...(await server.startServer(0)) };
}

/** Both ends of a connection to a service with these receivers. */
export async function serve(...receivers) {
  const { server, port } = await startServer();
  let client;
  server.registerServer('api', '1.0', {}, (worker) => {
    client = worker;
    for (const receiver of receivers) worker.addReceiver(receiver);
  });
  const worker = await new QSimulatorConnection('api', '1.0').connectToHost('127.0.0.1', port);
  return { server, port, worker, client };
}

export async function replicate(owner) {
  const { server, url, port } = await startServer();
  server.publish('thing', owner);
  return { server, port, owner, url: `${url}/thing`, replica: await acquire(`${url}/thing`) };
}

export function captureWarnings() {
  const warnings = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

/** A plain TCP server on loopback. */
export async function rawServer(onSocket) {
  const sockets = [];
  const server = createServer((socket) => (sockets.push(socket.on('error', () => {})), onSocket(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
  return server.address().port;
}

/** Sends bytes, hangs up, and returns all that came back. */
export async function exchange(port, bytes) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk)).end(bytes);
  await new Promise((resolve) => socket.on('close', resolve));
  return Buffer.concat(chunks);
}

import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { QSimulatorConnection, QSimulatorServer, acquire, release, stateOf } from 'qmeta/rpc';
import { filter, firstValueFrom } from 'rxjs';
import { expect, onTestFinished, vi } from 'vitest';
import { faulty } from './faulty.js';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

export const reaches = (replica, state) => firstValueFrom(stateOf(replica).pipe(filter((now) => now === state)));

export const whenDisconnected = (worker) =>
  until(() => (expect(worker.isConnected()).toBe(false), worker.closeReason()));

/** A server that is closed when the test ends. `links` are its ends of the connections, which can be made to fail. */
export function createTestServer(options?) {
  const server = new QSimulatorServer(options);
  const links = [];
  const accept = server.accept.bind(server);
  server.accept = (transport, details) => accept(links[links.push(faulty(transport)) - 1], details);
  onTestFinished(() => (links.forEach((link) => link.resume()), server.close()));
  return { server, links };
}

/** On a free loopback port. */
export async function startServer(options?, listenOptions?) {
  const { server, links } = createTestServer(options);
  return { server, links, ...(await server.startServer(0, listenOptions)) };
}

/** A replica that is released when the test ends. */
export async function acquireForTest(url, options?) {
  const replica = await acquire(url, options);
  onTestFinished(() => release(replica));
  return replica;
}

/** Both ends of a connection to a service with these receivers. */
export async function serveWith(serverOptions, clientOptions, ...receivers) {
  const { server, port, url, links } = await startServer(serverOptions);
  let client;
  server.registerServer('api', '1.0', {}, (worker) => {
    client = worker;
    for (const receiver of receivers) worker.addReceiver(receiver);
  });
  const worker = await new QSimulatorConnection('api', '1.0', clientOptions).connectToHost('127.0.0.1', port);
  return { server, port, url, links, worker, client };
}

export const serve = (...receivers) => serveWith({}, {}, ...receivers);

export async function replicate(owner, serverOptions?, clientOptions?) {
  const { server, url, port, links } = await startServer(serverOptions);
  server.publish('thing', owner);
  const replica = await acquireForTest(`${url}/thing`, clientOptions);
  return { server, port, links, owner, url: `${url}/thing`, replica };
}

/** Waits until the server holds no call and no stream, and just so many references. */
export const expectIdle = (server, references = 0) =>
  until(() => expect(server.statistics()).toMatchObject({ calls: 0, streams: 0, references }));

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

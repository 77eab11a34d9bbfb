import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { acquire, memoryTransport, portTransport, webSocketTransport } from 'qmeta/rpc';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { failure } from '../behaviour/fixtures.js';
import { certificate } from '../helpers/certificate.js';
import { acquireForTest, createTestServer, reaches, startServer } from './helpers.js';
import { Lab } from './lab.js';
import { describeTransport } from './transport-suite.js';

function socketPath() {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'lab.sock');
}

async function startSite() {
  const site = createServer((_, response) => response.end('home'));
  onTestFinished(() => void site.close());
  await once(site.listen(0, '127.0.0.1'), 'listening');
  return { site, host: `127.0.0.1:${site.address().port}` };
}

function portPair() {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  return [port1, port2];
}

const startSecurely = async (server) => ({
  ...(await server.startServer(0, { tls: certificate() })),
  options: { tls: { ca: certificate().cert } },
});

describeTransport('TCP', (server) => server.startServer(0));
describeTransport('TLS', startSecurely);
describeTransport('a Unix socket', (server) => server.startServer({ path: socketPath() }));
describeTransport('a WebSocket', async (server) => ({ url: (await server.startServer(0)).webSocketUrl }));
describeTransport('a WebSocket over TLS', async (server) => {
  const { webSocketUrl, options } = await startSecurely(server);
  return { url: webSocketUrl, options };
});
describeTransport("a WebSocket on the user's HTTP server", async (server) => {
  const { site, host } = await startSite();
  server.attach(site, { path: '/rpc' });
  return { url: `http://${host}/rpc` };
});
describeTransport('a MessagePort', (server) => {
  const [near, far] = portPair();
  server.servePort(far);
  return { transport: () => portTransport(near) };
});
describeTransport('memory', (server) => ({ transport: () => memoryTransport(server) }));

test('one port carries raw connections, WebSockets and HTTP', async () => {
  const http = createServer((request, response) => response.end(request.url));
  const { server, url, webSocketUrl, port } = await startServer({}, { http });
  server.publish('lab', new Lab());
  for (const base of [url, webSocketUrl]) expect(await (await acquireForTest(`${base}/lab`)).echo(1)).toBe(1);
  expect(await (await fetch(`http://127.0.0.1:${port}/page`)).text()).toBe('/page');
  const bare = await startServer();
  expect((await fetch(`http://127.0.0.1:${bare.port}/`)).status).toBe(426);
});

test("attaching leaves other paths, and after close all, to the user's server", async () => {
  const { site, host } = await startSite();
  const { server } = createTestServer();
  server.publish('lab', new Lab());
  server.attach(site, { path: '/rpc/' });
  await expect(acquire(`ws://${host}/rpcx/lab`)).rejects.toThrow(failure('CONNECTION_FAILED', 'HTTP 404'));

  const own = new WebSocketServer({ noServer: true });
  site.on('upgrade', (request, socket, head) => {
    if (request.url === '/own') own.handleUpgrade(request, socket, head, (ws) => server.accept(webSocketTransport(ws)));
  });
  const replica = await acquireForTest('lab', { transport: webSocketTransport(new WebSocket(`ws://${host}/own`)) });
  await server.close();
  await reaches(replica, 'closed');
  expect([site.listenerCount('upgrade'), await (await fetch(`http://${host}/`)).text()]).toEqual([1, 'home']);
});

test('of several servers on one HTTP server, the longest path takes a client', async () => {
  const { site, host } = await startSite();
  for (const [value, path] of ['/rpc', '/rpc/admin'].entries()) {
    const { server } = createTestServer();
    server.publish('lab', Object.assign(new Lab(), { value }));
    server.attach(site, { path });
    expect(() => server.attach(site, { path })).toThrow(failure('DUPLICATE_NAME'));
  }
  for (const [value, path] of ['rpc', 'rpc/admin'].entries())
    expect((await acquireForTest(`ws://${host}/${path}/lab`)).value).toBe(value);
  await expect(acquire(`ws://${host}/typo/lab`)).rejects.toThrow(failure('CONNECTION_FAILED', 'HTTP 404'));
});

test('TLS checks the certificate, and a client or a server without it is told', async () => {
  const secure = await startServer({}, { tls: certificate() });
  const plain = await startServer();
  await expect(acquire(`${secure.url}/x`)).rejects.toThrow(failure('CONNECTION_FAILED', 'self-signed'));
  for (const url of [`tcp://127.0.0.1:${secure.port}/x`, `tls://127.0.0.1:${plain.port}/x`])
    await expect(acquire(url)).rejects.toThrow(failure('CONNECTION_FAILED', 'TLS'));
  await expect(acquire(`${plain.url}/x`, { tls: {} })).rejects.toThrow(failure('INVALID_ARGUMENT', 'tls://'));
  await expect(plain.server.startServer(0, { tls: { key: 'x', cert: 'y' } })).rejects.toThrow(failure('LISTEN_FAILED'));
});

test("a Unix socket takes the place of a killed server's, and of no other file", async () => {
  const path = socketPath();
  const code = `require('net').createServer().listen(process.argv[1], () => process.kill(process.pid, 'SIGKILL'))`;
  await once(spawn(process.execPath, ['-e', code, path]), 'exit');
  const { server } = createTestServer();
  expect(existsSync(path)).toBe(true);
  await server.startServer({ path });
  await expect(server.startServer({ path })).rejects.toThrow(failure('LISTEN_FAILED', 'in use'));
  await server.close();
  writeFileSync(path, 'precious');
  await expect(server.startServer({ path })).rejects.toThrow(failure('LISTEN_FAILED'));
  expect(readFileSync(path, 'utf8')).toBe('precious');
  await expect(server.startServer({ path: path + 'x'.repeat(200) })).rejects.toThrow(
    failure('LISTEN_FAILED', 'longer'),
  );
});

test("a port's server may start after its client, and the user's own messages pass by", async () => {
  const [near, far] = portPair();
  const heard = [];
  far.on('message', (message) => heard.push(message));
  const acquiring = acquireForTest('lab', { transport: portTransport(near) });
  near.postMessage('mine');
  await vi.waitFor(() => expect(heard).toContain('mine'));
  const { server } = createTestServer();
  server.publish('lab', new Lab());
  server.servePort(far);
  near.postMessage(null);
  expect(await (await acquiring).echo(1)).toBe(1);
});

test('a memory transport works under fake timers, and cannot be used twice', async () => {
  const { server } = createTestServer();
  server.publish('lab', new Lab());
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const transport = memoryTransport(server);
  const replica = await acquireForTest('lab', { transport });
  expect(await replica.echo(1)).toBe(1);
  await expect(acquire('lab', { transport })).rejects.toThrow(failure('INVALID_ARGUMENT', 'new Transport'));
  const hanging = replica.hang();
  vi.advanceTimersByTime(30_000);
  await expect(hanging).rejects.toMatchObject({ outcome: 'unknown' });
});

test('closing a server that is still starting leaves its port free', async () => {
  const { server } = createTestServer();
  const [{ url }] = await Promise.all([server.startServer(0), server.close()]);
  await expect(acquire(`${url}/x`)).rejects.toThrow(failure('CONNECTION_FAILED', 'ECONNREFUSED'));
});

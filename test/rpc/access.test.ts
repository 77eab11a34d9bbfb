import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { QSimulatorConnection, acquire } from 'qmeta/rpc';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { failure } from '../behaviour/fixtures.js';
import { acquireForTest, captureWarnings, createTestServer, startServer, until } from './helpers.js';
import { Lab } from './lab.js';
import { call, hello, rawPeer } from './raw-peer.js';

/** The HTTP status that a WebSocket with these headers gets. */
function upgradeStatus(port, headers) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/`, { headers }).on('error', () => {});
  return new Promise((resolve) => {
    for (const event of ['upgrade', 'unexpected-response'])
      socket.on(event, (...args) => resolve(args.at(-1).statusCode));
  }).finally(() => socket.terminate());
}

test('a server listens on loopback, and elsewhere only with a token or when told to', async () => {
  expect((await startServer()).host).toBe('127.0.0.1');
  expect((await startServer({}, { host: 'localhost' })).url).toMatch(/^tcp:\/\/localhost:/);
  for (const host of ['0.0.0.0', '::', '0'])
    await expect(startServer({ authorize: () => true }, { host })).rejects.toThrow(failure('LISTEN_FAILED', '`token`'));
  for (const [token, requireToken] of [['secret'], [undefined, false]]) {
    const { url } = await startServer({ token }, { host: '0.0.0.0', requireToken });
    expect((await acquireForTest(`${url}/qmeta.directory`, { token })).services).toEqual([]);
  }
});

test('an attached server keeps the same rule for each connection', async () => {
  const statuses = [];
  for (const [token, requireToken] of [[], ['secret'], [undefined, false]]) {
    const site = createServer().on('connection', (socket) =>
      Object.defineProperty(socket, 'localAddress', { value: '192.0.2.1' }),
    );
    onTestFinished(() => void site.close());
    createTestServer({ token }).server.attach(site, { requireToken });
    await once(site.listen(0, '127.0.0.1'), 'listening');
    statuses.push(await upgradeStatus(site.address().port, {}));
  }
  expect(statuses).toEqual([403, 101, 101]);
});

test('without the token a client learns nothing and runs nothing', async () => {
  const asked = [];
  const { server, url, port } = await startServer({ token: 'secret', authorize: (request) => asked.push(request) > 0 });
  const lab = new Lab();
  server.publish('thing', lab);
  for (const token of [undefined, 's', 'secretsecret']) {
    for (const name of ['thing', 'other', 'qmeta.directory'])
      await expect(acquire(`${url}/${name}`, { token })).rejects.toThrow(failure('UNAUTHORIZED', /token[^:]*$/));
  }
  const peer = await rawPeer(port, hello('thing', ''), call(1, 'note', 1));
  expect([await peer.closeReason(), lab.log, asked]).toEqual([failure('UNAUTHORIZED'), [], []]);
  await expect(acquire(url.replace('//', '//me:secret@'))).rejects.toThrow(
    failure('INVALID_ARGUMENT', /^(?!.*secret).*`token`/),
  );
});

describe('authorize', () => {
  test('sees the service and the client, and its request stays with the connection', async () => {
    const asked = [];
    const { server, webSocketUrl } = await startServer({ authorize: (request) => asked.push(request) > 0 });
    server.registerServer('api', '2.0.0', {}, () => {});
    const connection = new QSimulatorConnection('api', '2', { token: 'ada' });
    connection.addPeerInfo('name', 'dashboard');
    await connection.connectTo(webSocketUrl);
    expect({ ...asked[0], version: String(asked[0].version) }).toEqual({
      service: 'api',
      version: '2.0.0',
      token: 'ada',
      peerInfo: { name: 'dashboard' },
      address: '127.0.0.1',
      headers: expect.objectContaining({ upgrade: 'websocket' }),
    });
    expect(server.clients()[0].request()).toBe(asked[0]);
  });

  test('admits only with true, and keeps what it throws to the server', async () => {
    const warnings = captureWarnings();
    const verdicts = [undefined, 'yes', { ok: false }];
    const { url } = await startServer({
      authorize: () => (verdicts.length > 0 ? verdicts.pop() : Promise.reject(new Error('db password'))),
    });
    for (let i = 0; i < 3; i++)
      await expect(acquire(`${url}/qmeta.directory`)).rejects.toThrow(failure('UNAUTHORIZED'));
    await expect(acquire(`${url}/qmeta.directory`)).rejects.toThrow(failure('REMOTE_ERROR', /^(?!.*password)/));
    expect(warnings).toEqual([expect.stringContaining('db password')]);
  });

  test('holds back the calls that a client sent with its Hello', async () => {
    const verdicts = [];
    const { server, port } = await startServer({ authorize: () => new Promise((resolve) => verdicts.push(resolve)) });
    const lab = new Lab();
    server.publish('thing', lab);
    for (const name of ['refused', 'admitted']) {
      await rawPeer(port, hello(), call(1, 'note', name));
      await until(() => expect(verdicts).toHaveLength(1));
      verdicts.pop()(name === 'admitted');
    }
    await until(() => expect(lab.log).toEqual(['admitted']));
  });
});

describe('a web page', () => {
  test.each([
    [{}, true],
    [{ origin: 'http://127.0.0.1:PORT' }, true],
    [{ origin: 'http://localhost:PORT', host: 'localhost:PORT' }, true],
    [{ origin: 'http://[::1]:PORT', host: '[::1]:PORT' }, true],
    [{ origin: 'https://app.example' }, true],
    [{ origin: 'app://panel' }, true],
    [{ origin: 'https://lab.example', host: 'LAB.example:443' }, true],
    [{ origin: 'https://evil.example' }, false],
    [{ origin: 'http://app.example' }, false],
    [{ origin: 'https://app.example.evil.example' }, false],
    [{ origin: 'http://127.0.0.1:1' }, false],
    [{ origin: 'null' }, false],
    [{ origin: '' }, false],
    [{ origin: 'app://other' }, false],
    [{ origin: 'http://evil.example:PORT', host: 'evil.example:PORT' }, false],
    [{ host: 'localhost.evil.example' }, false],
    [{ host: 'evil.example@127.0.0.1' }, false],
  ])('with %j is let in: %s', async (given, isLetIn) => {
    const { port } = await startServer(
      {},
      { allowedOrigins: ['https://app.example/', 'app://panel'], allowedHosts: ['lab.example'] },
    );
    const headers = JSON.parse(JSON.stringify(given).replaceAll('PORT', port));
    const [response] = await once(get({ host: '127.0.0.1', port, headers, agent: false }), 'response');
    expect([await upgradeStatus(port, headers), response.resume().statusCode]).toEqual(
      isLetIn ? [101, 426] : [403, 403],
    );
  });

  test('cannot pass frames off as the body of a request', async () => {
    const { server, port } = await startServer();
    const lab = new Lab();
    server.publish('thing', lab);
    const body = Buffer.concat([hello(), call(1, 'note', 1)]);
    expect([(await fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body })).status, lab.log]).toEqual([426, []]);
  });

  test('is named in full in the options', async () => {
    for (const options of [
      { allowedOrigins: ['*'] },
      { allowedOrigins: ['localhost:5173'] },
      { allowedHosts: ['http://a'] },
    ])
      await expect(startServer({}, options)).rejects.toThrow(failure('INVALID_ARGUMENT', 'in full'));
  });
});

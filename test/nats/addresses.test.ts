// Names, URLs, credentials and permissions.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { nkeyAuthenticator, nkeys } from '@nats-io/transport-node';
import fc from 'fast-check';
import { listDevices, natsTransport, serveNats } from 'qmeta/nats';
import { QSimulatorConnection, QSimulatorServer, acquire, release } from 'qmeta/rpc';
import { expect, test } from 'vitest';
import { failure } from '../behaviour/fixtures.js';
import { certificate } from '../helpers/certificate.js';
import { temporaryFolder } from '../package/project.js';
import { acquireForTest, captureWarnings, createTestServer, until } from '../rpc/helpers.js';
import { connectTo, describeNats, serveLab, startBroker, stoppedBroker, useBroker } from './brokers.js';

const folder = temporaryFolder();
const withUser = (url, user) => url.replace('//', `//${user}@`);
const rejection = (promise) => promise.then(expect.unreachable, (error) => error);

describeNats('devices on NATS', () => {
  const broker = useBroker();

  test('every name is a device of its own, in one token of a subject', async () => {
    const odd = ['a', 'A', 'a.b', 'a%2Eb', 'a.*', '*', '>', 'a b', 'a\r\nPUB x 0', '.', '..', 'a/b', 'u@h?#', 'list'];
    const accents = ['é', 'e\u0301', '😀', '\ufeff', '.'.repeat(255)];
    const random = fc.sample(fc.string({ unit: 'binary', minLength: 1 }), { seed: 5, numRuns: 40 });
    const names = [...new Set([...odd, ...accents, ...random])];
    const served = await Promise.all(names.map((name, value) => serveLab(broker.url, name, { value })));
    const replicas = await Promise.all(served.map(({ url }) => acquireForTest(url)));
    expect(replicas.map(({ value }) => value)).toEqual([...names.keys()]);

    const [subjects, ...otherConnections] = await broker.subscriptions();
    expect(otherConnections).toEqual([]);
    expect(subjects.filter((one) => /^qmeta\.v1\.device\.[\w%-]+\.open$/.test(one))).toHaveLength(names.length);
    expect(subjects).toContain('qmeta.v1.device.a%2E%2A.open');
    await until(async () =>
      expect((await listDevices(broker.url)).map(({ name }) => name).sort()).toEqual(names.sort()),
    );
  });

  test('the list has each name once, in order, with its servers', async () => {
    expect(await listDevices(broker.url, { waitMs: 2 ** 30 })).toEqual([]);
    for (const name of ['rig 10', 'rig 9', 'rig 10']) await serveLab(broker.url, name);
    const connection = await connectTo(broker);
    await until(async () =>
      expect(await listDevices(connection, { waitMs: 100 })).toEqual([
        { name: 'rig 9', url: `${broker.url}/rig%209`, servers: 1 },
        { name: 'rig 10', url: `${broker.url}/rig%2010`, servers: 2 },
      ]),
    );
  });

  test('a device that nobody offers fails at once, or is waited for', async () => {
    const url = `${broker.url}/late/lab`;
    await expect(acquire(url, { limits: { handshakeMs: Infinity } })).rejects.toThrow(
      failure('CONNECTION_FAILED', `at ${broker.url}/late. No server offers the device "late"`),
    );
    const waiting = acquireForTest(new URL(url), { wait: true });
    await serveLab(new URL(broker.url), 'late', { value: 3 });
    expect((await waiting).value).toBe(3);
  });

  test('any seed will do', async () => {
    const down = await stoppedBroker();
    const { url } = await serveLab(`${down.url},${broker.url}/`, 'seeded', { value: 6 });
    expect(url).toBe(`${down.url},127.0.0.1:${broker.port}/seeded/lab`);
    expect((await acquireForTest(url)).value).toBe(6);
    expect((await acquireForTest(`${down.url}/seeded/lab`, { nats: { servers: [broker.url] } })).value).toBe(6);
  });

  test('authorize is told the device', async () => {
    const serverOptions = { authorize: ({ device, address }) => device === 'front' && address === undefined };
    const { server, url } = await serveLab(broker.url, 'front', { serverOptions });
    const back = await serveNats(server, broker.url, 'back');
    await acquireForTest(url);
    await expect(acquire(`${back.url}/lab`)).rejects.toThrow(failure('UNAUTHORIZED'));
  });

  test("another machine's broker that admits anyone needs a token", async () => {
    // Only the name is another machine's.
    const afar = (connection) => Object.create(connection, { getServer: { value: () => '192.0.2.1:4222' } });
    const open = afar(await connectTo(broker));
    await expect(serveLab(open, 'x', { wait: true })).rejects.toThrow(
      failure('LISTEN_FAILED', 'Give the server a `token`'),
    );
    expect(await listDevices(broker.url)).toEqual([]);
    await serveLab(open, 'x', { requireToken: false });
    await serveLab(open, 'x', { serverOptions: { token: 'secret' } });
    await serveLab(afar(await connectTo(await startBroker('authorization { token: t }'), { token: 't' })), 'x');
  });

  test('bad arguments are refused with the cause', async () => {
    const { server } = createTestServer();
    const refused = (words) => failure('INVALID_ARGUMENT', words);
    for (const device of ['', 'é'.repeat(128), '\ud800', undefined])
      await expect(serveNats(server, broker.url, device)).rejects.toThrow(refused("A device's name must be"));
    await expect(acquire(`${broker.url}/${'x'.repeat(256)}/lab`)).rejects.toThrow(refused('1 to 255 bytes'));
    for (const where of [`${broker.url}/device`, `tcp://127.0.0.1:${broker.port}`, 'nats://', {}, undefined])
      await expect(serveNats(server, where, 'x')).rejects.toThrow(refused('nats://host:port, or a NatsConnection'));
    await expect(serveNats({}, broker.url, 'x')).rejects.toThrow(refused('takes a QSimulatorServer'));
    await expect(serveNats(server, broker.url, 'x', { wiat: true })).rejects.toThrow(refused("'wiat'"));
    await expect(listDevices(await connectTo(broker), { nats: {} })).rejects.toThrow(refused('open already'));
    expect(() => natsTransport(broker.url, 'x')).toThrow(refused('takes a NatsConnection'));
    await expect(acquire(`${broker.url}/lab`)).rejects.toThrow(refused('names no object'));
    await expect(new QSimulatorConnection('lab', '1').connectTo(broker.url)).rejects.toThrow(
      refused('names no device'),
    );
    for (const rest of ['/a/b?c', '/a/b#c', '/%zz/b', ',/a/b', '0000/a/b'])
      await expect(acquire(broker.url + rest)).rejects.toThrow(refused('nats://host:port/device/name'));
  });
});

describeNats("a NATS broker's own checks", () => {
  const key = nkeys.createUser();
  const broker = useBroker(`authorization { users: [
    { user: admin, password: "hunter:2@/" }
    { nkey: ${key.getPublicKey()} }
    { user: rig, password: p, permissions: {
      subscribe: ["qmeta.v1.device.rig.open", "qmeta.v1.device.rig.up.*", "qmeta.v1.list"]
      publish: ["qmeta.v1.device.rig.down.*", "qmeta.v1.list.*"] } }
    { user: tester, password: p, permissions: {
      subscribe: ["qmeta.v1.device.*.down.*", "qmeta.v1.list.*"]
      publish: ["qmeta.v1.device.rig.open", "qmeta.v1.device.rig.up.*", "qmeta.v1.list"] } }
    { user: shy, password: p, permissions: { subscribe: "qmeta.>", publish: "qmeta.v1.device.>" } }
    { user: mute, password: p, permissions: { subscribe: "qmeta.v1.device.>", publish: "other" } }
  ] }`);
  const admin = 'admin:hunter%3A2%40%2F';

  test('credentials come from the URL or the options, and each user has a connection of its own', async () => {
    const { url } = await serveLab(withUser(broker.url, admin), 'rig');
    expect(url).toBe(`${broker.url}/rig/lab`);
    const nats = { authenticator: nkeyAuthenticator(key.getSeed()) };
    await Promise.all([acquireForTest(url, { nats }), acquireForTest(url, { nats: { ...nats } })]);
    await acquireForTest(url, { nats: { user: 'admin', pass: 'hunter:2@/' } });
    expect(await broker.subscriptions()).toHaveLength(2);
    await expect(acquire(url, { wait: true })).rejects.toThrow(failure('UNAUTHORIZED', 'Authorization Violation'));

    const byToken = withUser((await startBroker('authorization { token: hunter }')).url, 'hunter');
    await serveLab(byToken, 'rig');
    await release(await acquire(`${byToken}/rig/lab`));
  });

  test('no error holds a password', async () => {
    const down = await stoppedBroker();
    const urls = [
      'hunter',
      'u:hunter',
      'u:hunter#2',
      'u:hunter?2',
      'u:1/hunter',
      'u:hunter%',
      'u:hunter\n2',
      admin,
    ].flatMap((user) => [withUser(broker.url, user), withUser(down.url, user)]);
    for (const url of [...urls, 'u:hunter@127.0.0.1']) {
      const errors = await Promise.all(
        [
          acquire(`${url}/none/lab`),
          acquire(`${url}/none`),
          acquire(url),
          serveNats(new QSimulatorServer(), `${url}/none`, 'x'),
          serveNats(url, url, 'x'),
          acquire(`${broker.url}/none/lab`, url.startsWith('nats:') ? { nats: url } : {}),
          ...(url === withUser(broker.url, admin) ? [] : [listDevices(url), serveLab(url, 'x')]),
        ].map(rejection),
      );
      for (const error of errors) expect(error.name).toBe('QMetaError');
      expect(inspect(errors, { depth: 9 })).not.toContain('hunter');
    }
  });

  test('the documented permissions suffice, and what they forbid fails with the subject', async () => {
    const [rig, tester] = ['rig:p', 'tester:p'].map((user) => withUser(broker.url, user));
    await serveLab(rig, 'rig');
    await serveLab(withUser(broker.url, admin), 'other');
    expect(await (await acquireForTest(`${tester}/rig/lab`)).echo(1)).toBe(1);
    await until(async () => expect(await listDevices(tester, { waitMs: 100 })).toHaveLength(2));

    await expect(acquire(`${tester}/other/lab`)).rejects.toThrow(failure('UNAUTHORIZED', 'qmeta.v1.device.other.open'));
    await expect(acquire(`${rig}/rig/lab`)).rejects.toThrow(failure('UNAUTHORIZED', 'qmeta.v1.device.rig.down.'));
    await expect(serveLab(rig, 'other')).rejects.toThrow(failure('LISTEN_FAILED', 'qmeta.v1.device.other.open'));
    await expect(listDevices(rig)).rejects.toThrow(failure('UNAUTHORIZED', 'qmeta.v1.list'));
  });

  test('a server that may not answer a listing says so, once', async () => {
    const warnings = captureWarnings();
    await serveLab(withUser(broker.url, 'shy:p'), 'shy');
    for (let i = 0; i < 2; i++) await listDevices(withUser(broker.url, admin), { waitMs: 100 });
    await until(() => expect(warnings).toEqual([expect.stringMatching(/"shy" will not be listed.*qmeta.v1.list\./)]));
  });

  test('a server that may not answer says so, once', async () => {
    const warnings = captureWarnings();
    await serveLab(withUser(broker.url, 'mute:p'), 'mute');
    const attempt = () => acquire(`${withUser(broker.url, admin)}/mute/lab`, { limits: { handshakeMs: 200 } });
    for (const error of await Promise.all([attempt(), attempt()].map(rejection))) expect(error.code).toBe('TIMEOUT');
    await until(() =>
      expect(warnings).toEqual([
        expect.stringContaining('"mute" will not be listed'),
        expect.stringMatching(/cannot reach "mute".*Publish to "qmeta.v1.device.mute.down/),
      ]),
    );
  });

  test('TLS is verified, and is not given up for a broker without it', async () => {
    const { key, cert } = certificate();
    writeFileSync(join(folder, 'key.pem'), key);
    writeFileSync(join(folder, 'cert.pem'), cert);
    const secure = await startBroker(`tls { key_file: "${folder}/key.pem", cert_file: "${folder}/cert.pem" }`);
    const tls = { ca: cert };
    const { url } = await serveLab(secure.url, 'rig', { nats: { tls } });
    expect(await (await acquireForTest(url, { tls })).echo(1)).toBe(1);
    await expect(acquire(url)).rejects.toThrow(failure('CONNECTION_FAILED', 'self-signed'));
    await expect(acquire(`${broker.url}/rig/lab`, { tls })).rejects.toThrow(failure('CONNECTION_FAILED', "'tls'"));
  });
});

// Brokers and servers that come and go.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { listDevices, serveNats } from 'qmeta/nats';
import { acquire, reasonOf, release, stateOf } from 'qmeta/rpc';
import { expect, onTestFinished, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import { outcomeOf, start } from '../helpers/processes.js';
import { acquireForTest, captureWarnings, createTestServer, reaches, until } from '../rpc/helpers.js';
import { connectTo, describeNats, serveLab, startBroker, stoppedBroker, useBroker } from './brokers.js';

const QUICKLY = { reconnect: { minDelay: 20, maxDelay: 200 }, heartbeat: Infinity };

const times = (count, make) => Promise.all(Array.from({ length: count }, make));

async function startDevice(broker, label) {
  const device = start(root, process.execPath, 'test/nats/device.js', broker.url, 'rig', label);
  await until(() => expect(device.lines).toHaveLength(1));
  return device;
}

async function startCluster() {
  const nodes = [];
  for (const routes = []; nodes.length < 3; routes.push(`"nats://127.0.0.1:${await nodes.at(-1).routePort()}"`))
    nodes.push(await startBroker(`cluster { name: lab, listen: "127.0.0.1:-1", routes: [${routes}] }`));
  for (const node of nodes)
    await until(async () => expect((await node.report('routez')).num_routes).toBeGreaterThan(1));
  return nodes;
}

describeNats('failures around NATS', () => {
  const broker = useBroker();

  test('in a cluster of three, every replica converges after a broker and then a server are killed', async () => {
    const nodes = await startCluster();
    const [a, b] = await Promise.all([startDevice(nodes[0], 'a'), startDevice(nodes[1], 'b')]);
    const whenBothAnswer = (node) =>
      until(async () => expect(await listDevices(node.url, { waitMs: 50 })).toMatchObject([{ servers: 2 }]));
    for (const node of nodes) await whenBothAnswer(node);
    // Each knows of just one node, so a third of them must learn of the others from it.
    const replicas = await times(60, (_, i) => acquireForTest(`${nodes[i % 3].url}/rig/counter`, QUICKLY));
    const labels = () => [...new Set(replicas.map(({ label }) => label))].sort();
    const whenAllFollow = async () => {
      const counts = replicas.map(({ count }) => count);
      await until(() => expect(replicas.filter((one, i) => reasonOf(one) || one.count === counts[i])).toEqual([]));
    };
    expect(labels()).toEqual(['a', 'b']);

    const hit = replicas.filter((one, i) => i % 3 === 0 || one.label === 'a').map((one) => reaches(one, 'stale'));
    await nodes[0].kill();
    await Promise.all(hit);
    await whenAllFollow();
    await whenBothAnswer(nodes[2]);
    expect(labels()).toContain('b');

    b.child.kill('SIGKILL');
    await until(() => expect(labels()).toEqual(['a']));
    await whenAllFollow();
    a.child.kill('SIGUSR2');
    await until(() =>
      expect(replicas.map((one) => [one.count, reasonOf(one)])).toEqual(
        Array(60).fill([Number(a.lines[1]), undefined]),
      ),
    );
  });

  test('a quiet replica finds that its server was killed, and takes the state of another', async () => {
    const first = await startDevice(broker, 'first');
    const replica = await acquireForTest(`${broker.url}/rig/counter`, QUICKLY);
    first.child.kill('SIGUSR2');
    const second = await startDevice(broker, 'second');
    const states = collect(stateOf(replica));
    first.child.kill('SIGKILL');
    await until(() => expect([states, replica.label]).toEqual([['valid', 'stale', 'valid'], 'second']));
    second.child.kill('SIGTERM');
    expect([await second.exited, second.errors]).toEqual([0, []]);
  });

  test('a server that drains takes no new connection, and finishes its calls', async () => {
    const old = await serveLab(broker.url, 'rolling', { value: 1 });
    const replica = await acquireForTest(old.url, QUICKLY);
    await serveLab(broker.url, 'rolling', { value: 2 });
    const items = [];
    replica.watch().subscribe({ next: (item) => items.push(item), error: () => {} });
    const call = replica.hang().catch((error) => error.code);
    await until(() => expect(old.lab.log).toContain('started'));

    const closing = old.server.close({ drainMs: 60_000 });
    const late = await times(30, () => acquireForTest(old.url));
    expect(late.map(({ value }) => value)).toEqual(Array(30).fill(2));
    old.lab.events.next('still served');
    await until(() => expect(items).toEqual(['still served']));
    await Promise.all([old.server.close(), closing]);
    expect(await call).toBe('CONNECTION_CLOSED');
    await until(() => expect(replica.value).toBe(2));
  });

  test('a broker that is down at the start fails, or is waited for until close', async () => {
    captureWarnings(); // the broker ends before its server does
    const { url, start } = await stoppedBroker();
    await expect(serveLab(url, 'rig')).rejects.toThrow(
      failure('LISTEN_FAILED', `${url}/rig. The NATS broker cannot be`),
    );
    await expect(serveLab(url, 'rig', { wait: 50 })).rejects.toThrow(failure('LISTEN_FAILED', 'within 50 ms'));
    await expect(acquire(`${url}/rig/lab`)).rejects.toThrow(failure('CONNECTION_FAILED', 'connection refused'));
    const { server } = createTestServer();
    const abandoned = expect(serveNats(server, url, 'gone', { wait: true })).rejects.toThrow('The server was closed');
    await server.close();
    await abandoned;

    const waiting = [acquireForTest(`${url}/rig/lab`, { wait: true }), serveLab(url, 'rig', { wait: true, value: 8 })];
    await start();
    expect((await Promise.all(waiting))[0].value).toBe(8);
  });

  test('servers and replicas outlive a restart of the broker', async () => {
    const warnings = captureWarnings();
    const own = await startBroker();
    const [{ lab, url, server }] = [await serveLab(own.url, 'rig'), await serveLab(own.url, 'spare')];
    const replica = await acquireForTest(url, QUICKLY);
    await own.kill();
    await reaches(replica, 'stale');
    await until(() => expect(server.statistics().connections).toBe(0));
    lab.value = 5;
    await startBroker('', own.port);
    await reaches(replica, 'valid');
    expect([replica.value, warnings]).toEqual([5, [expect.stringContaining('is out of reach')]]);
    await server.close();
  });

  test('a replica closes if the broker comes back without its user', async () => {
    captureWarnings();
    const own = await startBroker();
    const replica = await acquireForTest((await serveLab(own.url, 'rig')).url, QUICKLY);
    await own.kill();
    await startBroker('authorization { token: new }', own.port);
    await reaches(replica, 'closed');
    expect(reasonOf(replica)).toEqual(failure('UNAUTHORIZED', 'Authorization Violation'));
  });

  test("the shared connection closes with its last user, and the user's own stays open", async () => {
    const own = await startBroker();
    const connection = await connectTo(own);
    const servers = [
      await serveLab(own.url, 'one'),
      await serveLab(own.url, 'two'),
      await serveLab(connection, 'three'),
    ];
    const [released, dropped] = [await acquire(servers[0].url), await acquire(servers[1].url, { reconnect: false })];
    await expect(acquire(`${own.url}/none/lab`)).rejects.toThrow(failure('CONNECTION_FAILED'));
    expect((await own.report('varz')).total_connections).toBe(2);
    await release(released);
    await Promise.all(servers.map(({ server }) => server.close()));
    await reaches(dropped, 'closed');
    await until(async () => expect((await own.report('connz')).num_connections).toBe(1));
    expect([await own.subscriptions(), connection.isClosed()]).toEqual([[], false]);
  });

  test('a server that may not reconnect says that it is off offer', async () => {
    const warnings = captureWarnings();
    const own = await startBroker();
    await serveLab(own.url, 'rig', { nats: { reconnect: false } });
    await own.kill();
    await until(() => expect(warnings.at(-1)).toContain('no longer on offer'));
  });

  test('a broker that never answers keeps no process alive, and other sockets stay open', async () => {
    const mute = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
    onTestFinished(() => void mute.close());
    await once(mute, 'listening');
    const { port } = mute.address();
    const code = `
      import { connect } from 'node:net';
      import { acquire } from 'qmeta/rpc';
      const attempt = (options) => acquire('nats://127.0.0.1:${port}/rig/lab', options).catch(({ code }) => code);
      await import('@nats-io/transport-node');
      let other;
      setTimeout(() => (other = connect(${port}, '127.0.0.1')), 50);
      const aborted = attempt({ nats: { timeout: 600_000 }, signal: AbortSignal.timeout(300) });
      console.log(await attempt({ nats: { timeout: 300 } }), await aborted, other.destroyed);
      other.destroy();`;
    expect(await outcomeOf(root, process.execPath, '--input-type=module', '-e', code)).toEqual({
      code: 0,
      stdout: 'CONNECTION_FAILED ABORTED false\n',
      stderr: '',
    });
  });

  test('a max_payload with no room for data is named', async () => {
    const { url } = await startBroker('max_payload: 13');
    await expect(acquire(`${url}/rig/lab`)).rejects.toThrow(failure('CONNECTION_FAILED', 'max_payload'));
  });

  test('a process exits once all is closed, also with its broker gone', async () => {
    const own = await startBroker();
    const code = `
      import { serveNats, listDevices } from 'qmeta/nats';
      import { QSimulatorConnection, QSimulatorServer, acquire, release, stateOf } from 'qmeta/rpc';
      const server = new QSimulatorServer();
      const { url } = await serveNats(server, '${own.url}', 'rig');
      await (await new QSimulatorConnection('qmeta.directory', '1').connectTo(url)).close();
      await listDevices('${own.url}', { waitMs: 1 });
      const replica = await acquire(url + '/qmeta.directory');
      stateOf(replica).subscribe((state) => {
        console.log(state);
        if (state === 'stale') void release(replica).then(() => server.close());
      });`;
    const { lines, exited } = start(root, process.execPath, '--input-type=module', '-e', code);
    await until(() => expect(lines).toEqual(['valid']));
    await own.kill();
    expect([await exited, lines]).toEqual([0, ['valid', 'stale', 'closed']]);

    const locked = await startBroker('authorization { token: t }');
    const refused = `require('qmeta/rpc').acquire('${locked.url}/rig/lab').catch(({ code }) => console.log(code))`;
    expect(await outcomeOf(root, process.execPath, '--input-type=commonjs', '-e', refused)).toEqual({
      code: 0,
      stdout: 'UNAUTHORIZED\n',
      stderr: '',
    });
  });
});

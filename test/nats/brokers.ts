import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { connect } from '@nats-io/transport-node';
import { serveNats } from 'qmeta/nats';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { describeWith, NATS } from '../helpers/system.js';
import { createTestServer } from '../rpc/helpers.js';
import { Lab } from '../rpc/lab.js';

export const describeNats = (name: string, suite: () => void) => describeWith(name, NATS, suite);

/** A nats-server on loopback, with a free port unless it is given one. `config` is in its own syntax. */
async function launch(config: string, wantedPort = -1) {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta-nats-'));
  const file = join(folder, 'nats.conf');
  writeFileSync(file, `host: 127.0.0.1\nport: ${wantedPort}\nhttp: "127.0.0.1:-1"\n${config}`);
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn('nats-server', ['-c', file], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'close').then(() => rmSync(folder, { recursive: true }));
  let log = '';
  const lines = createInterface(child.stderr).on('line', (line) => (log += `${line}\n`));
  const portAfter = async (words: string) => {
    for (;;) {
      const found = new RegExp(`${words} on 127.0.0.1:(\\d+)`).exec(log);
      if (found !== null) return Number(found[1]);
      await Promise.race([once(lines, 'line'), exited.then(() => Promise.reject(new Error(log)))]);
    }
  };
  const [port, monitor] = [await portAfter('client connections'), await portAfter('http monitor')];
  const report = async (page: string) => (await fetch(`http://127.0.0.1:${monitor}/${page}`)).json();
  return {
    port,
    url: `nats://127.0.0.1:${port}`,
    routePort: () => portAfter('route connections'),
    report,
    /** qmeta's subscriptions, for each client that has any. */
    subscriptions: async () =>
      (await report('connz?subs=1')).connections
        .map(({ subscriptions_list: subjects = [] }) => subjects.filter((subject) => subject.startsWith('qmeta.')))
        .filter((subjects) => subjects.length > 0),
    kill: () => (child.kill('SIGKILL'), exited),
  };
}

/** A broker that lives until the test ends. */
export async function startBroker(config = '', port?: number) {
  const broker = await launch(config, port);
  onTestFinished(broker.kill);
  return broker;
}

/** A broker for the tests of one suite. */
export function useBroker(config = '') {
  const broker = {} as Awaited<ReturnType<typeof launch>>;
  beforeAll(async () => void Object.assign(broker, await launch(config)));
  afterAll(() => broker.kill());
  return broker;
}

/** The address of a broker that is down, and what starts it. */
export async function stoppedBroker() {
  const { url, port, kill } = await startBroker();
  await kill();
  return { url, start: () => startBroker('', port) };
}

/** A connection of the official client that lives until the test ends. */
export async function connectTo({ url }, options?) {
  const connection = await connect({ servers: url, ...options });
  onTestFinished(() => connection.close());
  return connection;
}

/** A server with the object `lab`. */
export async function serveLab(broker, device: string, { value = 0, serverOptions = {}, ...options } = {}) {
  const { server } = createTestServer(serverOptions);
  const lab = Object.assign(new Lab(), { value });
  server.publish('lab', lab);
  return { server, lab, url: `${(await serveNats(server, broker, device, options)).url}/lab` };
}

/** The same connection, where each message passes through `intercept(publish, payload, subject)`. */
export function tampered(connection, intercept) {
  const publish = (subject, payload, options) =>
    intercept(() => connection.publish(subject, payload, options), payload, subject);
  return Object.create(connection, { publish: { value: publish } });
}

/** A packet as docs/nats.md gives it. */
export function packet(kind: number, sent = 0, bytes = '') {
  const header = Buffer.alloc(13);
  header[0] = kind;
  header.writeUIntLE(sent, 1, 6);
  return Buffer.concat([header, Buffer.from(bytes)]);
}

export const [DATA, MARK, END, RESET] = [1, 2, 3, 4];

// Whole programs, each in a process of its own.
import { expect, test } from 'vitest';
import { root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';

const PRELUDE = `import { defineQObject, observe, t } from 'qmeta';
  import { QSimulatorServer, acquire, memoryTransport, portTransport, reasonOf, release, stateOf } from 'qmeta/rpc';
  import { Worker, isMainThread, parentPort } from 'node:worker_threads';
  import { interval, lastValueFrom } from 'rxjs';
  const Clock = defineQObject(class { n = 1; ticks() { return interval(5) } never() { return new Promise(() => {}) } add() { return ++this.n } },
    { properties: { n: t.int }, slots: { ticks: [], never: [], add: [] } });
  const server = new QSimulatorServer();
  server.publish('clock', new Clock());
  // Does not keep the process alive, but fails it if something else does.
  if (isMainThread) process.nextTick(() => setTimeout(() => { console.log(process.getActiveResourcesInfo()); process.exit(1); }, 8000).unref());
`;

const runProgram = (code) => run(root, process.execPath, '--input-type=module', '-e', PRELUDE + code);

test.each([
  ['TCP', "(await server.startServer(0)).url + '/clock'"],
  ['a WebSocket', "(await server.startServer(0)).webSocketUrl + '/clock'"],
  ['memory', "'clock', { transport: () => memoryTransport(server) }"],
  [
    'a port',
    "'clock', { transport: (({ port1, port2 }) => (server.servePort(port1), () => portTransport(port2)))(new MessageChannel()) }",
  ],
])('over %s, a process exits by itself after close and release, in either order', async (_, target) => {
  const code = `for (const isServerFirst of [true, false]) {
      const clock = await acquire(${target});
      clock.ticks().subscribe({ error() {} });
      clock.never().catch(() => {});
      console.log(await clock.add());
      if (isServerFirst) await server.close();
      await release(clock);
      await server.close();
    }`;
  expect(await runProgram(code)).toBe('2\n3\n');
});

test('a short soak passes', async () => {
  expect(await run(root, 'npm', 'run', '--silent', 'soak', '--', '--clients=40', '--drops=80', '--kills=1')).toMatch(
    /^passed/m,
  );
});

test('a worker thread serves its parent, however late it starts, and its end is noticed', async () => {
  const inWorker = `${PRELUDE} await new Promise((resolve) => setTimeout(resolve, 100)); server.servePort(parentPort);`;
  const code = `const worker = new Worker(${JSON.stringify(inWorker)}, { eval: true });
    const [a, b] = await Promise.all([1, 2].map(() => acquire('clock', { transport: portTransport(worker) })));
    console.log(await a.add(), await b.add(), b.n);
    await release(a);
    await worker.terminate();
    console.log(await lastValueFrom(stateOf(b)), reasonOf(b).code);`;
  expect(await runProgram(code)).toBe('2 3 3\nclosed CONNECTION_CLOSED\n');
});

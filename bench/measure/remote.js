// Workloads with another process or thread, which runs other-end.js.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { checkReading, readingOf, timeEach } from './timing.js';

const OTHER_END = new URL('other-end.js', import.meta.url);

/** Two busy processes leave the compiler little of two cores, so code takes longer to get hot. */
const PATIENCE = 3;

async function startServer(kind, name) {
  const child = fork(OTHER_END, [kind, name]);
  const [port] = await once(child, 'message');
  return { child, port };
}

async function callsPerSecond(device, { inFlight, isEcho, scale }) {
  const turns = inFlight === 1 ? 500 : 20;
  const reading = readingOf(7, scale);
  const caller = async () => {
    for (let i = 0; i < turns; i++) {
      if (isEcho) checkReading(await device.echo(reading), reading);
      else assert.equal(await device.add(i, 1), i + 1);
    }
  };
  const batch = () => Promise.all(Array.from({ length: inFlight }, caller));
  return 1e9 / (await timeEach(inFlight * turns, batch, PATIENCE));
}

export async function calls({ connect }, options, name) {
  return callsPerSecond(await connect((await startServer('calls', name)).port), options);
}

export async function worker({ connect }, options, name) {
  return callsPerSecond(await connect(new Worker(OTHER_END, { argv: ['worker', name] })), options);
}

/** Values that arrive in a second. One that was merged into a later one does not count. */
export async function fanOut({ connect }, { clients, changes }, name) {
  const { child, port } = await startServer('fan-out', name);
  let [delivered, behind, finish] = [0, clients];
  const finished = new Promise((resolve) => (finish = resolve));
  for (let i = 0; i < clients; i++) {
    let last = 0;
    await connect(port, (value) => {
      assert.ok(value > last);
      last = value;
      delivered++;
      if (value === changes && --behind === 0) finish();
    });
  }
  const start = performance.now();
  child.send(changes);
  await finished;
  return (delivered * 1000) / (performance.now() - start);
}

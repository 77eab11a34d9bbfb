// Many clients on loopback, through random drops, server kills and a stalled reader. See docs/limits.md.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { observe } from 'qmeta';
import { CallError, acquire, reasonOf, release, stateOf } from 'qmeta/rpc';
import { lastValueFrom, take } from 'rxjs';
import { socketTransport } from '../../src/transport/node/socket.js';
import { liveMemory } from './measure.js';

const defaults = { clients: 1000, drops: 1000, kills: 3, seed: 1 };
const options = Object.fromEntries(
  Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: String(value) }]),
);
const { clients, drops, kills, seed } = Object.fromEntries(
  Object.entries(parseArgs({ options }).values).map(([name, text]) => [name, Number(text)]),
);

/** The server is killed in the first rounds only, so that the last can show whether one process grows. */
const ROUNDS = kills + 7;
const BASELINE_ROUND = kills + 1;
const MAX_GROWTH = 1.1;

setTimeout(() => assert.fail('The soak, or something that it left behind, has run for ten minutes.'), 600_000).unref();

let state = seed;
const random = () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;

let child;
const ask = async (...command) => (child.send(command), (await once(child, 'message'))[0][0]);

function startServer(port) {
  child = fork(new URL('server.ts', import.meta.url));
  return ask('start', port);
}

async function until(what, isDone) {
  const start = performance.now();
  while (!(await isDone())) {
    assert(performance.now() - start < 60_000, `Not within a minute: ${what}.`);
    await sleep(20);
  }
  return performance.now() - start;
}

const port = await startServer(0);
const totals = { recoveries: 0, tornSteps: 0, succeeded: 0, 'not-sent': 0, unknown: 0, failed: 0 };

const devices = await Promise.all(
  Array.from({ length: clients }, async (_, id) => {
    const device = await acquire(`${id % 2 === 0 ? 'tcp' : 'ws'}://127.0.0.1:${port}/device`, {
      limits: { handshakeMs: 60_000 },
    });
    stateOf(device).subscribe((now) => (totals.recoveries += Number(now === 'stale')));
    observe(device, 'tick').subscribe(
      (tick) => (totals.tornSteps += Number(device.twice !== tick * 2 || device.part.serial !== tick)),
    );
    return device;
  }),
);

let sequence = 0;
const activities = [
  (device, id) => device.count(id, ++sequence),
  async (device) => release(await device.spare()),
  (device) => lastValueFrom(device.pulses().pipe(take(2))),
  async (device, id) => (device.setting = id),
];

async function useAtRandom() {
  const id = Math.floor(random() * clients);
  try {
    await activities[Math.floor(random() * activities.length)](devices[id], id);
    totals.succeeded++;
  } catch (error) {
    if (!(error instanceof CallError)) throw error;
    totals[error.outcome]++;
  }
}

async function hasConverged() {
  const { values, calls, streams, references, connections, repeats } = await ask('report');
  assert.equal(repeats, 0, 'A call ran twice.');
  const isCurrent = (one) =>
    !reasonOf(one) && isDeepStrictEqual([one.tick, one.twice, one.setting, one.part.serial], values);
  return (
    devices.every(isCurrent) &&
    isDeepStrictEqual([calls, streams, references, connections], [0, 0, 2 * clients, clients])
  );
}

async function runRound(round) {
  const uses = [];
  const due = Math.floor((drops * (round + 1)) / ROUNDS) - Math.floor((drops * round) / ROUNDS);
  for (let dropped = 0; dropped < due;) {
    for (let i = 0; i < 10; i++) uses.push(useAtRandom());
    if (dropped % 4 === 0) await ask('tick');
    if (await ask('drop', random())) dropped++;
    else await sleep(100); // every client is away
  }
  if (round < kills) {
    child.kill('SIGKILL');
    await once(child, 'exit');
    await startServer(port);
    await ask('tick');
  }
  await Promise.all(uses);
  return until('every replica converges', hasConverged);
}

/** The server has to drop a reader that stalls, without queueing all that it has missed. */
async function stallAReader() {
  let socket;
  const transport = () => socketTransport((socket = connect(port, '127.0.0.1')));
  const camera = await acquire('camera', { transport });
  socket.pause();
  // The other clients' last bytes stay unconfirmed.
  const { queuedBytes: others } = await ask('report');
  let peak = 0;
  for (let i = 0; i < 200; i++) {
    await ask('capture');
    peak = Math.max(peak, ((await ask('report')).queuedBytes - others) / 2 ** 20);
  }
  assert(peak < 66, `${peak} MiB were queued.`);
  socket.resume();
  await until('the stalled reader converges', async () => camera.frames === (await ask('report')).frames);
  await release(camera);
  console.log(`stalled reader: 200 MiB of signals, at most ${peak.toFixed(0)} MiB queued`);
}

const memory = [];
for (let round = 0; round < ROUNDS; round++) {
  if (round === ROUNDS - 3) await stallAReader();
  const seconds = ((await runRound(round)) / 1000).toFixed(1);
  memory.push({ clients: await liveMemory(), server: await ask('memory') });
  const sizes = Object.entries(memory[round]).map(([side, size]) => `${side} ${size.toFixed(1)} MiB`);
  console.log(
    `round ${round + 1}${round < kills ? ' (server killed)' : ''}: converged in ${seconds} s; ${sizes.join(', ')}`,
  );
}

console.log(totals);
assert.deepEqual([totals.tornSteps, totals.failed], [0, 0]);
assert(totals.recoveries >= kills * clients, 'The faults did not reach the clients.');
for (const [side, size] of Object.entries(memory.at(-1)))
  assert(size < memory[BASELINE_ROUND][side] * MAX_GROWTH, `The memory of the ${side} grew.`);

await Promise.all(devices.map((device) => release(device)));
const empty = { connections: 0, calls: 0, streams: 0, references: 0, queuedBytes: 0 };
await until('every table is empty', async () => {
  const report = await ask('report');
  return isDeepStrictEqual(report, { ...report, ...empty });
});
const exited = once(child, 'exit');
await ask('close');
assert.deepEqual(await exited, [0, null], 'The server did not exit by itself.');
console.log(`passed: ${clients} clients, ${drops} drops, ${kills} kills`);

// What the client process does with one replica of each device. Every result is checked.
import assert from 'node:assert/strict';
import { connect } from 'qmeta';
import { checkReading, readingOf, timeEach } from '../measure/timing.js';

const LATENCY_SAMPLES = 4000;
const CHANGES = 50;
const LARGE_BYTES = 128 * 1024;

const perSecond = async (count, batch) => 1e9 / (await timeEach(count, batch));

export function callsPerSecond(replicas, inFlightEach) {
  const turns = 10;
  const callers = replicas.flatMap((replica) => Array(inFlightEach).fill(replica));
  const call = async (replica, n) => {
    for (let i = 0; i < turns; i++) assert.equal(await replica.add(n, i), n + i);
  };
  return perSecond(callers.length * turns, () => Promise.all(callers.map(call)));
}

/** The median and the 99th percentile, in microseconds, of one call at a time to each device in turn. */
export async function latencies(replicas) {
  const times = [];
  for (let i = 0; i < LATENCY_SAMPLES; i++) {
    const start = performance.now();
    const sum = await replicas[i % replicas.length].add(i, 1);
    times.push((performance.now() - start) * 1000);
    assert.equal(sum, i + 1);
  }
  times.sort((a, b) => a - b);
  return [0.5, 0.99].map((share) => times[Math.floor(share * times.length)]);
}

/** Each change leaves in a turn of its own, and none may be missed or merged. */
export async function changesPerSecond(replicas, hosts) {
  let [due, finish] = [0];
  const connections = replicas.map((replica) => {
    let last = replica.level;
    return connect(replica, 'levelChanged', (level) => {
      assert.equal(level, ++last);
      if (--due === 0) finish();
    });
  });
  const rate = await perSecond(replicas.length * CHANGES, () => {
    due = replicas.length * CHANGES;
    for (const host of hosts) host.send(CHANGES);
    return new Promise((resolve) => (finish = resolve));
  });
  for (const connection of connections) connection.unsubscribe();
  return rate;
}

/** Counted in both directions. A string takes two bytes for each character. */
export async function megabytesPerSecond(replicas) {
  const reading = { ...readingOf(7), name: 'x'.repeat(LARGE_BYTES / 2) };
  const echo = async (replica) => checkReading(await replica.echo(reading), reading);
  return perSecond((replicas.length * 2 * LARGE_BYTES) / 1e6, () => Promise.all(replicas.map(echo)));
}

// npm run bench:nats. It starts its own nats-server, on loopback.
import { execFileSync, fork, spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { cpus } from 'node:os';
import { createInterface } from 'node:readline';
import { acquire, release } from 'qmeta/rpc';
import { compileClasses } from '../ours/compile.js';
import { callsPerSecond, changesPerSecond, latencies, megabytesPerSecond } from './workloads.js';

const [PROCESSES, DEVICES, ROUNDS] = [4, 200, 3];
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

function endWithUs(child) {
  const stop = () => child.kill();
  process.prependOnceListener('exit', stop);
  return child.once('exit', (code) => {
    throw new Error(`${child.spawnargs.join(' ')} has exited with ${code}.`);
  });
}

async function startBroker() {
  const broker = endWithUs(spawn('nats-server', ['--addr', '127.0.0.1', '--port', '-1'], { env }));
  for await (const [line] of on(createInterface(broker.stderr), 'line')) {
    const address = /client connections on (\S+)/.exec(line)?.[1];
    if (address !== undefined) return `nats://${address}`;
  }
}

async function measure(urls, hosts) {
  const start = performance.now();
  const replicas = await Promise.all(urls.map((url) => acquire(`${url}/device`, { reconnect: false })));
  const figures = { [`Acquiring all ${DEVICES} (ms)`]: performance.now() - start };
  figures['Calls, 1 in flight for each device (/s)'] = await callsPerSecond(replicas, 1);
  figures['Calls, 16 in flight for each device (/s)'] = await callsPerSecond(replicas, 16);
  [figures['One call at a time, median (µs)'], figures['The same, 99th percentile (µs)']] = await latencies(replicas);
  figures['Property changes (/s)'] = await changesPerSecond(replicas, hosts);
  figures['Echo of 128 KiB (MB/s)'] = await megabytesPerSecond(replicas);
  await Promise.all(replicas.map(release));
  return figures;
}

const version = execFileSync('nats-server', ['--version'], { env, encoding: 'utf8' }).trim();
compileClasses();
const broker = await startBroker();
const hosts = Array.from({ length: PROCESSES }, (_, i) =>
  endWithUs(fork(new URL('host.js', import.meta.url), [broker, `host${i}`, String(DEVICES / PROCESSES)])),
);
const devices = (await Promise.all(hosts.map((host) => once(host, 'message')))).flatMap(([urls]) => urls);

// The two take turns, so that a slow spell of the machine falls on both.
const rounds = { TCP: [], NATS: [] };
for (let round = 0; round < ROUNDS; round++) {
  for (const [route, results] of Object.entries(rounds)) {
    const urls = devices.map((device) => device[route]);
    results.push(await measure(urls, hosts));
  }
}

console.log(`Node ${process.version}, ${version}, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
console.log('| Measure | Direct TCP | NATS | NATS ÷ TCP |\n| --- | --- | --- | --- |');
for (const title of Object.keys(rounds.TCP[0])) {
  const medians = Object.values(rounds).map((all) => all.map((one) => one[title]).sort((a, b) => a - b)[ROUNDS >> 1]);
  const shown = medians.map((figure) => figure.toLocaleString('en', { maximumSignificantDigits: 3 }));
  console.log(`| ${title} | ${shown.join(' | ')} | ${(medians[1] / medians[0]).toFixed(2)} |`);
}
process.exit();

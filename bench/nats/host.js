// One process of devices. Each is a server of its own, on a TCP port and on the broker.
import { setImmediate } from 'node:timers/promises';
import { serveNats } from 'qmeta/nats';
import { QSimulatorServer } from 'qmeta/rpc';
import { Device } from '../.built/legacy.js';

const [broker, prefix, count] = process.argv.slice(2);
const devices = Array.from({ length: Number(count) }, () => new Device());

async function serve(device, i) {
  const server = new QSimulatorServer();
  server.publish('device', device);
  return { TCP: (await server.startServer(0)).url, NATS: (await serveNats(server, broker, `${prefix}-${i}`)).url };
}

process.once('disconnect', () => process.exit());
process.on('message', async (changes) => {
  for (let i = 0; i < changes; i++) {
    for (const device of devices) device.level++;
    await setImmediate();
  }
});
process.send(await Promise.all(devices.map(serve)));

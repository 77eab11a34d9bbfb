// A server process for the built package: node device.js <broker> <device> <label>
import { defineQObject, t } from 'qmeta';
import { serveNats } from 'qmeta/nats';
import { QSimulatorServer } from 'qmeta/rpc';

const [broker, device, label] = process.argv.slice(2);
const Counter = defineQObject(class {}, { name: 'Counter', properties: { label: t.string, count: t.int } });
const counter = Object.assign(new Counter(), { label });
const server = new QSimulatorServer();
server.publish('counter', counter);
console.log((await serveNats(server, broker, device)).url);

const ticker = globalThis.setInterval(() => counter.count++, 5);
process.once('SIGUSR2', () => {
  globalThis.clearInterval(ticker);
  console.log(counter.count);
});
process.once('SIGTERM', () => {
  globalThis.clearInterval(ticker);
  void server.close();
});

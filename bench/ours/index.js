// qmeta's side of each workload, through the built package. A name may end in a style: "qmeta, fields".
import { connect, observe, QDataStream, t } from 'qmeta';
import { acquire, portTransport, QSimulatorConnection, QSimulatorServer } from 'qmeta/rpc';

function serverOf(device) {
  const server = new QSimulatorServer();
  server.publish('device', device);
  return server;
}

async function callerByName(port) {
  const worker = await new QSimulatorConnection('device', '1.0.0').connectToHost('127.0.0.1', port);
  return { add: (a, b) => worker.call('add', a, b), echo: (reading) => worker.call('echo', reading) };
}

function codecOf(type, isCopy) {
  return {
    encode(value) {
      const stream = new QDataStream().write(type, value);
      // The peers, too, give a Buffer from a pool.
      return isCopy ? stream.data() : stream.readRawData(Buffer.allocUnsafe(stream.bytesAvailable()));
    },
    decode: (bytes) => new QDataStream(bytes).read(type),
  };
}

export async function subjectFor(kind, name) {
  const style = /standard|fields/.exec(name)?.[0] ?? 'legacy';
  const { Device, Reading } = await import(`../.built/${style}.js`);
  const make = () => new Device();
  return {
    emit: { make, listen: (one, heard) => one.moved.connect(heard), emit: (one, a, b) => one.moved.emit(a, b) },
    listeners: {
      make,
      listen: (one, heard) => one.done.connect(heard),
      unlisten: (one, heard) => one.done.disconnect(heard),
      emit: (one) => one.done.emit(),
    },
    state: {
      make,
      makeWhole: make,
      watch: name.includes('observe')
        ? (one, heard) => observe(one, 'level').subscribe(heard)
        : (one, heard) => connect(one, 'levelChanged', heard),
      write: (one, value) => (one.level = value),
      read: (one) => one.level,
    },
    calls: {
      serve: async () => (await serverOf(make()).startServer(0)).port,
      connect: name.includes('by name') ? callerByName : (port) => acquire(`tcp://127.0.0.1:${port}/device`),
    },
    worker: {
      serve: (port) => serverOf(make()).servePort(port),
      connect: (worker) => acquire('device', { transport: portTransport(worker) }),
    },
    'fan-out': {
      async serve() {
        const device = make();
        return { port: (await serverOf(device).startServer(0)).port, set: (value) => (device.level = value) };
      },
      connect: async (port, heard) => connect(await acquire(`ws://127.0.0.1:${port}/device`), 'levelChanged', heard),
    },
    bundle: {
      folder: import.meta.dirname,
      imports: [
        "export { connect, observe, property, QObject, Signal, signal, slot, t } from 'qmeta';",
        "export { acquire, release } from 'qmeta/rpc';",
      ],
    },
    codec: { one: codecOf(Reading, name.includes('data()')), list: codecOf(t.list(Reading)) },
  }[kind];
}

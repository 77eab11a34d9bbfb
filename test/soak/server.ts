// The server of the soak test. Its parent steers it through IPC, which no dropped connection can disturb.
import { QObject, Signal, batch, property, signal, slot, t } from 'qmeta';
import { QSimulatorServer } from 'qmeta/rpc';
import { interval } from 'rxjs';
import { faulty } from '../rpc/faulty.js';
import { liveMemory } from './measure.js';

@QObject('Part')
class Part {
  @property(t.int) accessor serial = 0;
}

@QObject('Device')
class Device {
  readonly lastCalls = new Map<number, number>();
  repeats = 0;

  @property(t.int) accessor tick = 0;
  @property(t.int) accessor twice = 0;
  @property(t.int) accessor setting = 0;
  @property(Part) accessor part = new Part();

  @slot(t.int, t.int) async count(client, sequence) {
    if (sequence <= this.lastCalls.get(client)) this.repeats++;
    this.lastCalls.set(client, sequence);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  @slot({ returns: Part }) spare() {
    return new Part();
  }
  @slot({ returns: t.int }) pulses() {
    return interval(50);
  }
}

@QObject('Camera')
class Camera {
  @property(t.int) accessor frames = 0;
  @signal(t.bytes) readonly captured = new Signal<[Uint8Array]>();
}

const [device, camera] = [new Device(), new Camera()];
const server = new QSimulatorServer();
server.publish('device', device);
server.publish('camera', camera);

const links = new Set();
const accept = server.accept.bind(server);
server.accept = (transport, details) => {
  const link = faulty(transport);
  links.add(link);
  accept(
    { ...link, start: (receive, closed) => link.start(receive, (cause) => (links.delete(link), closed(cause))) },
    details,
  );
};

const commands = {
  start: async (port) => (await server.startServer(port)).port,
  tick() {
    batch(() => {
      device.twice = ++device.tick * 2;
      if (device.tick % 5 === 0) device.part = new Part();
      device.part.serial = device.tick;
    });
  },
  drop(share) {
    const link = [...links][Math.floor(share * links.size)];
    link?.cut();
    return links.delete(link);
  },
  capture() {
    camera.frames++;
    camera.captured.emit(new Uint8Array(2 ** 20));
  },
  report: () => ({
    values: [device.tick, device.twice, device.setting, device.part.serial],
    frames: camera.frames,
    repeats: device.repeats,
    ...server.statistics(),
  }),
  memory: liveMemory,
  close: () => server.close().then(() => void setImmediate(() => process.disconnect())),
};

process.on('message', async ([command, argument]) => process.send([await commands[command](argument)]));
// Never outlives a parent that has failed.
process.on('disconnect', () => setTimeout(() => process.exit(1), 5000).unref());

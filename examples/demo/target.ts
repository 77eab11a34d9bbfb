// Stands in for the program under test: it follows the emulator's devices, and prints what it is told.
import { QObject, slot, t } from 'qmeta';
import { QSimulatorConnection } from 'qmeta/rpc';

@QObject('Target')
class Target {
  @slot(t.int) showLevel(level: number): void {
    console.log(`target: the battery is at ${level}%`);
  }
  @slot(t.int) showFlow(flow: number): void {
    console.log(`target: ${flow} mA flow`);
  }
  @slot(t.double) showTarget(degrees: number): void {
    console.log(`target: heating to ${degrees} °C`);
  }
}

const connection = new QSimulatorConnection('emulator.property', '1.0.0');
connection.addPeerInfo('name', 'Demo target');
connection.addPeerInfo('pid', process.pid);
const worker = await connection.connectTo(process.argv[2] ?? 'tcp://127.0.0.1');
worker.addReceiver(new Target());
await worker.call('subscribe', 'battery.level', 'showLevel');
await worker.call('subscribe', 'battery.currentFlow', 'showFlow');
await worker.call('subscribe', 'thermostat.target', 'showTarget');

// The service that main.cpp connects to. Usage: tsx server.ts [port]
import { QObject, metatype, property, slot, t } from 'qmeta';
import { QSimulatorServer, type QSimulatorConnectionWorker } from 'qmeta/rpc';

/** The struct of this name in reading.h. */
@metatype('Reading')
class Reading {
  @property(t.string) room = '';
  @property(t.double) celsius = 0;
}

@QObject
class Thermometer {
  readonly #client: QSimulatorConnectionWorker;
  #warmest: Reading | undefined;

  constructor(client: QSimulatorConnectionWorker) {
    this.#client = client;
  }

  @slot(Reading) async record(reading: Reading): Promise<void> {
    if (reading.celsius < -273.15) {
      throw Object.assign(new Error(`${reading.celsius} C is below absolute zero.`), { code: 'TOO_COLD' });
    }
    if (reading.celsius > 50 && !(await this.#client.call('confirm', reading))) return;
    if (!this.#warmest || reading.celsius > this.#warmest.celsius) this.#warmest = reading;
  }

  @slot({ returns: Reading }) warmest(): Reading {
    return this.#warmest ?? new Reading();
  }
}

const server = new QSimulatorServer();
server.registerServer('Thermometer', '1.0.0', { vendor: 'acme' }, (client) => {
  client.addReceiver(new Thermometer(client));
  client.send('show', `Welcome, ${client.peerInfo().name}`);
});
const { port } = await server.startServer(Number(process.argv[2] ?? 48879));
console.log(`Listening on port ${port}`);

// A service whose server and client call each other's slots.
import { QObject, slot, t } from 'qmeta';
import { QSimulatorConnection, QSimulatorServer } from 'qmeta/rpc';

@QObject
class Calculator {
  @slot(t.oneOf('sqrt', 'abs'), t.double, { returns: t.double })
  compute(operation: 'sqrt' | 'abs', value: number): number {
    return Math[operation](value);
  }
}

@QObject
class Display {
  @slot(t.string) show(text: string): void {
    console.log(text);
  }
}

const server = new QSimulatorServer();
server.registerServer('Calculator', '2.0.0', { vendor: 'acme' }, (client) => {
  client.addReceiver(new Calculator());
  client.send('show', `Welcome, ${client.peerInfo().name}`);
});
const { port } = await server.startServer(0);

const connection = new QSimulatorConnection('Calculator', '2.0.0');
connection.addPeerInfo('name', 'dashboard');
const worker = await connection.connectToHost('127.0.0.1', port);
worker.addReceiver(new Display());
console.log(await worker.call('compute', 'sqrt', 49));

await worker.close();
await server.close();

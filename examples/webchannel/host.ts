// Stands in for the Qt program in qt-host/, so that a page with Qt's qwebchannel.js works unchanged. Usage: host.ts [port]
import { QObject, Signal, property, signal, slot, t } from 'qmeta';
import { QSimulatorServer } from 'qmeta/rpc';
import { serveWebChannel } from 'qmeta/webchannel';

@QObject('Player')
class Player {
  private played = 0;
  @property(t.int, { min: 0, max: 11 }) accessor volume = 5;
  @signal(t.string) readonly started = new Signal<[title: string]>();

  @slot(t.string, { returns: t.int })
  play(title: string): number {
    this.started.emit(title);
    return ++this.played;
  }
}

const server = new QSimulatorServer();
server.publish('player', new Player());
serveWebChannel(server, { path: '/' });
const { webSocketUrl } = await server.startServer(Number(process.argv[2] ?? 12345), {
  allowedOrigins: ['http://localhost:5173'],
});
console.log(webSocketUrl);

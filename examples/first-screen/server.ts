import { observe } from 'qmeta';
import { QSimulatorServer } from 'qmeta/rpc';
import { Battery } from './battery.js';

const battery = new Battery();
const server = new QSimulatorServer();
server.publish('battery', battery);
const { url } = await server.startServer(0);
console.log(`server: listening at ${url}/battery`);

observe(battery, 'level').subscribe((level) => console.log(`server: level is ${level}`));

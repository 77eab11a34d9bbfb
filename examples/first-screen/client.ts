import { observe } from 'qmeta';
import { acquire, release } from 'qmeta/rpc';
import type { Battery } from './battery.js';

const battery = await acquire<Battery>(process.argv[2] ?? 'tcp://127.0.0.1/battery');
observe(battery, 'low').subscribe((low) => console.log(`client: low is ${low}`));
observe(battery, 'failed').subscribe((reason) => console.log(`client: failed, ${reason}`));

await battery.drain(70);
console.log(`client: level is ${battery.level}`);
await battery.drain(10);
await battery.drain(1).catch((error: Error) => console.log(`client: refused, ${error.message}`));
await release(battery);

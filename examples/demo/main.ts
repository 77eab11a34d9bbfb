// What `npm start` runs: the emulator with the example plugins, and target.ts in a process of its own.
import { fork } from 'node:child_process';
import { parseArgs } from 'node:util';
import { Emulator } from 'qmeta/emulator';

const { port } = parseArgs({ options: { port: { type: 'string', default: '48879' } } }).values;
const emulator = new Emulator({ plugins: new URL('../plugins', import.meta.url), port: Number(port), watch: true });
const { url } = await emulator.start();
console.log(`Open ${url} and move a slider. Ctrl+C ends it.`);

// The target exits by itself when its connection ends.
fork(new URL('target.ts', import.meta.url), [url]);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void emulator.close());

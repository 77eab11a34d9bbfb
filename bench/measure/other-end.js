import { setImmediate } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { subjectFor } from './subject.js';

const CHANGES_PER_TURN = 100;

const [kind, name] = process.argv.slice(2);
const served = await (await subjectFor(kind, name)).serve(parentPort);
if (parentPort === null) {
  process.once('disconnect', () => process.exit());
  // The measuring process ends without a goodbye.
  process.on('uncaughtException', (error) => {
    if (error.code !== 'ECONNRESET' && error.code !== 'EPIPE') throw error;
  });
  process.once('message', async (changes) => {
    for (let value = 1; value <= changes; value++) {
      served.set(value);
      if (value % CHANGES_PER_TURN === 0) await setImmediate();
    }
  });
  process.send(served.port ?? served);
}

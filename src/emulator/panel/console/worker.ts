// Runs one script, on a connection of its own. The page ends the worker when the script is over, or is stopped.
import { acquire } from '../../../rpc/browser/index.js';
import { messageOf } from '../../../support/error.js';
import { setErrorHandler } from '../../../support/report.js';
import { HOST_SERVICE, type HostModel } from '../../model.js';
import { ScriptScope } from '../../scripting/script-scope.js';
import { compile, lineOf } from './compile.js';
import { inspect } from './inspect.js';
import type { Job } from './messages.js';
import { Output } from './output.js';

const output = new Output((report) => postMessage(report));
const scope = new ScriptScope();

function fail(error: unknown, fallbackLine?: number): void {
  const line = scope.tracesOf(error).map(lineOf).find(Boolean) ?? fallbackLine;
  const name = error instanceof Error && !('code' in error) ? `${error.name}: ` : '';
  output.print('error', `${line ? `Line ${line}: ` : ''}${name}${messageOf(error)}`);
  output.flush('Failed');
}

function captureConsole(): void {
  const kinds = {
    log: 'log',
    info: 'log',
    debug: 'log',
    dir: 'log',
    table: 'log',
    warn: 'warn',
    error: 'error',
  } as const;
  for (const [method, kind] of Object.entries(kinds)) {
    const print = (...values: unknown[]): void => output.print(kind, values.map((value) => inspect(value)).join(' '));
    Object.assign(console, { [method]: print });
  }
}

async function run(script: () => Promise<unknown>): Promise<void> {
  captureConsole();
  const result = await script();
  await scope.settle();
  if (result !== undefined) output.print('result', inspect(result));
  output.flush('Finished');
}

async function start({ source, token }: Job): Promise<void> {
  const options = { token, peerInfo: { name: 'Panel console' }, reconnect: false };
  await scope.addPages(await acquire<HostModel>(`${location.origin}/${HOST_SERVICE}`, options));
  addEventListener('error', (event) => {
    event.preventDefault();
    fail(event.error, Math.min(event.lineno, source.split('\n').length));
  });
  // A syntax error's line is reported only in the `error` event, so nothing may catch it.
  setTimeout(() => void run(compile(source, scope.globals)).catch(fail));
}

Object.assign(Error, { stackTraceLimit: 50 });
setErrorHandler(fail);
addEventListener('unhandledrejection', (event) => (event.preventDefault(), fail(event.reason)));
addEventListener('message', ({ data }: MessageEvent<Job>) => void start(data).catch(fail), { once: true });

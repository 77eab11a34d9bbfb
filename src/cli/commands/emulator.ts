import { existsSync } from 'node:fs';
import { Emulator } from '../../emulator/host/emulator.js';
import { describeProblem } from '../../emulator/host/problems.js';
import { complain, exit, fail, print } from '../output.js';

interface Flags {
  plugins?: string[];
  settings: string | false;
  host: string;
  port: number;
  token?: string;
  allowOrigin?: string[];
  allowHost?: string[];
  watch?: boolean;
  builtins: boolean;
}

export async function runEmulator({ plugins, settings, allowOrigin, allowHost, ...rest }: Flags): Promise<void> {
  const emulator = new Emulator({
    ...rest,
    plugins: plugins ?? (existsSync('plugins') ? 'plugins' : []),
    settings: settings === false ? undefined : settings,
    allowedOrigins: allowOrigin,
    allowedHosts: allowHost,
    onProblem: (problem) => complain(describeProblem(problem)),
  });
  // So that a plugin's frame is still in the stack of an error from deep inside a library.
  Error.stackTraceLimit = 50;
  process.on('uncaughtException', (error) => emulator.reportUncaught(error));
  // Only once each, so that a second one ends a process that is stuck.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => void emulator.close().then(() => exit(0), fail));
  print((await emulator.start()).url);
}

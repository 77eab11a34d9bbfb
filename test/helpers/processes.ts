import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

// A newcomer's shell has none of the variables that `npm test` sets for this checkout.
const env = { ...process.env, NO_COLOR: '1' };
for (const name of Object.keys(env))
  if (/^(npm_(package|lifecycle|config_local_prefix)|FORCE_COLOR|NODE_PATH)/.test(name)) delete env[name];

/** Node's flag for a tool that needs `new Function` even in a run that forbids it to qmeta. */
export const ALLOW_GENERATION = '--no-disallow-code-generation-from-strings';

/** The standard output of a command that must succeed. */
export async function run(cwd: string, command: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** How a command ends, whether or not it succeeds. */
export function outcomeOf(cwd: string, command: string, ...args: string[]) {
  return new Promise((resolve) =>
    execFile(command, args, { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

/** Starts a process that lives until the test ends, with whatever it starts. Its lines are gathered as they come. */
export function start(cwd: string, command: string, ...args: string[]) {
  const child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal);
  onTestFinished(async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    await exited;
  });
  const [lines, errors] = [child.stdout, child.stderr].map((stream) => {
    const gathered = [];
    createInterface(stream).on('line', (line) => gathered.push(line));
    return gathered;
  });
  return { child, lines, errors, exited };
}

/** Starts a process that lives until the test ends, and returns the first line that it prints. */
export async function startUntilFirstLine(cwd: string, command: string, ...args: string[]) {
  const child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill());
  const exited = once(child, 'exit').then(([code]) => [`exited with ${code}`]);
  return (await Promise.race([once(createInterface(child.stdout), 'line'), exited]))[0];
}

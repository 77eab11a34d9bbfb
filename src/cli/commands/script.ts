import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { describeProblem } from '../../emulator/host/problems.js';
import { locationOf, UserModule } from '../../emulator/loader/user-module.js';
import { ScriptScope } from '../../emulator/scripting/script-scope.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { setErrorHandler } from '../../support/report.js';
import type { Target } from '../target.js';

async function openScope(target: Target): Promise<ScriptScope> {
  const scope = new ScriptScope();
  const host = await target.emulator();
  const names = new Set((await target.services()).filter(({ kind }) => kind === 'object').map(({ name }) => name));
  if (host !== undefined) await scope.addPages(host);
  else await Promise.all([...names].map((name) => scope.add(name, target.acquire(name))));
  return scope;
}

/** Resolves when the script's top level has finished. Rejects at the first error, even one that nothing awaits. */
export async function runScript(target: Target, given: string): Promise<void> {
  const file = resolve(given);
  if (statSync(file, { throwIfNoEntry: false })?.isFile() !== true)
    throw new QMetaError('INVALID_ARGUMENT', `There is no file ${given}.`);
  const scope = await openScope(target);
  const uncaughtError = new Promise<never>((_, reject) => {
    setErrorHandler(reject);
    process.on('uncaughtException', reject);
  });
  Error.stackTraceLimit = 50;
  let module: UserModule | undefined;
  try {
    module = await UserModule.compile(file, scope.globals);
    await Promise.race([module.run().then(() => scope.settle()), uncaughtError]);
  } catch (error) {
    const place = scope
      .tracesOf(error)
      .map((trace) => locationOf(trace, module))
      .find(Boolean) ?? { file, line: 0 };
    throw new Error(describeProblem({ plugin: '', message: messageOf(error), ...place }), { cause: error });
  }
}

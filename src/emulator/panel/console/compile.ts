import { fieldOfThrown } from '../../../support/error.js';

const FILE = 'console-script';

type Script = (...globals: unknown[]) => Promise<unknown>;

/** The body starts on line 1, so that line numbers match the script, and is in a block, so it can shadow globals. */
function toFunction(names: readonly string[], body: string): Script {
  return (0, eval)(`(async function (${names.join()}) { 'use strict'; { ${body}\n}})\n//# sourceURL=${FILE}`) as Script;
}

function tryFunction(names: readonly string[], body: string): Script | undefined {
  try {
    return toFunction(names, body);
  } catch {
    return undefined;
  }
}

/**
 * A script as a function, whose result is the value of a lone expression. Its globals are parameters, since a worker's
 * own globals, such as `location`, cannot be replaced.
 */
export function compile(source: string, globals: Record<string, unknown>): () => Promise<unknown> {
  // A plugin may be named by a reserved word.
  const names = Object.keys(globals).filter((name) => tryFunction([name], '') !== undefined);
  // `return` goes on the expression's own line, since an error may be placed at the start of its statement.
  const expression = source.replace(/;\s*$/, '').replace(/^(\s|\/\/.*)*/, '$&return (');
  const script = tryFunction(names, `${expression}\n)`) ?? toFunction(names, source);
  return () => script(...names.map((name) => globals[name]));
}

/** The line of the script that is in an error's stack. */
export function lineOf(error: unknown): number | undefined {
  const [, line] = new RegExp(`${FILE}:(\\d+)`).exec(String(fieldOfThrown(error, 'stack'))) ?? [];
  return line === undefined ? undefined : Number(line);
}

// V8 learns the shapes of objects per function in the source, so one function that serves every class stays slow.
// Each caller has a plain path that does the same, and a test project runs with generation forbidden.

/** Never in a browser, where even a failed attempt is reported as a breach of the page's Content-Security-Policy. */
let isAllowed = (globalThis as { process?: { versions?: { node?: string } } }).process?.versions?.node !== undefined;

let generated = 0;

/**
 * Runs `body` as a new function, and gives what it returns; `undefined` where code cannot be generated.
 * @param body - Must hold no text from a user or a peer, not even a name. Those go in `constants`.
 * @param constants - What `body` can refer to, by these names.
 */
export function generate<T>(body: string, constants: Record<string, unknown>): T | undefined {
  if (!isAllowed) return undefined;
  let run: (...values: unknown[]) => T;
  try {
    // The number keeps V8 from taking an equal text, with all that it has learnt, from its cache.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the one place that does
    run = new Function(...Object.keys(constants), `'use strict';${body}\n// ${++generated}`) as typeof run;
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    isAllowed = false;
    return undefined;
  }
  return run(...Object.values(constants));
}

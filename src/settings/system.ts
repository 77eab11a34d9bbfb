import { fieldOfThrown } from '../support/error.js';

/** Runs a step whose failure does not matter, and returns `undefined` if it throws. */
export function bestEffort<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only checks that the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return fieldOfThrown(error, 'code') === 'EPERM';
  }
}

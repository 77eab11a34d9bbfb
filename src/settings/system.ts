import { fieldOfThrown } from '../support/error.js';

/** For a step whose failure changes nothing that follows. */
export function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return fieldOfThrown(error, 'code') === 'EPERM';
  }
}

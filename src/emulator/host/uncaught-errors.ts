// Intercepts the uncaught errors of plugins. Uncaught errors from other code are handled as usual.
import { handleByDefault, setErrorHandler, type ErrorHandler } from '../../support/report.js';
import { scopes } from '../api/scope.js';

/** Reports the error and returns true, if it comes from one of this emulator's plugins. */
type Claimant = (error: unknown) => boolean;

const claimants = new Set<Claimant>();
let otherHandler: ErrorHandler | undefined;

function claim(error: unknown): boolean {
  return [...claimants].some((claimant) => claimant(error));
}

function onReported(error: unknown): void {
  if (claim(error)) return;
  if (scopes.active !== undefined) scopes.active.report(error);
  else (otherHandler ?? handleByDefault)(error);
}

function onUncaught(error: unknown): void {
  if (claim(error) || process.listenerCount('uncaughtException') > 1) return;
  // Without this listener the error would have ended the process, so remove the listener and rethrow.
  process.off('uncaughtException', onUncaught);
  process.nextTick(() => {
    throw error;
  });
}

/** @returns A function that removes the handler. */
export function catchStrayErrors(claimant: Claimant): () => void {
  if (claimants.add(claimant).size === 1) {
    otherHandler = setErrorHandler(onReported);
    process.on('uncaughtException', onUncaught);
  }
  return () => {
    if (!claimants.delete(claimant) || claimants.size > 0) return;
    process.off('uncaughtException', onUncaught);
    const latest = setErrorHandler(otherHandler);
    if (latest !== onReported) setErrorHandler(latest);
  };
}

// Intercepts the uncaught errors of plugins. Uncaught errors from other code are handled as usual.
import { handleByDefault, setErrorHandler, type ErrorHandler } from '../../support/report.js';
import { scopes } from '../api/scope.js';

/** Reports the error and returns true, if it comes from one of this emulator's plugins. */
type PluginErrorHandler = (error: unknown) => boolean;

const handlers = new Set<PluginErrorHandler>();
let previousHandler: ErrorHandler | undefined;

function tryHandlers(error: unknown): boolean {
  return [...handlers].some((handler) => handler(error));
}

function onReported(error: unknown): void {
  if (tryHandlers(error)) return;
  if (scopes.active !== undefined) scopes.active.report(error);
  else (previousHandler ?? handleByDefault)(error);
}

function onUncaught(error: unknown): void {
  if (tryHandlers(error) || process.listenerCount('uncaughtException') > 1) return;
  // Without this listener the error would have ended the process, so remove the listener and rethrow.
  process.off('uncaughtException', onUncaught);
  process.nextTick(() => {
    throw error;
  });
}

/** @returns A function that removes the handler. */
export function catchPluginErrors(handler: PluginErrorHandler): () => void {
  if (handlers.add(handler).size === 1) {
    previousHandler = setErrorHandler(onReported);
    process.on('uncaughtException', onUncaught);
  }
  return () => {
    if (!handlers.delete(handler) || handlers.size > 0) return;
    process.off('uncaughtException', onUncaught);
    const latest = setErrorHandler(previousHandler);
    if (latest !== onReported) setErrorHandler(latest);
  };
}

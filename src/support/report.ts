import { isThenable } from './values.js';
import { argumentError, messageOf, QMetaError } from './error.js';
import { shared } from './shared.js';

/** Receives the errors that have no caller to go to. */
export type ErrorHandler = (error: unknown) => void;

const reporting = shared('reporting', (): { handler?: ErrorHandler } => ({}));

/**
 * Sets what happens when a connected slot, a queued call or an observed computed property throws.
 * With no handler the error is thrown on its own, as an uncaught error; only a failed remote call is just logged.
 * @returns The handler that was set before.
 */
export function setErrorHandler(handler: ErrorHandler | undefined): ErrorHandler | undefined {
  if (handler != null && typeof handler !== 'function')
    throw argumentError('setErrorHandler() takes a function', handler);
  const previous = reporting.handler;
  reporting.handler = handler ?? undefined;
  return previous;
}

function throwUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** A peer or a link that fails is no fault of the program's, and must not stop it. */
export function handleByDefault(error: unknown): void {
  if (!(error instanceof QMetaError && 'outcome' in error)) throwUncaught(error);
  else warn(`A remote call that nothing waits for has failed. ${messageOf(error)}`);
}

/** Hands an error to the error handler. Never throws. */
export function reportError(error: unknown): void {
  try {
    (reporting.handler ?? handleByDefault)(error);
  } catch (handlerError) {
    throwUncaught(handlerError);
  }
}

/** Reports the rejection of an async slot whose result nobody awaits. */
export function reportRejection(result: unknown): void {
  if (isThenable(result)) result.then(undefined, reportError);
}

export function warn(message: string): void {
  console.warn(`qmeta: ${message}`);
}

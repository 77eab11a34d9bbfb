import { describeValue, isThenable } from './values.js';
import { QMetaError } from './error.js';
import { shared } from './shared.js';

/** Receives the errors that have no caller to go to. */
export type ErrorHandler = (error: unknown) => void;

const reporting = shared('reporting', (): { handler?: ErrorHandler } => ({}));

/**
 * Sets what happens when a connected slot, a queued call or an observed computed property throws.
 * With no handler the error is thrown on its own, as an uncaught error.
 * @returns The handler that was set before.
 */
export function setErrorHandler(handler: ErrorHandler | undefined): ErrorHandler | undefined {
  if (handler != null && typeof handler !== 'function') {
    throw new QMetaError('INVALID_ARGUMENT', `setErrorHandler() takes a function, not ${describeValue(handler)}.`);
  }
  const previous = reporting.handler;
  reporting.handler = handler ?? undefined;
  return previous;
}

function throwUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** Hands an error to the error handler. Never throws. */
export function reportError(error: unknown): void {
  try {
    (reporting.handler ?? throwUncaught)(error);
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

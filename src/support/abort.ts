const listeners = new WeakMap<AbortSignal, Set<() => void>>();

function notifyAll(this: AbortSignal): void {
  for (const listener of listeners.get(this)!) listener();
}

/**
 * Calls back when the signal is aborted. All callbacks share one listener, as Node warns of a leak from the eleventh.
 * @returns What stops listening.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal === undefined) return () => undefined;
  const all = listeners.get(signal) ?? new Set();
  listeners.set(signal, all.add(listener));
  signal.addEventListener('abort', notifyAll);
  return () => {
    all.delete(listener);
    if (all.size === 0) signal.removeEventListener('abort', notifyAll);
  };
}

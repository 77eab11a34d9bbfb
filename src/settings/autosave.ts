// Writes changes a little later, or as the process exits.
import { shared } from '../support/shared.js';
import { setHoldsProcess, startTimer, type Timer } from '../support/timers.js';

interface Savable {
  readonly path: string;
  sync(): void;
}

const autosave = shared('settings autosave', () => ({
  waiting: new Map<Savable, Timer | undefined>(),
  isWatching: false,
  isExiting: false,
}));

/** Called before any change, as a listener that is added during the exit would never run. */
export function watchForExit(): void {
  if (autosave.isWatching) return;
  autosave.isWatching = true;
  process.on('exit', () => {
    autosave.isExiting = true;
    saveNow();
  });
}

/** Whether no timer will fire any more. */
export function isExiting(): boolean {
  return autosave.isExiting;
}

/** Later calls do not put the time off. */
export function saveLater(savable: Savable, delayMs: number): void {
  if (autosave.waiting.has(savable)) return;
  const timer = startTimer(() => savable.sync(), delayMs);
  setHoldsProcess(timer, false);
  autosave.waiting.set(savable, timer);
}

export function cancelSave(savable: Savable): void {
  clearTimeout(autosave.waiting.get(savable));
  autosave.waiting.delete(savable);
}

/** Saves whatever is waiting for that file, or for any. */
export function saveNow(path?: string): void {
  for (const savable of [...autosave.waiting.keys()]) if (path === undefined || savable.path === path) savable.sync();
}

// Delayed saving: pending changes are written after a timer, or when the process exits.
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

/** Installs the exit listener. Call it before any change: a listener that is added during exit would never run. */
export function watchForExit(): void {
  if (autosave.isWatching) return;
  autosave.isWatching = true;
  process.on('exit', () => {
    autosave.isExiting = true;
    saveNow();
  });
}

/** Whether the process is exiting, in which case timers no longer fire. */
export function isExiting(): boolean {
  return autosave.isExiting;
}

/** Schedules a save. Further calls do not postpone a save that is already scheduled. */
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

/** Runs the scheduled saves for `path` at once, or for all files if no path is given. */
export function saveNow(path?: string): void {
  for (const savable of [...autosave.waiting.keys()]) if (path === undefined || savable.path === path) savable.sync();
}

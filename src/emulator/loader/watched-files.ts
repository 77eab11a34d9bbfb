import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
  } catch {
    return 'absent';
  }
}

/**
 * The files that a plugin was built from, with their state at that time. They are polled: that also works where an
 * editor replaces the file, and on network and container mounts.
 */
export class WatchedFiles {
  private readonly stamps = new Map<string, string>();

  add(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  /** For a plugin that did not compile, as a missing file's name is unknown. A new file changes its folder's stamp. */
  addFolders(folder: string, depth = 3): void {
    this.add(folder);
    if (depth === 0 || stampOf(folder) === 'absent') return;
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
        this.addFolders(join(folder, entry.name), depth - 1);
    }
  }

  haveChanged(): boolean {
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }
}

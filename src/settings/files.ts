// Reading, replacing and backing up a file. Contents are byte strings, and failures are thrown.
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fieldOfThrown, QMetaError } from '../support/error.js';
import { bestEffort, isRunning } from './system.js';

const MAX_MEBIBYTES = 16;

function checkSize(size: number): void {
  if (size <= MAX_MEBIBYTES * 2 ** 20) return;
  throw new QMetaError('LIMIT_EXCEEDED', `A settings file may have at most ${MAX_MEBIBYTES} MiB.`);
}

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

/** The file's content, or `undefined` if the file does not exist. */
export function readFile(path: string): string | undefined {
  const stats = statOf(path);
  if (stats === undefined) return undefined;
  if (!stats.isFile()) {
    throw new QMetaError(
      'INVALID_ARGUMENT',
      `It is ${stats.isDirectory() ? 'a folder' : 'a device or pipe'}, not a file.`,
    );
  }
  checkSize(stats.size);
  return fs.readFileSync(path, 'latin1');
}

/** Whether the file, or the nearest folder in which it would be made, may be written. */
export function canWrite(path: string): boolean {
  const allows = (): boolean => {
    const target = followLinks(path);
    const stats = statOf(target);
    if (stats !== undefined) fs.accessSync(target, fs.constants.R_OK | fs.constants.W_OK);
    let folder = dirname(target);
    while (statOf(folder) === undefined && folder !== dirname(folder)) folder = dirname(folder);
    fs.accessSync(folder, fs.constants.W_OK);
    checkSize(stats?.size ?? 0);
    return stats?.isFile() ?? true;
  };
  return bestEffort(allows) ?? false;
}

/** Resolves symbolic links, even if the target does not exist yet. */
export function followLinks(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    if (fieldOfThrown(error, 'code') !== 'ENOENT') throw error;
    const link = bestEffort(() => fs.readlinkSync(path));
    return link === undefined ? path : followLinks(resolve(fs.realpathSync.native(dirname(path)), link));
  }
}

/** Creates a file with the mode and owner of `like`, and flushes it to disk. */
function createFile(path: string, content: string, like: fs.Stats | undefined): void {
  const descriptor = fs.openSync(path, 'wx', like === undefined ? 0o666 : 0o600);
  try {
    if (like !== undefined) {
      // Only root can change a file's owner, and some file systems have no modes.
      bestEffort(() => fs.fchownSync(descriptor, like.uid, like.gid));
      bestEffort(() => fs.fchmodSync(descriptor, like.mode));
    }
    fs.writeFileSync(descriptor, content, 'latin1');
    fs.fsyncSync(descriptor);
  } catch (error) {
    fs.rmSync(path, { force: true });
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes a rename survive a power cut. Windows cannot do this. */
function flushFolder(folder: string): void {
  const descriptor = bestEffort(() => fs.openSync(folder, 'r'));
  if (descriptor === undefined) return;
  bestEffort(() => fs.fsyncSync(descriptor));
  fs.closeSync(descriptor);
}

/** The files named `<path>.<number>.<extension>`, by number. */
function numberedSiblings(path: string, extension: string): Map<number, string> {
  const [folder, start] = [dirname(path), `${basename(path)}.`];
  const found = new Map<number, string>();
  for (const name of fs.readdirSync(folder)) {
    const [, number, ending] = (name.startsWith(start) && /^(\d{1,10})\.(.+)$/.exec(name.slice(start.length))) || [];
    if (ending === extension) found.set(Number(number), join(folder, name));
  }
  return found;
}

/** Atomic: a kill leaves the old content or the new. The caller must hold the lock, and have resolved links. */
export function replaceFile(path: string, content: string): void {
  checkSize(content.length);
  const stats = statOf(path);
  // A rename would succeed even if the file is read-only.
  if (stats !== undefined) fs.accessSync(path, fs.constants.W_OK);
  for (const [pid, leftOver] of numberedSiblings(path, 'qmeta-tmp')) {
    if (pid === process.pid || !isRunning(pid)) bestEffort(() => fs.rmSync(leftOver));
  }
  const temporary = `${path}.${process.pid}.qmeta-tmp`;
  createFile(temporary, content, stats);
  try {
    fs.renameSync(temporary, path);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
  flushFolder(dirname(path));
}

/**
 * Puts `content` in a new file beside `path`, unless `canReuse` accepts the content of an earlier backup.
 * @returns The backup's path.
 */
export function backUpFile(path: string, content: string, canReuse = (earlier: string) => earlier === content): string {
  const backups = numberedSiblings(path, 'bak');
  for (const backup of backups.values()) {
    const earlier = bestEffort(() => readFile(backup));
    if (earlier !== undefined && canReuse(earlier)) return backup;
  }
  for (let number = Math.max(0, ...backups.keys()) + 1; ; number++) {
    const backup = `${path}.${number}.bak`;
    try {
      createFile(backup, content, statOf(path));
      flushFolder(dirname(path));
      return backup;
    } catch (error) {
      if (fieldOfThrown(error, 'code') !== 'EEXIST') throw error;
    }
  }
}

// A lock file serializes writers. Without it, changes made between a writer's read and its rename would be lost.
// The lock file has the same name and format as Qt's, so that C++ programs respect it too.
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname } from 'node:path';
import { fieldOfThrown, QMetaError } from '../support/error.js';
import { bestEffort, isRunning } from './system.js';

/** Far longer than a write takes. Checking the owner's process id is not enough, as ids are reused. */
const STALE_AFTER_MS = 3000;
/** For an owner that was killed between creating the lock file and writing its process id and host into it. */
const INCOMPLETE_STALE_AFTER_MS = 300;
const MAX_WAIT_MS = 5000;
const POLL_MS = 2;

function isStale(lock: string): boolean {
  const age = Math.abs(Date.now() - statSync(lock).mtimeMs);
  const [pid, , host] = readFileSync(lock, 'utf8').split('\n');
  if (host === undefined) return age > INCOMPLETE_STALE_AFTER_MS;
  if (age > STALE_AFTER_MS) return true;
  // Read again: the owner may just have finished and exited, and another writer may hold the lock by now.
  return host === hostname() && !isRunning(Number(pid)) && readFileSync(lock, 'utf8').startsWith(`${pid}\n`);
}

function tryLock(lock: string): boolean {
  try {
    writeFileSync(lock, `${process.pid}\n${basename(process.execPath)}\n${hostname()}\n`, { flag: 'wx' });
    return true;
  } catch (error) {
    const isTaken = fieldOfThrown(error, 'code') === 'EEXIST';
    // On a full disk, the lock file may have been created although writing it failed, so remove it.
    if (!isTaken || bestEffort(() => isStale(lock))) bestEffort(() => rmSync(lock));
    if (isTaken) return false;
    throw error;
  }
}

/** Runs `work` while holding the file's lock. Creates the file's folder if it is missing. */
export function withLock(path: string, work: () => void): void {
  const lock = `${path}.lock`;
  mkdirSync(dirname(path), { recursive: true });
  for (let waited = 0; !tryLock(lock); waited += POLL_MS) {
    if (waited > MAX_WAIT_MS) throw new QMetaError('TIMEOUT', `${lock} is in the way. Remove it if nothing uses it.`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
  try {
    work();
  } finally {
    bestEffort(() => rmSync(lock));
  }
}

// Writers take turns, or one would drop what another wrote between its read and its rename.
// The lock file has the name and the lines of Qt's, so that C++ programs take part.
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname } from 'node:path';
import { fieldOfThrown, QMetaError } from '../support/error.js';
import { attempt, isRunning } from './system.js';

/** A write takes far less. The owner's process id alone proves little, as ids are used again. */
const STALE_AFTER_MS = 3000;
/** For an owner that was killed between making the lock and signing it. */
const UNSIGNED_STALE_AFTER_MS = 300;
const MAX_WAIT_MS = 5000;
const POLL_MS = 2;

function isStale(lock: string): boolean {
  const age = Math.abs(Date.now() - statSync(lock).mtimeMs);
  const [pid, , host] = readFileSync(lock, 'utf8').split('\n');
  if (host === undefined) return age > UNSIGNED_STALE_AFTER_MS;
  if (age > STALE_AFTER_MS) return true;
  // Read again: an owner that has just finished and exited may have been followed by another.
  return host === hostname() && !isRunning(Number(pid)) && readFileSync(lock, 'utf8').startsWith(`${pid}\n`);
}

function tryLock(lock: string): boolean {
  try {
    writeFileSync(lock, `${process.pid}\n${basename(process.execPath)}\n${hostname()}\n`, { flag: 'wx' });
    return true;
  } catch (error) {
    const isTaken = fieldOfThrown(error, 'code') === 'EEXIST';
    // A full disk lets the file be made, but not filled.
    if (!isTaken || attempt(() => isStale(lock))) attempt(() => rmSync(lock));
    if (isTaken) return false;
    throw error;
  }
}

/** Runs `work` while no other writer has the file. Its folder is made if it is missing. */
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
    attempt(() => rmSync(lock));
  }
}

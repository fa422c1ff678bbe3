import { closeSync, constants, openSync } from 'node:fs';
import { join } from 'node:path';
import { native } from '../ports/pty/native.js';
import { errorCode } from '../ports/system-error.js';

const LOCK_EXCLUSIVE_NOW = 2 | 4;
/** libuv's flag for a file that Windows lets nobody else open. */
const WINDOWS_EXCLUSIVE = 0x1000_0000;

/**
 * Takes a lock that the system drops when its descriptor closes, so a killed vbus leaves none behind.
 * Returns the descriptor, or undefined if another holds the lock.
 */
export function lockFolder(folder: string): number | undefined {
  if (process.platform === 'win32') {
    try {
      return openSync(join(folder, '.lock'), constants.O_CREAT | constants.O_RDWR | WINDOWS_EXCLUSIVE);
    } catch (error) {
      if (errorCode(error) === 'EBUSY') return undefined;
      throw error;
    }
  }
  const flock = native().libc.func('int flock(int, int)');
  const fd = openSync(folder, 'r');
  if (flock(fd, LOCK_EXCLUSIVE_NOW) === 0) return fd;
  closeSync(fd);
  return undefined;
}

import { lstatSync, mkdirSync, mkdtempSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import { errorCode, errorSummary } from '../ports/system-error.js';

export interface Folder {
  readonly path: string;
  /** Removes what was made for it, unless something else has been put there. */
  release(): void;
}

/** The per-user folder where `vbus up` puts its links and run file, and where other commands look. */
export function runtimeFolder(): string {
  const uid = process.getuid?.();
  const { XDG_RUNTIME_DIR: runtime } = process.env;
  const usable = runtime && lstatSync(runtime, { throwIfNoEntry: false })?.uid === uid;
  const path = usable ? join(runtime, 'vbus') : join(tmpdir(), uid === undefined ? 'vbus' : `vbus-${uid}`);
  mkdirSync(path, { recursive: true, mode: 0o700 });
  const found = lstatSync(path);
  if (uid !== undefined && (!found.isDirectory() || found.uid !== uid || (found.mode & 0o077) !== 0))
    throw new UsageError(`${path} is not a folder private to you. Remove it, or give --dir`);
  return path;
}

function removeUpTo(path: string, firstMade: string): void {
  try {
    for (let folder = path; folder.length >= firstMade.length; folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // It holds the files of someone else.
  }
}

/** Makes a folder if need be. With no path, it makes a new private one. */
export function claimFolder(given: string | undefined): Folder {
  try {
    const path = given === undefined ? mkdtempSync(join(tmpdir(), 'vbus-rig-')) : resolve(given);
    const firstMade = given === undefined ? path : mkdirSync(path, { recursive: true });
    return { path, release: () => firstMade && removeUpTo(path, firstMade) };
  } catch (error) {
    const reason = errorCode(error) === 'EEXIST' ? 'a file of that name is there' : errorSummary(error);
    throw new UsageError(`cannot use ${given ?? tmpdir()} as a folder: ${reason}`);
  }
}

import { lstatSync, lutimesSync, readlinkSync, renameSync, rmSync, type Stats, statSync, symlinkSync } from 'node:fs';
import { UsageError } from '@vbus/vdevice';
import { errorCode, errorSummary } from '../system-error.js';

/** The place for a port's link is taken or unusable. The user has to choose another. */
export class LinkRefusedError extends UsageError {
  override readonly name = 'LinkRefusedError';

  constructor(
    readonly path: string,
    reason: string,
  ) {
    super(`cannot put a port at ${path}: ${reason}`);
  }
}

export type LinkState =
  | { kind: 'absent' }
  /** Anything but a link to a pseudo-terminal. */
  | { kind: 'foreign' }
  | { kind: 'stale' | 'live'; target: string };

/** On macOS a link's modification time, in seconds, is the id of the process that made it. No id is above this. */
const MAX_MACOS_PID = 99_999;

/** Every write changes a terminal's ctime on macOS, so there its age says nothing. */
function ownerLivesOnMacos({ mtimeMs }: Stats): boolean {
  const pid = Math.round(mtimeMs / 1000);
  if (pid < 1 || pid > MAX_MACOS_PID) return true;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/**
 * A link is made after its pseudo-terminal. So a terminal that is younger than the link has only inherited the
 * number, and the link's owner is dead. This needs no lock file, and holds across folders and users.
 */
function ownerLives(link: Stats, terminal: Stats): boolean {
  return process.platform === 'darwin' ? ownerLivesOnMacos(link) : terminal.ctimeMs <= link.ctimeMs;
}

export function linkState(path: string): LinkState {
  const link = lstatSync(path, { throwIfNoEntry: false });
  if (!link) return { kind: 'absent' };
  const target = link.isSymbolicLink() ? readlinkSync(path) : '';
  if (!/^\/dev\/(pts\/|ttys)\d+$/.test(target)) return { kind: 'foreign' };
  const terminal = statSync(target, { throwIfNoEntry: false });
  return { kind: terminal && ownerLives(link, terminal) ? 'live' : 'stale', target };
}

function makeLink(path: string, target: string): void {
  const state = linkState(path);
  if (state.kind === 'foreign') {
    throw new LinkRefusedError(path, 'a file that vbus did not make is there. Move it, or choose another path');
  }
  if (state.kind === 'live') {
    const remedy = 'Stop that one, or choose another --dir or link';
    throw new LinkRefusedError(
      path,
      `it leads to ${state.target}, a port of a running vbus or other program. ${remedy}`,
    );
  }
  if (state.kind === 'stale') rmSync(path, { force: true });
  symlinkSync(target, path);
  if (process.platform === 'darwin') lutimesSync(path, process.pid, process.pid);
}

/** Makes all of the links, or none. */
export function makeLinks(paths: readonly string[], target: string): void {
  for (const [index, path] of paths.entries()) {
    try {
      makeLink(path, target);
    } catch (error) {
      removeLinks(paths.slice(0, index), target);
      if (error instanceof LinkRefusedError) throw error;
      const missing = errorCode(error) === 'ENOENT';
      throw new LinkRefusedError(path, missing ? 'its folder does not exist. Make it first' : errorSummary(error));
    }
  }
}

/** Makes those of the links that no longer lead to the terminal. */
export function restoreLinks(paths: readonly string[], target: string): void {
  const missing = new Set(paths);
  forOwnLinks(paths, target, (path) => missing.delete(path));
  makeLinks([...missing], target);
}

/** A shell's `>` makes a plain file where a link is missing. This renames such a file, and returns its new path. */
export function moveStrayFile(path: string): string | undefined {
  try {
    if (!lstatSync(path).isFile()) return undefined;
    let aside = `${path}.stray`;
    for (let count = 2; lstatSync(aside, { throwIfNoEntry: false }); count++) aside = `${path}.stray-${count}`;
    renameSync(path, aside);
    return aside;
  } catch {
    // Nothing is there, or it cannot be moved, which making the link then reports.
    return undefined;
  }
}

function forOwnLinks(paths: readonly string[], target: string, action: (path: string) => void): void {
  for (const path of paths) {
    try {
      if (readlinkSync(path) === target) action(path);
    } catch {
      // The link is gone, or something else has taken its place.
    }
  }
}

/** Call this while the terminal is still open: until then no other owner's link can lead to it. */
export function removeLinks(paths: readonly string[], target: string): void {
  forOwnLinks(paths, target, (path) => rmSync(path));
}

/** A `chmod` makes a terminal look younger, so its links must become younger too. */
export function refreshLinks(paths: readonly string[], target: string): void {
  forOwnLinks(paths, target, (path) => lutimesSync(path, new Date(), new Date()));
}

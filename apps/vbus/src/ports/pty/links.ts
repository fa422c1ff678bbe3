import { lstatSync, lutimesSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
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

/**
 * A link is made after its pseudo-terminal. So a terminal that is younger than the link has only inherited the
 * number, and the link's owner is dead. This needs no lock file, and holds across folders and users.
 */
export function linkState(path: string): LinkState {
  const link = lstatSync(path, { throwIfNoEntry: false });
  if (!link) return { kind: 'absent' };
  const target = link.isSymbolicLink() ? readlinkSync(path) : '';
  if (!/^\/dev\/(pts\/|ttys)\d+$/.test(target)) return { kind: 'foreign' };
  const terminal = statSync(target, { throwIfNoEntry: false });
  return { kind: terminal && terminal.ctimeMs <= link.ctimeMs ? 'live' : 'stale', target };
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

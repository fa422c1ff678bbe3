/** The preloaded library's mapping of absolute paths, for the supervisor of programs that go past that library. */
import { existsSync, lstatSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Name } from '../syscalls/names.js';
import { readTable } from './table.js';

/** It does not exist, and cannot be made. */
const NOWHERE = '/proc/self/unplugged';

function isPlugged(link: string | undefined): boolean {
  return link === undefined || (existsSync(link) && statSync(link).isCharacterDevice());
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Gives what a path stands for among the adapters' files, or undefined where nothing changes. */
export function adapterFileFinder(table: string | undefined): (path: string) => Name | undefined {
  const entries = new Map<string, { kind: string; real: string; link: string | undefined }>();
  let link: string | undefined;
  for (const [kind, name, , real, owned] of readTable(table)) {
    if (kind === 'adapter') link = name;
    else if ((kind === 'tree' || kind === 'folder') && !entries.has(name))
      entries.set(name, { kind, real, link: owned ? link : undefined });
  }
  return (path) => {
    if (!path.startsWith('/')) return undefined;
    const parts = path.split('/');
    let folder = '/';
    for (const [index, part] of parts.entries()) {
      folder = part === '..' ? dirname(folder) : join(folder, part);
      const entry = entries.get(folder);
      if (!entry && folder !== '/') return undefined;
      if (entry?.kind !== 'tree') continue;
      // The links inside a subtree are relative, so the kernel can follow the rest.
      const real = isPlugged(entry.link) ? [entry.real, ...parts.slice(index + 1)].join('/') : NOWHERE;
      return { name: path, path: real, link: isLink(real) ? real : undefined };
    }
    const standIn = entries.get(folder)?.real;
    return standIn && !existsSync(folder) ? { name: path, path: standIn } : undefined;
  };
}

import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { type FileSystem, readUserFile as readWith } from '@vbus/vdevice/internal';

export const fileSystem: FileSystem = { openSync, readSync, closeSync, statSync, homedir, fileURLToPath };

/** Reads a file, or a pipe, that the user named, up to a limit. */
export function readUserFile(path: string, maxBytes: number): Uint8Array {
  return readWith(path, maxBytes, fileSystem);
}

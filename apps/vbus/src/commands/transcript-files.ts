import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { printable, UsageError } from '@vbus/vdevice';
import { errorSummary } from '../ports/system-error.js';

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Links to folders are not followed, as they may lead in a circle. */
function transcriptsUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return transcriptsUnder(path);
      return /\.vbus$/i.test(entry.name) && !isFolder(path) ? [path] : [];
    });
}

/** The file itself, or every transcript in a folder and below it, in the order of their names. */
export function transcriptFiles(path: string): string[] {
  if (!isFolder(path)) return [path];
  let files: string[];
  try {
    files = transcriptsUnder(path);
  } catch (error) {
    throw new UsageError(`cannot list all of ${printable(path)}: ${errorSummary(error)}`);
  }
  if (files.length === 0) throw new UsageError(`${printable(path)}: there is no .vbus file in this folder`);
  return files;
}

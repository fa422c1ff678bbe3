// Reads the files that a user names. This package has no I/O of its own, so its caller lends it Node's.
import { messageOf, UsageError } from '../errors.js';
import { printable } from '../text/bytes.js';

/** These functions of `node:fs`, `node:os` and `node:url`. */
export interface FileSystem {
  openSync(path: string, flags: 'r'): number;
  readSync(fd: number, buffer: Uint8Array): number;
  closeSync(fd: number): void;
  statSync(path: string): { isFile(): boolean };
  homedir(): string;
  fileURLToPath(url: string): string;
}

const CHUNK_BYTES = 64 * 1024;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'you may not read it',
};

/** Puts the home folder in place of a leading `~`, `$HOME` or `%USERPROFILE%`. */
export function expandHome(path: string, system: Pick<FileSystem, 'homedir'>): string {
  return path.replace(/^(~|\$HOME|\$\{HOME\}|%USERPROFILE%)([/\\]|$)/i, () => `${system.homedir()}/`);
}

function joined(chunks: readonly Uint8Array[], total: number): Uint8Array {
  const bytes = new Uint8Array(total);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** Reads a file or a pipe. It stops at the limit, so that an endless one cannot fill memory. */
export function readUserFile(path: string, maxBytes: number, system: FileSystem): Uint8Array {
  const chunks: Uint8Array[] = [];
  const buffer = new Uint8Array(CHUNK_BYTES);
  let fd: number | undefined;
  try {
    fd = system.openSync(path, 'r');
    for (let total = 0; total <= maxBytes; ) {
      const count = system.readSync(fd, buffer);
      if (count === 0) return joined(chunks, total);
      chunks.push(buffer.slice(0, count));
      total += count;
    }
  } catch (error) {
    const reason =
      REASONS[(error as { code?: string }).code ?? ''] ?? messageOf(error).replace(/^E[A-Z]+: |, \w+ '.*/gs, '');
    throw new UsageError(`${printable(path)}: ${printable(reason)}`, { cause: error });
  } finally {
    if (fd !== undefined) system.closeSync(fd);
  }
  throw new UsageError(`${printable(path)}: it is larger than the limit of ${maxBytes} bytes`);
}

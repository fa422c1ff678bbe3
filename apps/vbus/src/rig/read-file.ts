import { closeSync, openSync, readSync } from 'node:fs';
import { UsageError } from '@vbus/vdevice';
import { errorCode, errorSummary } from '../ports/system-error.js';

const CHUNK_BYTES = 64 * 1024;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'you may not read it',
};

/** Reads a file, or a pipe, that the user named. It stops at the limit, so that an endless one cannot fill memory. */
export function readUserFile(path: string, maxBytes: number): Uint8Array {
  const chunks: Buffer[] = [];
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    for (let total = 0; total <= maxBytes; ) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSync(fd, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw new UsageError(`${path}: ${REASONS[errorCode(error) ?? ''] ?? errorSummary(error)}`);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
  throw new UsageError(`${path}: it is larger than the limit of ${maxBytes} bytes`);
}

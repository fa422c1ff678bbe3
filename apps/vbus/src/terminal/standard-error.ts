/** Writes to standard error without ever waiting for its reader. */
import { constants, fstatSync, openSync, writeSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { native } from '../ports/pty/native.js';
import { errorCode } from '../ports/system-error.js';

const STDERR = 2;
const MAX_UNWRITTEN_BYTES = 1024 * 1024;
const RETRY_MS = 10;
const POLLOUT = 0x4;
/** Linux only. */
const MSG_DONTWAIT = 0x40;
/** What any pipe that polls as writable takes at once. */
const SMALLEST_PIPE_BUF = 512;

/** Returns how many bytes were taken. */
type WriteNow = (bytes: Buffer) => number;

function writeTo(fd: number): WriteNow {
  return (bytes) => {
    try {
      return writeSync(fd, bytes);
    } catch (error) {
      // A reader that has gone away takes everything.
      return errorCode(error) === 'EAGAIN' ? 0 : bytes.length;
    }
  };
}

function writeToSocket(): WriteNow {
  const send = native().libc.func('long send(int, const void *, size_t, int)');
  return (bytes) => Math.max(Number(send(STDERR, bytes, bytes.length, MSG_DONTWAIT)), 0);
}

/** Another writer can still fill the pipe between the poll and the write, so this is the last choice. */
function writeIfReady(): WriteNow {
  const { poll } = native();
  const write = writeTo(STDERR);
  return (bytes) =>
    poll(new Int32Array([STDERR, POLLOUT]), 1, 0) > 0 ? write(bytes.subarray(0, SMALLEST_PIPE_BUF)) : 0;
}

function writeToStream(bytes: Buffer): number {
  if (process.stderr.writableNeedDrain) return 0;
  process.stderr.write(bytes);
  return bytes.length;
}

/**
 * Node blocks on a terminal, and on a pipe once a child has inherited it. Setting O_NONBLOCK would set it for the child
 * too, so on Linux the pipe or terminal is opened a second time.
 */
function chooseWriter(): WriteNow {
  const ownCopy = (): WriteNow =>
    writeTo(openSync(`/proc/self/fd/${STDERR}`, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY));
  // After a plain fstatSync of a pipe or socket, Node's next realpathSync stops early, and `require` loses its way.
  const kind = fstatSync(STDERR, { bigint: true });
  if (process.platform === 'win32' || !(kind.isFIFO() || kind.isSocket() || isatty(STDERR))) return writeToStream;
  const onLinux = process.platform === 'linux' ? [kind.isSocket() ? writeToSocket : ownCopy] : [];
  for (const open of [...onLinux, writeIfReady]) {
    try {
      return open();
    } catch {
      // The pipe belongs to another user, or the native module is missing.
    }
  }
  return writeToStream;
}

const unwritten: Buffer[] = [];
let unwrittenBytes = 0;
let writeNow: WriteNow | undefined;
let retry: NodeJS.Timeout | undefined;

function writeWaiting(): void {
  writeNow ??= chooseWriter();
  retry = undefined;
  for (let first = unwritten[0]; first; first = unwritten[0]) {
    const byteCount = writeNow(first);
    if (byteCount === 0) {
      retry = setTimeout(writeWaiting, RETRY_MS).unref();
      return;
    }
    unwrittenBytes -= byteCount;
    if (byteCount === first.length) unwritten.shift();
    else unwritten[0] = first.subarray(byteCount);
  }
}

/** Returns false, and drops the text, when too much is waiting for the reader. */
export function offerToStandardError(text: string): boolean {
  if (unwrittenBytes > MAX_UNWRITTEN_BYTES) return false;
  const bytes = Buffer.from(text);
  unwritten.push(bytes);
  unwrittenBytes += bytes.length;
  if (!retry) writeWaiting();
  return true;
}

/** Resolves once all is written, or the reader has taken nothing for `patienceMs`. */
export async function standardErrorDrained(patienceMs: number): Promise<void> {
  for (let idleMs = 0; unwrittenBytes > 0 && idleMs < patienceMs; ) {
    const before = unwrittenBytes;
    await delay(RETRY_MS);
    idleMs = unwrittenBytes < before ? 0 : idleMs + RETRY_MS;
  }
}

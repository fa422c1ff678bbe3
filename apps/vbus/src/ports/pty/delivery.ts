// Linux hands a pseudo-terminal's bytes to the reader in the background. A clock that jumps must not overtake them.
import { native } from './native.js';

const POLLIN = 0x1;
/** Linux only. */
const FIONREAD = 0x541b;
/** The kernel holds this much for a reader, and hands over no more until it reads. */
const READER_BYTES = 4095;
/** A reader that takes bytes as they come can hide their arrival. */
const MAX_WAIT_MS = 50;
const PAUSE_MICROSECONDS = 10;

/** C gets these without a copy, as they are made once. */
const pollEntry = new Int32Array(new ArrayBuffer(8));
const count = new Int32Array(new ArrayBuffer(4));
let sleep: ((microseconds: number) => void) | undefined;

/** The events that a descriptor has now. If it has no bytes, the kernel first finishes any that are on their way. */
export function pollNow(fd: number): number {
  pollEntry[0] = fd;
  pollEntry[1] = POLLIN;
  native().poll(pollEntry, 1, 0);
  return pollEntry[1] >>> 16;
}

export function isReadable(fd: number): boolean {
  return (pollNow(fd) & POLLIN) !== 0;
}

/** It waits for a hand-over that has begun, and so for the waking of the reader. */
export function unreadBytes(slave: number): number {
  return native().ioctl(slave, FIONREAD, count) === 0 ? (count[0] as number) : 0;
}

/** Returns once the bytes that were just written have reached the reader. `unread` is what it had before them. */
export function awaitDelivery(slave: number, unread: number): void {
  const endMs = unread > 0 ? performance.now() + MAX_WAIT_MS : 0;
  for (let before = unread; before > 0; ) {
    const now = unreadBytes(slave);
    if (now > before || now >= READER_BYTES || performance.now() > endMs) return;
    before = now;
    sleep ??= native().libc.func('int usleep(uint32_t)');
    sleep(PAUSE_MICROSECONDS);
  }
  pollNow(slave);
  unreadBytes(slave);
}

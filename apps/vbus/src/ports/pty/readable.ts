import { constants } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { pollerClass } from './native.js';

const O_CLOEXEC = 0o2000000;
const UV_READABLE = 1;
const WORKER_POLL_MS = 5;

/** The flags with which Linux makes a descriptor for `whenReadable`. */
export const POLLED_FLAGS = constants.O_NONBLOCK | O_CLOEXEC;

/** Calls back whenever the descriptor may be readable, until the returned function is called. */
export function whenReadable(fd: number, callback: () => void): () => void {
  if (!isMainThread) {
    const timer = setInterval(callback, WORKER_POLL_MS);
    return () => clearInterval(timer);
  }
  const poller = new (pollerClass())(fd, () => {
    poller.poll(UV_READABLE);
    callback();
  });
  poller.poll(UV_READABLE);
  return () => poller.stop();
}

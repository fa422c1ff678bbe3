import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { native } from './native.js';
import { POLLED_FLAGS, whenReadable } from './readable.js';

const IN_ATTRIB = 0x4;
const IN_CLOSE = 0x8 | 0x10;
const IN_OPEN = 0x20;
const IN_Q_OVERFLOW = 0x4000;
const HEADER_BYTES = 16;
/** As much as the kernel queues by default, so a storm of opens cannot hold the event loop. */
const MAX_READS = 128;

/** `unknown` means that the kernel's queue overflowed and events are lost. */
export type FileEvent = 'open' | 'close' | 'attributes' | 'unknown';

function limitError(): Error {
  const remedy =
    native().errno() === constants.errno.ENOSPC
      ? 'out of inotify watches. Raise `sysctl fs.inotify.max_user_watches`'
      : 'out of file descriptors or inotify instances. Raise `ulimit -n` or `sysctl fs.inotify.max_user_instances`';
  return new Error(`cannot watch a pseudo-terminal for clients: ${remedy}`);
}

class Inotify {
  readonly listeners = new Map<number, (event: FileEvent) => void>();
  private readonly addWatch = native().libc.func('int inotify_add_watch(int, const char *, uint32_t)');
  private readonly removeWatch = native().libc.func('int inotify_rm_watch(int, int)');
  private readonly events = Buffer.alloc(4096);
  private readonly fd: number;
  private readonly stopWaiting: () => void;

  constructor() {
    this.fd = native().libc.func('int inotify_init1(int)')(POLLED_FLAGS);
    if (this.fd < 0) throw limitError();
    this.stopWaiting = whenReadable(this.fd, () => this.take());
  }

  add(path: string, listener: (event: FileEvent) => void): number {
    // inotify merges an event with a like one just before it. The folder's copy of each event keeps them apart.
    if (this.listeners.size === 0 && this.addWatch(this.fd, '/dev/pts', IN_OPEN | IN_CLOSE) < 0) throw limitError();
    const watch: number = this.addWatch(this.fd, path, IN_OPEN | IN_CLOSE | IN_ATTRIB);
    if (watch < 0) throw limitError();
    this.listeners.set(watch, listener);
    return watch;
  }

  remove(watch: number): void {
    this.listeners.delete(watch);
    this.removeWatch(this.fd, watch);
  }

  take(): void {
    const { events } = this;
    for (let reads = 0; reads < MAX_READS; reads++) {
      const byteCount = native().read(this.fd, events, events.length);
      if (byteCount <= 0) return;
      for (let at = 0; at < byteCount; at += HEADER_BYTES + events.readUInt32LE(at + 12)) {
        this.dispatch(events.readInt32LE(at), events.readUInt32LE(at + 4));
      }
    }
  }

  close(): void {
    this.stopWaiting();
    closeSync(this.fd);
  }

  private dispatch(watch: number, mask: number): void {
    if (mask & IN_Q_OVERFLOW) for (const listener of this.listeners.values()) listener('unknown');
    else if (mask & IN_OPEN) this.listeners.get(watch)?.('open');
    else if (mask & IN_CLOSE) this.listeners.get(watch)?.('close');
    else if (mask & IN_ATTRIB) this.listeners.get(watch)?.('attributes');
  }
}

/** A user has few inotify instances, so all ports share one. */
let shared: Inotify | undefined;

function closeIfUnused(): void {
  if (shared?.listeners.size !== 0) return;
  shared.close();
  shared = undefined;
}

/** Reports what happens to a pseudo-terminal's slave, until the returned function is called. */
export function watchSlave(path: string, listener: (event: FileEvent) => void): () => void {
  shared ??= new Inotify();
  try {
    const watch = shared.add(path, listener);
    return () => {
      shared?.remove(watch);
      closeIfUnused();
    };
  } finally {
    closeIfUnused();
  }
}

/** Reports now the events that are waiting, for all ports. */
export function takeFileEvents(): void {
  shared?.take();
}

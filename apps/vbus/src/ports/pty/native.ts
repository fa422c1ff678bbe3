import { createRequire } from 'node:module';
import type { LibraryHandle } from 'koffi';

// Every untyped reach into a native package is in this file, and package.json pins those packages.
// Their front doors load far more than vbus needs, which shows in start-up time and memory.
const load = createRequire(import.meta.url);

/** Bare, non-blocking descriptors. node-pty's public `open()` reads the slave, and so steals the client's replies. */
export interface PtyPair {
  master: number;
  slave: number;
  pty: string;
}

export interface Poller {
  /** Asks for one call of the callback. */
  poll(events: number): void;
  stop(): void;
}

interface Native {
  openPair(columns: number, rows: number): PtyPair;
  libc: LibraryHandle;
  errno(): number;
  /** Where a buffer's bytes are, for a C structure that points to them. */
  address(bytes: Buffer): bigint;
  read(fd: number, into: Uint8Array, byteCount: number): number;
  write(fd: number, bytes: Uint8Array, byteCount: number): number;
  ioctl(fd: number, request: number, argument: ArrayBufferView | null): number;
  poll(entries: ArrayBufferView, count: number, timeoutMs: number): number;
  tcflush(fd: number, queue: number): number;
  tcflow(fd: number, action: number): number;
}

let loaded: Native | undefined;

/** Loads node-pty and koffi on first use, and throws if either is missing. */
export function native(): Native {
  if (loaded) return loaded;
  const koffi: typeof import('koffi') = load('koffi');
  const libc = koffi.load(null);
  loaded = {
    openPair: load('node-pty/lib/utils.js').loadNativeModule('pty').module.open,
    libc,
    errno: koffi.errno,
    address: koffi.address,
    // Node's own calls throw on EAGAIN, which costs more than a whole round trip.
    read: libc.func('long read(int, void *, size_t)'),
    write: libc.func('long write(int, const void *, size_t)'),
    ioctl: libc.func('int ioctl(int, unsigned long, void *)'),
    poll: libc.func('int poll(void *, unsigned long, int)'),
    tcflush: libc.func('int tcflush(int, int)'),
    tcflow: libc.func('int tcflow(int, int)'),
  };
  return loaded;
}

/** Loads one of vbus's own C libraries. */
export function loadLibrary(path: string): LibraryHandle {
  return (load('koffi') as typeof import('koffi')).load(path);
}

/** serialport's poller, which can wait on any descriptor. It works on the main thread only. */
export function pollerClass(): new (fd: number, callback: () => void) => Poller {
  return load('@serialport/bindings-cpp/dist/serialport-bindings.js').binding.Poller;
}

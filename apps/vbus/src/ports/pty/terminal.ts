import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import type { OnReadOpts, SocketConstructorOpts } from 'node:net';
import { ReadStream } from 'node:tty';
import type { Framing } from '../port.js';
import { explainLimit } from '../system-error.js';
import { awaitDelivery, isReadable, pollNow, unreadBytes } from './delivery.js';
import { native, type PtyPair } from './native.js';
import { termios } from './termios.js';
import { fileIdentity } from './uart.js';

const POLLHUP = 0x10;
/** Linux only. */
const TIOCGEXCL = 0x80045440;
const OPEN_FLAGS = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;

/** All ports read into this. It is larger than the kernel's 4 KB reads, so Node does one read a turn and stays fair. */
const inbox = new Uint8Array(8192);
/** Handing a small array to C would give it memory outside the heap, which is slow to get and to free. */
const outbox = new Uint8Array(256);

export interface TerminalListener {
  input(bytes: Uint8Array): void;
  /** The master cannot be read any more. */
  broken(): void;
}

function openPair(): PtyPair {
  try {
    return native().openPair(80, 24);
  } catch (failure) {
    throw new Error(`cannot make a pseudo-terminal: ${explainLimit(causeOfFailedOpen() ?? failure)}`);
  }
}

/** node-pty hides errno, so this asks for the same two descriptors again. */
function causeOfFailedOpen(): unknown {
  const opened: number[] = [];
  try {
    for (const path of ['/dev/ptmx', '/dev/null']) opened.push(openSync(path, OPEN_FLAGS));
    return undefined;
  } catch (error) {
    return error;
  } finally {
    for (const fd of opened) closeSync(fd);
  }
}

/** One raw pseudo-terminal. It holds the slave open too, or the master would read EIO between clients. */
export class Terminal {
  readonly path: string;
  readonly identity: string;
  /** The client's, as of the last call of `baudRate`. */
  framing: Framing | undefined;
  /** Makes each write wait until the client can read it. Linux only. */
  deliversAtOnce = false;
  readonly master: number;
  private slave: number | undefined;
  private readonly reader: ReadStream;

  constructor(
    baudRate: number,
    private readonly listener: TerminalListener,
  ) {
    const { master, slave, pty } = openPair();
    this.path = pty;
    this.master = master;
    this.slave = slave;
    this.identity = fileIdentity(fstatSync(slave));
    try {
      for (const fd of [master, slave]) native().ioctl(fd, termios().FIOCLEX, null);
      if (!termios().makeRaw(slave, baudRate)) throw new Error(`cannot set ${pty} to ${baudRate} baud`);
      // With `onread` the stream holds no bytes of its own, so `read()` can never overtake it.
      const callback = (byteCount: number): boolean => {
        listener.input(inbox.slice(0, byteCount));
        return true;
      };
      const options: SocketConstructorOpts & { onread: OnReadOpts } = { onread: { buffer: inbox, callback } };
      this.reader = new ReadStream(master, options);
    } catch (error) {
      closeSync(master);
      closeSync(slave);
      throw error;
    }
    this.reader.on('error', () => listener.broken()).resume();
  }

  baudRate(): number {
    const system = termios();
    const baudRate = system.baudRate(this.master);
    this.framing = system.framing();
    return baudRate;
  }

  /** Linux applies a call about settings to the slave, when it is made on the master. Returns 0 or an errno value. */
  ioctl(request: number, argument: Buffer): number {
    return native().ioctl(this.master, request, argument) === 0 ? 0 : native().errno();
  }

  /** Undefined means that nothing is on its way: the kernel finishes its deferred work before it says so. */
  read(): Uint8Array | undefined {
    const byteCount = native().read(this.master, inbox, inbox.length);
    return byteCount > 0 ? inbox.slice(0, byteCount) : undefined;
  }

  /** Hands the listener one read's worth of input, as the event loop would. */
  readOnce(): void {
    const bytes = this.read();
    if (bytes) this.listener.input(bytes);
  }

  /** Returns how many bytes fitted. The stream's own `write` would block the process on a client that never reads. */
  write(bytes: Uint8Array): number {
    const isSmall = bytes.length <= outbox.length;
    if (isSmall) outbox.set(bytes);
    const slave = this.deliversAtOnce ? this.slave : undefined;
    const unread = slave === undefined ? 0 : unreadBytes(slave);
    const written = Math.max(native().write(this.master, isSmall ? outbox : bytes, bytes.length), 0);
    if (slave !== undefined && written > 0) awaitDelivery(slave, unread);
    return written;
  }

  hasUnread(): boolean {
    return this.slave !== undefined && isReadable(this.slave);
  }

  /** The kernel hands output to the slave in the background, and a poll of the slave waits for that. */
  awaitDelivery(): void {
    this.hasUnread();
  }

  discardUnread(): void {
    if (this.slave !== undefined) native().tcflush(this.slave, termios().TCIFLUSH);
  }

  /** Undoes the exclusive mode and suspended output that a client may leave, as a real port's last close does. */
  release(): void {
    if (this.slave === undefined) return;
    native().ioctl(this.slave, termios().TIOCNXCL, null);
    native().tcflow(this.slave, termios().TCOON);
  }

  /** Asks the kernel whether anyone else has the slave open, by letting go of it for a moment. Linux only. */
  probeForClients(): boolean {
    const { ioctl } = native();
    const exclusive = new Int32Array(1);
    if (this.slave !== undefined) {
      ioctl(this.slave, TIOCGEXCL, exclusive);
      ioctl(this.slave, termios().TIOCNXCL, null);
      closeSync(this.slave);
    }
    const found = (pollNow(this.master) & POLLHUP) === 0;
    try {
      this.slave = openSync(this.path, OPEN_FLAGS);
      if (found && exclusive[0]) ioctl(this.slave, termios().TIOCEXCL, null);
    } catch {
      // A client took the port exclusively in that moment. When it leaves, the listener hears `broken`.
      this.slave = undefined;
    }
    return found;
  }

  close(): void {
    if (this.slave !== undefined) closeSync(this.slave);
    this.slave = undefined;
    this.reader.destroy();
  }
}

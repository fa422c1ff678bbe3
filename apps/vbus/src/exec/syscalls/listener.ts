// Takes a seccomp listener from the launcher, and then the calls that come through it.
import { closeSync } from 'node:fs';
import { native } from '../../ports/pty/native.js';
import { POLLED_FLAGS, whenReadable } from '../../ports/pty/readable.js';
import { Call } from './call.js';

const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const MSG_CMSG_CLOEXEC = 0x40000000;
const POLLIN = 0x1;
const POLLHUP = 0x10;
const ADDRESS_BYTES = 110;
/** Where things are in `struct msghdr`, and in a control message that holds one descriptor. */
const MESSAGE = { control: 32, controlBytes: 40, end: 56 };
const CONTROL = { fd: 16, end: 24 };
/** After this many calls the boards get a turn. */
const CALLS_PER_TURN = 64;

function bindSocket(path: string): number {
  const { libc, errno } = native();
  const address = Buffer.alloc(ADDRESS_BYTES);
  address.writeUInt16LE(AF_UNIX);
  address.write(path, 2);
  const fd: number = libc.func('int socket(int, int, int)')(AF_UNIX, SOCK_DGRAM | POLLED_FLAGS, 0);
  if (fd >= 0 && libc.func('int bind(int, const void *, uint32_t)')(fd, address, address.length) === 0) return fd;
  const error = new Error(`cannot make a socket at ${path} (errno ${errno()})`);
  if (fd >= 0) closeSync(fd);
  throw error;
}

/** Node's own sockets cannot take a descriptor. */
function receiveDescriptor(socket: number): number | undefined {
  const { libc, address } = native();
  const [message, control] = [Buffer.alloc(MESSAGE.end), Buffer.alloc(CONTROL.end)];
  message.writeBigUInt64LE(address(control), MESSAGE.control);
  message.writeUInt32LE(control.length, MESSAGE.controlBytes);
  const byteCount: number = libc.func('long recvmsg(int, void *, int)')(socket, message, MSG_CMSG_CLOEXEC);
  return byteCount >= 0 && message.readUInt32LE(MESSAGE.controlBytes) > 0 ? control.readInt32LE(CONTROL.fd) : undefined;
}

function serveCalls(listener: number, serve: (call: Call) => void): () => void {
  const entry = Buffer.alloc(8);
  entry.writeInt32LE(listener);
  entry.writeInt16LE(POLLIN, 4);
  const stop = whenReadable(listener, () => {
    for (let count = 0; count < CALLS_PER_TURN && native().poll(entry, 1, 0) > 0; count++) {
      // The last process under the filter has ended.
      if (entry.readInt16LE(6) & POLLHUP) return stop();
      const call = Call.receive(listener);
      if (call) serve(call);
    }
  });
  return stop;
}

/** Waits at `path` for one listener, and serves it with what `arrived` gives, until the returned function is called. */
export function awaitListener(path: string, arrived: (listener: number) => (call: Call) => void): () => void {
  const socket = bindSocket(path);
  let listener: number | undefined;
  let stopServing: (() => void) | undefined;
  const stopWaiting = whenReadable(socket, () => {
    listener ??= receiveDescriptor(socket);
    if (listener === undefined) return;
    stopWaiting();
    stopServing = serveCalls(listener, arrived(listener));
  });
  return () => {
    stopWaiting();
    stopServing?.();
    closeSync(socket);
    if (listener !== undefined) closeSync(listener);
  };
}

// One system call that the kernel holds until vbus answers it, and the memory of the thread that made it.
import { constants } from 'node:os';
import { native } from '../../ports/pty/native.js';

const { EFAULT, ENOENT, ENOSYS } = constants.errno;

const NOTIF_RECV = 0xc0502100;
const NOTIF_SEND = 0xc0182101;
const NOTIF_ID_VALID = 0x40082102;
const NOTIF_ADDFD = 0x40182103;
const FLAG_CONTINUE = 1;
const ADDFD_AND_ANSWER = 2;
const O_CLOEXEC = 0o2000000;

/** Where things are in `struct seccomp_notif`. */
const NOTICE = { id: 0, thread: 8, number: 16, arguments: 32, end: 80 };
/** The smallest that a page can be. A read that stays in one cannot fail halfway. */
const PAGE_BYTES = 4096n;
const MAX_PATH_BYTES = 4096;

type Copy = (thread: number, local: Buffer, one: 1, remote: Buffer, alsoOne: 1, flags: 0) => number;

/** All copies to and from a program go through these, whose addresses hold. */
function openTransfer(): { buffer: Buffer; local: Buffer; remote: Buffer; read: Copy; write: Copy } {
  const { libc, address } = native();
  const [buffer, local, remote] = [Buffer.alloc(MAX_PATH_BYTES), Buffer.alloc(16), Buffer.alloc(16)];
  local.writeBigUInt64LE(address(buffer));
  const declare = (name: string): Copy => libc.func(`long ${name}(int, void *, long, void *, long, long)`);
  return { buffer, local, remote, read: declare('process_vm_readv'), write: declare('process_vm_writev') };
}

let transfer: ReturnType<typeof openTransfer> | undefined;
const answer = Buffer.alloc(24);

export class Call {
  readonly thread: number;
  readonly number: number;
  /** Why the last copy to or from the program failed. */
  memoryError = 0;

  private constructor(
    private readonly listener: number,
    private readonly notice: Buffer,
  ) {
    this.thread = notice.readUInt32LE(NOTICE.thread);
    this.number = notice.readInt32LE(NOTICE.number);
  }

  /** Blocks unless the listener is readable. Undefined if a signal has ended the call meanwhile. */
  static receive(listener: number): Call | undefined {
    const notice = Buffer.allocUnsafe(NOTICE.end).fill(0);
    return native().ioctl(listener, NOTIF_RECV, notice) === 0 ? new Call(listener, notice) : undefined;
  }

  get id(): bigint {
    return this.notice.readBigUInt64LE(NOTICE.id);
  }

  int(index: number): number {
    return this.notice.readInt32LE(NOTICE.arguments + 8 * index);
  }

  pointer(index: number): bigint {
    return this.notice.readBigUInt64LE(NOTICE.arguments + 8 * index);
  }

  read(pointer: bigint, byteCount: number): Buffer | undefined {
    const bytes = this.copy('read', pointer, byteCount);
    return bytes && Buffer.from(bytes);
  }

  /** Undefined for what is no path: the kernel then has the error for it. */
  readPath(pointer: bigint): string | undefined {
    const firstBytes = Number(PAGE_BYTES - (pointer % PAGE_BYTES));
    for (const byteCount of [firstBytes, MAX_PATH_BYTES]) {
      const bytes = this.copy('read', pointer, byteCount);
      const end = bytes?.indexOf(0);
      if (end !== -1) return bytes?.toString('utf8', 0, end);
    }
    return undefined;
  }

  /** Lets the kernel make the call as it is. */
  pass(): void {
    if (!this.send(0, 0, FLAG_CONTINUE) && native().errno() !== ENOENT) this.finish(ENOSYS);
  }

  /** Ends the call with an errno value, or with 0 for success. */
  finish(error: number): void {
    this.send(0, error, 0);
  }

  /** Puts at most 4,096 bytes in the program's memory, and ends the call with `result`. */
  finishWith(pointer: bigint, bytes: Buffer, result = 0): void {
    // A thread that has gone may have left its number to another process.
    if (native().ioctl(this.listener, NOTIF_ID_VALID, this.notice) !== 0) return;
    transfer ??= openTransfer();
    transfer.buffer.set(bytes);
    if (this.copy('write', pointer, bytes.length)) this.send(result, 0, 0);
    else this.finish(EFAULT);
  }

  /** Ends an open by giving the program a copy of a descriptor. */
  finishOpen(fd: number, openFlags: number): void {
    this.startAnswer();
    answer.writeUInt32LE(ADDFD_AND_ANSWER, 8);
    answer.writeUInt32LE(fd, 12);
    answer.writeUInt32LE(openFlags & O_CLOEXEC, 20);
    if (native().ioctl(this.listener, NOTIF_ADDFD, answer) < 0) this.finish(native().errno());
  }

  private startAnswer(): void {
    this.notice.copy(answer.fill(0), 0, NOTICE.id, NOTICE.thread);
  }

  private send(result: number, error: number, flags: number): boolean {
    this.startAnswer();
    answer.writeUInt32LE(result, 8);
    answer.writeInt32LE(-error, 16);
    answer.writeUInt32LE(flags, 20);
    return native().ioctl(this.listener, NOTIF_SEND, answer) === 0;
  }

  private copy(direction: 'read' | 'write', pointer: bigint, byteCount: number): Buffer | undefined {
    transfer ??= openTransfer();
    const { buffer, local, remote } = transfer;
    local.writeUInt32LE(byteCount, 8);
    remote.writeBigUInt64LE(pointer);
    remote.writeUInt32LE(byteCount, 8);
    const copied = transfer[direction](this.thread, local, 1, remote, 1, 0);
    if (copied === byteCount) return buffer.subarray(0, byteCount);
    this.memoryError = copied < 0 ? native().errno() : EFAULT;
    return undefined;
  }
}

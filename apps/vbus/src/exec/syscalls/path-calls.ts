// The calls that name a file. Those about an alias are made by vbus on the real file, and all others go on as they are.
import { closeSync, constants, existsSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { constants as system } from 'node:os';
import { basename } from 'node:path';
import { native } from '../../ports/pty/native.js';
import { uartNamed, uarts } from '../../ports/pty/uart.js';
import type { LatencyTimers } from '../latency-timers.js';
import type { Call } from './call.js';
import type { Architecture, CallName } from './filter.js';
import { identityOf, type Name, type Names } from './names.js';

const { EINVAL, ENODATA, ENOENT } = system.errno;
const { O_CREAT, O_EXCL, O_NOCTTY, O_NOFOLLOW, O_RDWR, O_WRONLY } = constants;
const O_CLOEXEC = 0o2000000;
const O_PATH = 0o10000000;
const AT_FDCWD = -100;
const AT_SYMLINK_NOFOLLOW = 0x100;
const STATX_BYTES = 256;

/** Where things are in `struct linux_dirent64`. */
const ENTRY = { inode: 0, bytes: 16, type: 18, name: 19 };
const TYPES = { device: 2, folder: 4, link: 10 };
const MAX_LISTING_BYTES = 4096;
const MAX_OPEN_LISTINGS = 1024;

/** The older calls, which have no folder as their first argument. */
const FROM_WORKING_FOLDER: readonly CallName[] = [
  'open',
  'stat',
  'lstat',
  'access',
  'readlink',
  'getxattr',
  'lgetxattr',
];

function directoryEntry({ name, path, link }: Name): Buffer {
  const text = basename(name);
  const entry = Buffer.alloc((ENTRY.name + Buffer.byteLength(text) + 8) & ~7);
  entry.writeUInt32LE(1, ENTRY.inode);
  entry.writeUInt16LE(entry.length, ENTRY.bytes);
  entry.writeUInt8(link ? TYPES.link : statSync(path).isDirectory() ? TYPES.folder : TYPES.device, ENTRY.type);
  entry.write(text, ENTRY.name);
  return entry;
}

/** A link of the user's own is known by being opened to write, or as a terminal. */
function mayBePort(path: string, flags: number): boolean {
  return (flags & (O_RDWR | O_WRONLY | O_NOCTTY)) !== 0 || uartNamed(basename(path)) !== undefined;
}

export class PathCalls {
  private readonly openFile = native().libc.func('int open(const char *, int, int)');
  private readonly accessFile = native().libc.func('int access(const char *, int)');
  private readonly statAt = native().libc.func('long syscall(long, long, const char *, void *, long)');
  private readonly statxAt = native().libc.func('long syscall(long, long, const char *, long, long, void *)');
  /** The listings that have had their aliases and none of their real entries yet, by process and descriptor. */
  private readonly begunListings = new Set<string>();

  constructor(
    private readonly architecture: Architecture,
    private readonly names: Names,
    private readonly timers: LatencyTimers,
    private readonly findAdapterFile: (path: string) => Name | undefined,
  ) {}

  serve(kind: CallName, call: Call): void {
    const first = FROM_WORKING_FOLDER.includes(kind) ? 0 : 1;
    const path = call.readPath(call.pointer(first));
    if (!path) {
      call.pass();
      return;
    }
    const folderFd = first === 0 ? AT_FDCWD : call.int(0);
    const from = `/proc/${call.thread}/${folderFd === AT_FDCWD ? 'cwd' : `fd/${folderFd}`}`;
    const timer = this.timers.resolve(path);
    const name = timer ? { name: path, path: timer } : (this.names.find(path, from) ?? this.findAdapterFile(path));
    const flags = kind === 'openat2' ? O_RDWR : call.int(first + 1);
    if (kind.startsWith('open') && (name || mayBePort(path, flags))) {
      const real = name?.path ?? (path.startsWith('/') ? path : `${from}/${path}`);
      // A real port's driver cleans up during the last close. vbus may not have seen that close yet.
      uarts.get(identityOf(real) ?? '')?.terminal.takeInput();
    }
    if (!name) call.pass();
    else if (existsSync(name.path)) this.redirect(kind, call, name, first + 1);
    else call.finish(ENOENT);
  }

  /** A folder's aliases come first, as a batch of their own, and then the kernel lists it as usual. */
  list(call: Call): void {
    const fd = call.int(0);
    const names = this.names
      .listedIn(`/proc/${call.thread}/fd/${fd}`)
      .filter(({ name, path }) => existsSync(path) && !existsSync(name));
    const entries = Buffer.concat(names.map(directoryEntry));
    const fits = entries.length > 0 && entries.length <= Math.min(call.int(2), MAX_LISTING_BYTES);
    if (fits && this.begins(call.thread, fd)) call.finishWith(call.pointer(1), entries, entries.length);
    else call.pass();
  }

  private begins(thread: number, fd: number): boolean {
    const read = (file: string): string => readFileSync(`/proc/${thread}/${file}`, 'latin1');
    const key = `${/^Tgid:\s*(\d+)/m.exec(read('status'))?.[1]}:${fd}`;
    if (this.begunListings.delete(key) || !/^pos:\s*0$/m.test(read(`fdinfo/${fd}`))) return false;
    if (this.begunListings.size >= MAX_OPEN_LISTINGS) this.begunListings.clear();
    this.begunListings.add(key);
    return true;
  }

  /** `next` is the index of the argument after the path. */
  private redirect(kind: CallName, call: Call, name: Name, next: number): void {
    const { numbers, statBytes } = this.architecture;
    const target = (flags: number): [path: string, flags: number] =>
      name.link && flags & AT_SYMLINK_NOFOLLOW ? [name.link, AT_SYMLINK_NOFOLLOW] : [name.path, 0];
    const finish = (result: number, pointer: bigint, bytes: Buffer): void =>
      result === 0 ? call.finishWith(pointer, bytes) : call.finish(native().errno());
    switch (kind) {
      case 'open':
      case 'openat':
        this.open(call, name.path, call.int(next));
        break;
      case 'openat2':
        this.open(call, name.path, call.read(call.pointer(next), 4)?.readInt32LE() ?? 0);
        break;
      case 'stat':
      case 'lstat':
      case 'fstatat': {
        const [path, flags] = target(kind === 'fstatat' ? call.int(3) : kind === 'lstat' ? AT_SYMLINK_NOFOLLOW : 0);
        const file = Buffer.alloc(statBytes);
        finish(this.statAt(numbers.fstatat, AT_FDCWD, path, file, flags), call.pointer(next), file);
        break;
      }
      case 'statx': {
        const file = Buffer.alloc(STATX_BYTES);
        finish(this.statxAt(numbers.statx, AT_FDCWD, ...target(call.int(2)), call.int(3), file), call.pointer(4), file);
        break;
      }
      case 'readlink':
      case 'readlinkat': {
        const text = name.link && Buffer.from(readlinkSync(name.link)).subarray(0, Math.max(call.int(next + 1), 0));
        if (text) call.finishWith(call.pointer(next), text, text.length);
        else call.finish(EINVAL);
        break;
      }
      case 'getxattr':
      case 'lgetxattr':
        call.finish(ENODATA);
        break;
      default:
        call.finish(this.accessFile(name.path, call.int(next)) === 0 ? 0 : native().errno());
    }
  }

  private open(call: Call, path: string, flags: number): void {
    // The real path is a link, the port must not become vbus's own terminal, and the kernel hands on no O_PATH.
    const fd: number = this.openFile(
      path,
      (flags & ~(O_CREAT | O_EXCL | O_NOFOLLOW | O_PATH)) | O_NOCTTY | O_CLOEXEC,
      0,
    );
    if (fd < 0) {
      call.finish(native().errno());
      return;
    }
    call.finishOpen(fd, flags);
    closeSync(fd);
  }
}

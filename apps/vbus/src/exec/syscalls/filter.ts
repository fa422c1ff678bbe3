// Which system calls go to vbus, as a seccomp filter. It sees numbers only, so it passes on every call that has a path.
import { IOCTL } from '../../ports/pty/ioctls.js';

export type CallName =
  | 'ioctl'
  | 'open'
  | 'openat'
  | 'openat2'
  | 'stat'
  | 'lstat'
  | 'fstatat'
  | 'statx'
  | 'access'
  | 'faccessat'
  | 'faccessat2'
  | 'readlink'
  | 'readlinkat'
  | 'getxattr'
  | 'lgetxattr'
  | 'getdents64';

export interface Architecture {
  /** Its AUDIT_ARCH_ value. A program of another one, such as a 32-bit one, is left alone. */
  readonly id: number;
  readonly statBytes: number;
  readonly numbers: Partial<Record<CallName, number>> & { readonly fstatat: number; readonly statx: number };
}

const SHARED = { openat2: 437, faccessat2: 439 };
const GENERIC = {
  ...SHARED,
  getxattr: 8,
  lgetxattr: 9,
  ioctl: 29,
  faccessat: 48,
  openat: 56,
  getdents64: 61,
  readlinkat: 78,
  fstatat: 79,
  statx: 291,
};
const X64 = {
  ...SHARED,
  open: 2,
  stat: 4,
  lstat: 6,
  ioctl: 16,
  access: 21,
  readlink: 89,
  getxattr: 191,
  lgetxattr: 192,
  getdents64: 217,
  openat: 257,
  fstatat: 262,
  readlinkat: 267,
  faccessat: 269,
  statx: 332,
};

export const ARCHITECTURES: Partial<Record<NodeJS.Architecture, Architecture>> = {
  x64: { id: 0xc000003e, statBytes: 144, numbers: X64 },
  arm64: { id: 0xc00000b7, statBytes: 128, numbers: GENERIC },
  riscv64: { id: 0xc00000f3, statBytes: 128, numbers: GENERIC },
};

/** Without an alias, only these matter. */
const PORT_CALLS: readonly string[] = ['open', 'openat', 'openat2'];

const LOAD = 0x20;
const JUMP_IF_EQUAL = 0x15;
const RETURN = 0x06;
const ALLOW = 0x7fff0000;
const NOTIFY = 0x7fc00000;
/** Where things are in `struct seccomp_data`. An argument's low half comes first. */
const DATA = { number: 0, architecture: 4, secondArgument: 24 };

/** A jump goes to the end that it names, or else to the next instruction. */
type End = 'allow' | 'notify';
type Instruction = { code: number; value: number; ifEqual?: End; ifNot?: End };

export function buildFilter({ id, numbers }: Architecture, hasAliases: boolean): Buffer {
  const load = (value: number): Instruction => ({ code: LOAD, value });
  const notifyOn = (value: number): Instruction => ({ code: JUMP_IF_EQUAL, value, ifEqual: 'notify' });
  const require = (value: number): Instruction => ({ code: JUMP_IF_EQUAL, value, ifNot: 'allow' });
  const { ioctl = 0, ...others } = numbers;
  const wanted = Object.entries(others).filter(([name]) => hasAliases || PORT_CALLS.includes(name));
  const instructions: Instruction[] = [
    load(DATA.architecture),
    require(id),
    load(DATA.number),
    ...wanted.map(([, number]) => notifyOn(number)),
    require(ioctl),
    load(DATA.secondArgument),
    ...Object.values(IOCTL).map(notifyOn),
    { code: RETURN, value: ALLOW },
    { code: RETURN, value: NOTIFY },
  ];
  const ends = { allow: instructions.length - 2, notify: instructions.length - 1 };
  const bytes = Buffer.alloc(instructions.length * 8);
  for (const [index, { code, value, ifEqual, ifNot }] of instructions.entries()) {
    const distance = (end: End | undefined): number => (end ? ends[end] - index - 1 : 0);
    bytes.writeUInt16LE(code, index * 8);
    bytes.writeUInt8(distance(ifEqual), index * 8 + 2);
    bytes.writeUInt8(distance(ifNot), index * 8 + 3);
    bytes.writeUInt32LE(value, index * 8 + 4);
  }
  return bytes;
}

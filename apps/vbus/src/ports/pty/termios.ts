import type { Framing } from '../port.js';
import { framingOf } from './framing.js';
import { IOCTL } from './ioctls.js';
import { native } from './native.js';

/** What differs between systems in driving a terminal. */
export interface Termios {
  FIOCLEX: number;
  TIOCEXCL: number;
  TIOCNXCL: number;
  TCIFLUSH: number;
  TCOON: number;
  /** No echo, no translation, 8N1. Returns false on failure. */
  makeRaw(fd: number, baudRate: number): boolean;
  baudRate(fd: number): number;
  /** Of the terminal that `baudRate` last looked at. */
  framing(): Framing | undefined;
}

/** Processors on which Linux has the generic ioctl numbers and `termios2` layout used here. */
export const LINUX_ARCHITECTURES = ['x64', 'ia32', 'arm', 'arm64', 'riscv64', 'loong64'];

const { TCGETS2, TCSETS2 } = IOCTL;
const CS8_CREAD_CLOCAL = 0o60 | 0o200 | 0o4000;
/** Alone, it means that the speed is given as a number. With low bits, it selects one of the high rates. */
const BOTHER = 0o10000;
const LOW_RATES = [0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19_200, 38_400];
const HIGH_RATES = [0, 57_600, 115_200, 230_400, 460_800, 500_000, 576_000, 921_600, 1_000_000];
/** Where things are in `struct termios2`. */
const WORD = { iflag: 0, oflag: 1, cflag: 2, lflag: 3, ispeed: 9, ospeed: 10, count: 11 };

/** Clients that use `cfgetospeed` understand only the named rates, so a name is used where there is one. */
function linuxSpeedBits(baudRate: number): number {
  const low = LOW_RATES.indexOf(baudRate);
  return low >= 0 ? low : BOTHER | Math.max(HIGH_RATES.indexOf(baudRate), 0);
}

function linux(): Termios {
  const { ioctl } = native();
  const settings = new Uint32Array(WORD.count);
  return {
    FIOCLEX: 0x5451,
    TIOCEXCL: 0x540c,
    TIOCNXCL: 0x540d,
    TCIFLUSH: 0,
    TCOON: 1,
    makeRaw(fd, baudRate) {
      if (ioctl(fd, TCGETS2, settings) !== 0) return false;
      settings[WORD.iflag] = settings[WORD.oflag] = settings[WORD.lflag] = 0;
      settings[WORD.cflag] = CS8_CREAD_CLOCAL | linuxSpeedBits(baudRate);
      settings[WORD.ispeed] = settings[WORD.ospeed] = baudRate;
      return ioctl(fd, TCSETS2, settings) === 0;
    },
    baudRate(fd) {
      ioctl(fd, TCGETS2, settings);
      return settings[WORD.ospeed] ?? 0;
    },
    framing: () => framingOf(settings[WORD.cflag] ?? 0),
  };
}

/** Speeds are plain numbers on macOS, so its C library can do the work and the structure stays opaque. */
function macOs(): Termios {
  const { libc } = native();
  const tcgetattr = libc.func('int tcgetattr(int, void *)');
  const tcsetattr = libc.func('int tcsetattr(int, int, const void *)');
  const cfmakeraw = libc.func('void cfmakeraw(void *)');
  const cfsetspeed = libc.func('int cfsetspeed(void *, unsigned long)');
  const cfgetospeed = libc.func('unsigned long cfgetospeed(const void *)');
  const TCSANOW = 0;
  const settings = new Uint8Array(72);
  return {
    FIOCLEX: 0x20006601,
    TIOCEXCL: 0x2000740d,
    TIOCNXCL: 0x2000740e,
    TCIFLUSH: 1,
    TCOON: 2,
    makeRaw(fd, baudRate) {
      if (tcgetattr(fd, settings) !== 0) return false;
      cfmakeraw(settings);
      return cfsetspeed(settings, baudRate) === 0 && tcsetattr(fd, TCSANOW, settings) === 0;
    },
    baudRate(fd) {
      tcgetattr(fd, settings);
      return Number(cfgetospeed(settings));
    },
    framing: () => undefined,
  };
}

let chosen: Termios | undefined;

export function termios(): Termios {
  chosen ??= process.platform === 'darwin' ? macOs() : linux();
  return chosen;
}

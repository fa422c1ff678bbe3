// Linux forces 8 data bits and no parity on a pseudo-terminal, but stores the bits of `c_cflag` that mean nothing.
// So other framing is kept there, where every process finds it and it holds across opens. native/uart/control.c does
// the same. PARODD is set beside it: a program outside `vbus exec` that asks for no parity clears that, and so 8N1 holds.
import type { HostSpeed } from '@vbus/vdevice';

const CSIZE = 0o60;
const CS8 = 0o60;
const CSTOPB = 0o100;
const PARENB = 0o400;
const PARODD = 0o1000;
const CMSPAR = 0o10000000000;

const FRAMING = CSIZE | PARENB | PARODD;
const SPARE_SHIFT = 16;
const SPARE_IN_USE = 1 << 22;
const SPARE = (FRAMING << SPARE_SHIFT) | SPARE_IN_USE;

/** Turns the flags that a program sets into ones that the kernel keeps. */
export function hideFraming(flags: number): number {
  if ((flags & (CSIZE | PARENB)) === CS8) return (flags & ~SPARE) >>> 0;
  return ((flags & ~(FRAMING | SPARE)) | CS8 | PARODD | SPARE_IN_USE | ((flags & FRAMING) << SPARE_SHIFT)) >>> 0;
}

/** Turns the flags that the kernel keeps into those that the program set. */
export function showFraming(flags: number): number {
  if (!(flags & SPARE_IN_USE)) return flags;
  if (!(flags & PARODD)) return (flags & ~SPARE) >>> 0;
  return ((flags & ~(FRAMING | SPARE)) | ((flags >>> SPARE_SHIFT) & FRAMING)) >>> 0;
}

/** From the flags that the kernel keeps. Undefined is 8N1. */
export function framingOf(keptFlags: number): HostSpeed['framing'] {
  const flags = showFraming(keptFlags);
  if ((flags & (CSIZE | PARENB | CSTOPB)) === CS8) return undefined;
  const [set, clear] = flags & CMSPAR ? (['mark', 'space'] as const) : (['odd', 'even'] as const);
  return {
    dataBits: 5 + ((flags & CSIZE) >> 4),
    parity: flags & PARENB ? (flags & PARODD ? set : clear) : 'none',
    stopBits: flags & CSTOPB ? 2 : 1,
  };
}

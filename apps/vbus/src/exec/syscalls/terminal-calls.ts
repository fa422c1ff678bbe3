// The ioctl calls of a supervised program on a port. native/uart/control.c does the same for other programs.
import { constants } from 'node:os';
import { hideFraming, showFraming } from '../../ports/pty/framing.js';
import { IOCTL } from '../../ports/pty/ioctls.js';
import { type Uart, uarts } from '../../ports/pty/uart.js';
import type { LatencyTimers } from '../latency-timers.js';
import type { Call } from './call.js';
import { identityOf } from './names.js';

const { EFAULT, EIO } = constants.errno;
const QUEUE = { output: 1, both: 2 };

/** The sizes of what the calls point to, on 64-bit Linux. */
const BYTES = { int: 4, termio: 17, termios: 36, termios2: 44, serial: 72, counters: 80 };
const CFLAG_OFFSET = 8;
/** Where each byte of the old `struct termio` is in a termios. It has the low half of each set of flags. */
const TERMIO_PLACES = [0, 1, 4, 5, 8, 9, 12, 13, 16, 17, 18, 19, 20, 21, 22, 23, 24];

function drainThen(call: Call, uart: Uart, rest: () => void): void {
  uart.drain((error) => (error === 0 ? rest() : call.finish(error)));
}

/** As the program set them, in a termios2. Undefined once the port is unplugged. */
function settingsOf({ terminal }: Uart): Buffer | undefined {
  const settings = Buffer.alloc(BYTES.termios2);
  if (terminal.ioctl(IOCTL.TCGETS2, settings) !== 0) return undefined;
  settings.writeUInt32LE(showFraming(settings.readUInt32LE(CFLAG_OFFSET)), CFLAG_OFFSET);
  return settings;
}

function getSettings(call: Call, uart: Uart, byteCount: number): void {
  const settings = settingsOf(uart);
  if (!settings) call.finish(EIO);
  else if (byteCount !== BYTES.termio) call.finishWith(call.pointer(2), settings.subarray(0, byteCount));
  else call.finishWith(call.pointer(2), Buffer.from(TERMIO_PLACES.map((place) => settings.readUInt8(place))));
}

/** What the program wants, as a termios or a termios2. */
function wantedSettings(call: Call, uart: Uart, byteCount: number): Buffer | undefined {
  const given = call.read(call.pointer(2), byteCount);
  if (!given || byteCount !== BYTES.termio) return given;
  const settings = settingsOf(uart);
  for (const [index, place] of TERMIO_PLACES.entries()) settings?.writeUInt8(given.readUInt8(index), place);
  return settings;
}

function setSettings(call: Call, uart: Uart, byteCount: number, when: 'now' | 'drained' | 'flushed'): void {
  const { terminal } = uart;
  const settings = wantedSettings(call, uart, byteCount);
  if (!settings) {
    call.finish(EFAULT);
    return;
  }
  settings.writeUInt32LE(hideFraming(settings.readUInt32LE(CFLAG_OFFSET)), CFLAG_OFFSET);
  // vbus looks at the port before and after, so each byte is heard with the settings that it was written under.
  const apply = (): void => {
    terminal.takeInput();
    if (when === 'flushed') terminal.discardUnread();
    const error = terminal.ioctl(byteCount === BYTES.termios2 ? IOCTL.TCSETS2 : IOCTL.TCSETS, settings);
    terminal.takeInput();
    call.finish(error);
  };
  if (when === 'now') apply();
  // A drain ends inside the event queue, where the port must not be entered again.
  else drainThen(call, uart, () => setImmediate(apply));
}

function flush(call: Call, uart: Uart): void {
  const queue = call.int(2);
  if (queue !== QUEUE.output && queue !== QUEUE.both) {
    call.pass();
    return;
  }
  uart.control(IOCTL.TCFLSH, Buffer.alloc(0));
  if (queue === QUEUE.both) uart.terminal.discardUnread();
  call.finish(0);
}

function get(call: Call, uart: Uart, request: number, byteCount: number): void {
  const argument = Buffer.alloc(byteCount);
  uart.control(request, argument);
  call.finishWith(call.pointer(2), argument);
}

function set(call: Call, uart: Uart, request: number, byteCount: number, timers: LatencyTimers): void {
  const argument = call.read(call.pointer(2), byteCount);
  const error = argument ? uart.control(request, argument) : EFAULT;
  timers.follow(uart);
  call.finish(error);
}

type Handler = (call: Call, uart: Uart, request: number, timers: LatencyTimers) => void;

const getting =
  (byteCount: number): Handler =>
  (call, uart, request) =>
    get(call, uart, request, byteCount);
const setting =
  (byteCount: number): Handler =>
  (call, uart, request, timers) =>
    set(call, uart, request, byteCount, timers);
const draining: Handler = (call, uart) => drainThen(call, uart, () => call.pass());

const HANDLERS: Record<(typeof IOCTL)[keyof typeof IOCTL], Handler> = {
  [IOCTL.TCGETS]: (call, uart) => getSettings(call, uart, BYTES.termios),
  [IOCTL.TCGETS2]: (call, uart) => getSettings(call, uart, BYTES.termios2),
  [IOCTL.TCSETS]: (call, uart) => setSettings(call, uart, BYTES.termios, 'now'),
  [IOCTL.TCSETSW]: (call, uart) => setSettings(call, uart, BYTES.termios, 'drained'),
  [IOCTL.TCSETSF]: (call, uart) => setSettings(call, uart, BYTES.termios, 'flushed'),
  [IOCTL.TCSETS2]: (call, uart) => setSettings(call, uart, BYTES.termios2, 'now'),
  [IOCTL.TCSETSW2]: (call, uart) => setSettings(call, uart, BYTES.termios2, 'drained'),
  [IOCTL.TCSETSF2]: (call, uart) => setSettings(call, uart, BYTES.termios2, 'flushed'),
  [IOCTL.TCGETA]: (call, uart) => getSettings(call, uart, BYTES.termio),
  [IOCTL.TCSETA]: (call, uart) => setSettings(call, uart, BYTES.termio, 'now'),
  [IOCTL.TCSETAW]: (call, uart) => setSettings(call, uart, BYTES.termio, 'drained'),
  [IOCTL.TCSETAF]: (call, uart) => setSettings(call, uart, BYTES.termio, 'flushed'),
  [IOCTL.TCSBRK]: draining,
  [IOCTL.TCSBRKP]: draining,
  [IOCTL.TIOCSBRK]: draining,
  [IOCTL.TCFLSH]: flush,
  [IOCTL.TIOCOUTQ]: getting(BYTES.int),
  [IOCTL.TIOCSERGETLSR]: getting(BYTES.int),
  [IOCTL.TIOCMGET]: getting(BYTES.int),
  [IOCTL.TIOCMSET]: setting(BYTES.int),
  [IOCTL.TIOCMBIS]: setting(BYTES.int),
  [IOCTL.TIOCMBIC]: setting(BYTES.int),
  [IOCTL.TIOCGICOUNT]: getting(BYTES.counters),
  [IOCTL.TIOCGSERIAL]: getting(BYTES.serial),
  [IOCTL.TIOCSSERIAL]: setting(BYTES.serial),
};

export function serveIoctl(call: Call, timers: LatencyTimers): void {
  const uart = uarts.get(identityOf(`/proc/${call.thread}/fd/${call.int(0)}`) ?? '');
  const request = call.int(1) >>> 0;
  if (!uart) {
    call.pass();
    return;
  }
  // The filter passes on no other request than these.
  HANDLERS[request as keyof typeof HANDLERS](call, uart, request, timers);
  // The poller calls from outside Node's scheduling, where promises that the boards settle would be left waiting.
  setImmediate(() => undefined);
}

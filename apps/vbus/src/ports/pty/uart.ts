import { constants } from 'node:os';
import { basename } from 'node:path';
import type { Line, SendQueue } from '../port.js';
import { IOCTL } from './ioctls.js';

const { EIO, ENOTTY } = constants.errno;

/** DTR and RTS. */
const OUTPUTS = 0x2 | 0x4;
/** CTS, carrier and DSR are always on, so that no client waits for them. */
const INPUTS = 0x20 | 0x40 | 0x100;
const TRANSMITTER_EMPTY = 1;

/** An FT232R's clock, and the bytes that its chip holds where the driver cannot take them back. */
const BAUD_BASE = 24_000_000;
const FIFO_BYTES = 256;
/** With these flags, 38400 stands for the base divided by the custom divisor. */
const CUSTOM_SPEED = { mask: 0x1030, flags: 0x30, baudRate: 38_400 };
const LOW_LATENCY = 0x2000;

/** Where things are in `struct serial_struct` and in `struct serial_icounter_struct`. */
const SERIAL = { flags: 16, fifoSize: 20, customDivisor: 24, baudBase: 28, closeDelay: 32, closingWait: 40 };
const COUNTER = { received: 16, sent: 20, overrun: 40 };

const EMPTY_QUEUE: SendQueue = {
  unsentBytes: () => 0,
  whenSent(run) {
    run();
    return () => undefined;
  },
  discardUnsent: () => 0,
};

/** The pseudo-terminal under a UART. */
export interface UartTerminal {
  /** As `fileIdentity` gives it. */
  readonly identity: string;
  readonly path: string;
  /** The first is the bus's own. */
  readonly links: readonly string[];
  /** Takes in all that clients have done so far. */
  takeInput(): void;
  /** Makes a call on the pseudo-terminal itself. Returns 0 or an errno value. */
  ioctl(request: number, argument: Buffer): number;
  discardUnread(): void;
}

const plugged = new Map<string, Uart>();

export function fileIdentity({ dev, ino }: { dev: number | bigint; ino: number | bigint }): string {
  return `${dev}:${ino}`;
}

/** The UARTs of this process that are plugged in, by the identity of their terminals. */
export const uarts: ReadonlyMap<string, Uart> = plugged;

/** Finds one by the file name of its terminal, or of a link to that. */
export function uartNamed(name: string): Uart | undefined {
  for (const uart of plugged.values()) if (uart.fileNames.includes(name)) return uart;
  return undefined;
}

/** What a serial adapter has and a pseudo-terminal lacks: a queue before the wire, modem lines and counters. */
export class Uart {
  readonly fileNames: readonly string[];
  /** Bytes since it was plugged in. Its adapter does the counting. */
  writtenBytes = 0;
  receivedBytes = 0;
  overrunBytes = 0;
  /** Of `writtenBytes`, those that a drain has reported as sent. */
  private drainedBytes = 0;
  private readonly queue: SendQueue;
  private outputs = OUTPUTS;
  private serial = { flags: 0, customDivisor: 0, closeDelay: 50, closingWait: 3000 };
  private readonly drains = new Set<(error: number) => void>();

  constructor(
    private readonly line: Line,
    readonly terminal: UartTerminal,
  ) {
    this.fileNames = [terminal.path, ...terminal.links].map((path) => basename(path));
    this.queue = line.queue ?? EMPTY_QUEUE;
    plugged.set(terminal.identity, this);
  }

  get lowLatency(): boolean {
    return (this.serial.flags & LOW_LATENCY) !== 0;
  }

  /** The speed on the wire, when the terminal is set to `baudRate`. */
  trueBaudRate(baudRate: number): number {
    if (baudRate !== CUSTOM_SPEED.baudRate) return baudRate;
    const { flags, customDivisor } = this.serial;
    const isCustom = (flags & CUSTOM_SPEED.mask) === CUSTOM_SPEED.flags && customDivisor > 0;
    return isCustom ? Math.round(BAUD_BASE / customDivisor) : baudRate;
  }

  /** Every open raises DTR and RTS. */
  opened(): void {
    this.outputs = OUTPUTS;
  }

  /** Calls back with 0 once all that was written has crossed the wire, or with an errno value. Returns what cancels it. */
  drain(done: (error: number) => void): () => void {
    let stopWaiting: (() => void) | undefined;
    const cancel = (): void => {
      this.drains.delete(finish);
      stopWaiting?.();
    };
    const finish = (error: number): void => {
      cancel();
      this.drainedBytes = this.writtenBytes;
      done(error);
    };
    this.drains.add(finish);
    this.terminal.takeInput();
    // A command in that input may have set off an unplug.
    if (this.drains.has(finish)) stopWaiting = this.queue.whenSent(() => finish(0));
    return cancel;
  }

  /** Answers a call in place. For TCFLSH that is the output's part. Returns 0 or an errno value. */
  control(request: number, argument: Buffer): number {
    this.terminal.takeInput();
    switch (request) {
      case IOCTL.TIOCMGET:
        argument.writeInt32LE(this.outputs | INPUTS);
        break;
      case IOCTL.TIOCMSET:
        this.outputs = argument.readInt32LE() & OUTPUTS;
        break;
      case IOCTL.TIOCMBIS:
        this.outputs |= argument.readInt32LE() & OUTPUTS;
        break;
      case IOCTL.TIOCMBIC:
        this.outputs &= ~argument.readInt32LE();
        break;
      case IOCTL.TIOCOUTQ:
        argument.writeInt32LE(this.unsentBytes());
        break;
      case IOCTL.TIOCSERGETLSR:
        argument.writeInt32LE(this.unsentBytes() === 0 ? TRANSMITTER_EMPTY : 0);
        break;
      case IOCTL.TCFLSH:
        this.discardOutput();
        break;
      case IOCTL.TIOCGICOUNT:
        this.writeCounters(argument);
        break;
      case IOCTL.TIOCGSERIAL:
        this.writeSerial(argument);
        break;
      case IOCTL.TIOCSSERIAL:
        this.readSerial(argument);
        break;
      default:
        return ENOTTY;
    }
    return 0;
  }

  unplug(): void {
    plugged.delete(this.terminal.identity);
    for (const finish of this.drains) finish(EIO);
  }

  private unsentBytes(): number {
    return Math.min(this.queue.unsentBytes(), this.writtenBytes - this.drainedBytes);
  }

  private discardOutput(): void {
    const { line, queue } = this;
    const byteCount = queue.discardUnsent(queue.unsentBytes() - this.unsentBytes() + FIFO_BYTES);
    if (byteCount === 0) return;
    this.writtenBytes -= byteCount;
    const remedy = 'To send them, call tcdrain first (in pyserial, flush)';
    line.note(`the client discarded ${byteCount} bytes that had not reached the wire. ${remedy}`, 'output-discarded');
  }

  private writeCounters(argument: Buffer): void {
    const sentBytes = this.writtenBytes - this.unsentBytes();
    argument.fill(0);
    argument.writeInt32LE(this.receivedBytes | 0, COUNTER.received);
    argument.writeInt32LE(sentBytes | 0, COUNTER.sent);
    argument.writeInt32LE(this.overrunBytes | 0, COUNTER.overrun);
  }

  private writeSerial(argument: Buffer): void {
    argument.fill(0);
    argument.writeInt32LE(this.serial.flags, SERIAL.flags);
    argument.writeInt32LE(FIFO_BYTES, SERIAL.fifoSize);
    argument.writeInt32LE(this.serial.customDivisor, SERIAL.customDivisor);
    argument.writeInt32LE(BAUD_BASE, SERIAL.baudBase);
    argument.writeUInt16LE(this.serial.closeDelay, SERIAL.closeDelay);
    argument.writeUInt16LE(this.serial.closingWait, SERIAL.closingWait);
  }

  private readSerial(argument: Buffer): void {
    this.serial = {
      flags: argument.readInt32LE(SERIAL.flags),
      customDivisor: argument.readInt32LE(SERIAL.customDivisor),
      closeDelay: argument.readUInt16LE(SERIAL.closeDelay),
      closingWait: argument.readUInt16LE(SERIAL.closingWait),
    };
    // The speed may have changed.
    this.terminal.takeInput();
  }
}

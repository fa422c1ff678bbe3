import { constants } from 'node:os';
import { Losses } from '../losses.js';
import type { Framing, Line } from '../port.js';
import { assumeClients, type Clients, CountedClients } from './clients.js';
import type { FileEvent } from './inotify.js';
import { makeLinks, refreshLinks, removeLinks } from './links.js';
import { Terminal } from './terminal.js';
import { Uart } from './uart.js';

/** More than the kernel holds for one terminal: whatever comes after it was written after the call began. */
const MAX_TAKEN_BYTES = 128 * 1024;
const NO_CLIENT =
  'no program has the port open. Open it before the reply is due, and keep it open. If your adapter keeps unread output, give the bus `keepUnread: true`';

/** A pseudo-terminal with its links and clients, from plugging in to unplugging. */
export class Adapter {
  readonly terminal: Terminal;
  private readonly clients: Clients;
  private readonly losses: Losses;
  private readonly uart: Uart;
  /** The earliest speed at which bytes that are still unread may have been written. */
  private earlierBaudRate: number;
  private reported: { present: boolean; baudRate: number };
  /** Set while the line handles input. An instant reply then needs no second look at speed or clients. */
  private inputBaudRate: number | undefined;
  private settling: NodeJS.Immediate | undefined;
  private sentSinceFlush = false;
  private closed = false;

  constructor(
    private readonly line: Line,
    private readonly links: readonly string[],
    broken: () => void,
  ) {
    this.losses = new Losses(line, { absent: NO_CLIENT });
    this.earlierBaudRate = line.baudRate();
    this.reported = { present: false, baudRate: this.earlierBaudRate };
    this.terminal = new Terminal(this.earlierBaudRate, { input: (bytes) => this.hear(bytes), broken });
    const { terminal } = this;
    this.uart = new Uart(line, {
      identity: terminal.identity,
      path: terminal.path,
      links,
      takeInput: () => this.takeInput(),
      ioctl: (request, argument) => (this.closed ? constants.errno.EIO : terminal.ioctl(request, argument)),
      discardUnread: () => terminal.discardUnread(),
    });
    const onEvent = (event: FileEvent): void => {
      if (event === 'open') this.uart.opened();
      if (event === 'attributes') refreshLinks(links, this.terminal.path);
      else this.settleSoon();
    };
    let clients: Clients | undefined;
    try {
      clients =
        process.platform === 'linux'
          ? new CountedClients(this.terminal, onEvent, line.keepsUnread)
          : assumeClients(onEvent);
      makeLinks(links, this.terminal.path);
    } catch (error) {
      clients?.stop();
      this.uart.unplug();
      this.terminal.close();
      throw error;
    }
    this.clients = clients;
  }

  /** The terminal that the links lead to. */
  get path(): string {
    return this.terminal.path;
  }

  hasClient(): boolean {
    if (this.inputBaudRate === undefined) this.clients.update();
    return this.clients.present();
  }

  baudRate(): number {
    const baudRate = this.inputBaudRate ?? this.clientBaudRate();
    if (baudRate !== this.reported.baudRate) this.settleSoon();
    return baudRate;
  }

  framing(): Framing | undefined {
    return this.terminal.framing;
  }

  send(bytes: Uint8Array): void {
    if (!this.hasClient() && !this.line.keepsUnread) {
      this.losses.drop('absent', bytes.length);
      return;
    }
    if (this.losses.ongoing && !this.terminal.hasUnread()) this.losses.end();
    const lostBytes = bytes.length - this.terminal.write(bytes);
    this.sentSinceFlush = true;
    this.uart.receivedBytes += bytes.length;
    if (lostBytes === 0) return;
    this.uart.overrunBytes += lostBytes;
    this.losses.drop('overrun', lostBytes);
  }

  takeInput(): void {
    if (this.closed) return;
    this.clients.update();
    this.readWaiting();
    if (this.closed) return;
    this.clients.settle();
    const now = { present: this.clients.present(), baudRate: this.clientBaudRate() };
    if (now.present === this.reported.present && now.baudRate === this.reported.baudRate) return;
    this.reported = now;
    this.line.changed();
  }

  flush(): void {
    if (this.sentSinceFlush) this.terminal.awaitDelivery();
    this.sentSinceFlush = false;
  }

  close(): void {
    this.closed = true;
    clearImmediate(this.settling);
    removeLinks(this.links, this.terminal.path);
    this.clients.stop();
    this.terminal.close();
    this.uart.unplug();
  }

  private clientBaudRate(): number {
    return this.uart.trueBaudRate(this.terminal.baudRate());
  }

  /** Events and speed changes can come to light in the middle of a send, where the line must not be entered again. */
  private settleSoon(): void {
    this.settling ??= setImmediate(() => {
      this.settling = undefined;
      this.takeInput();
    });
  }

  private readWaiting(): void {
    for (let takenBytes = 0; takenBytes < MAX_TAKEN_BYTES && !this.closed; ) {
      const baudRate = this.clientBaudRate();
      const bytes = this.terminal.read();
      if (!bytes) {
        this.earlierBaudRate = baudRate;
        return;
      }
      this.hear(bytes);
      takenBytes += bytes.length;
    }
  }

  private hear(bytes: Uint8Array): void {
    this.clients.update();
    this.clients.heard();
    const baudRate = this.baudRate();
    const alsoHeardAt = baudRate === this.earlierBaudRate ? undefined : this.earlierBaudRate;
    this.earlierBaudRate = this.inputBaudRate = baudRate;
    this.uart.writtenBytes += bytes.length;
    try {
      this.line.write(bytes, baudRate, alsoHeardAt, this.terminal.framing);
    } finally {
      this.inputBaudRate = undefined;
    }
  }
}

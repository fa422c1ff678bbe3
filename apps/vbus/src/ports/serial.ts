import { setTimeout as delay } from 'node:timers/promises';
import type { BindingPortInterface } from '@serialport/bindings-cpp';
import { Losses } from './losses.js';
import { type Line, MAX_UNSENT_BYTES, type Port } from './port.js';
import { openDevice } from './serial-device.js';
import { errorSummary } from './system-error.js';

/** How often the boards' speed is looked at. A change is followed one look later, after its acknowledgement. */
const LOOK_MS = 50;
/** A pause of this length after output means that the acknowledgement is out. */
const PAUSE_MS = 10;
const REOPEN_MS = 500;
/** A device reports no bytes in flight, so `takeInput` gives them this long to arrive. */
const INPUT_GRACE_MS = 5;
/** The far end may never take what was sent, and `flush` must still end. */
const MAX_FLUSH_MS = 1000;

class SerialDevicePort implements Port {
  private readonly losses: Losses;
  private readonly looking = setInterval(() => this.look(), LOOK_MS);
  private readonly pause = setTimeout(() => this.followSpeed(), PAUSE_MS);
  private changeSeen = false;
  private device: BindingPortInterface | undefined;
  /** Writes and speed changes, in order. */
  private queue: Promise<void> = Promise.resolve();
  private unsentBytes = 0;
  private plugged = true;
  private closed = false;

  constructor(
    private readonly line: Line,
    private readonly path: string,
    device: BindingPortInterface,
    private speed: number,
  ) {
    this.losses = new Losses(line);
    void this.serve(device);
  }

  send(bytes: Uint8Array): void {
    if (!this.hasClient() || bytes.length === 0) return;
    if (this.unsentBytes > MAX_UNSENT_BYTES) {
      this.losses.drop('overrun', bytes.length);
      return;
    }
    if (this.unsentBytes === 0) this.losses.end();
    const copy = Buffer.from(bytes);
    this.unsentBytes += copy.length;
    void this.enqueue('write to', (device) => device.write(copy)).then(() => {
      this.unsentBytes -= copy.length;
    });
    this.pause.refresh();
  }

  baudRate(): number {
    return this.speed;
  }

  /** The far end of a cable cannot be seen, so it counts as there while the device is. */
  hasClient(): boolean {
    return this.plugged && this.device !== undefined;
  }

  takeInput(): Promise<void> {
    return delay(INPUT_GRACE_MS);
  }

  flush(): Promise<void> {
    return Promise.race([this.queue, delay(MAX_FLUSH_MS, undefined, { ref: false })]);
  }

  /** The device is not vbus's to remove, so the far end meets silence rather than an error. */
  setPlugged(plugged: boolean): void {
    this.plugged = plugged;
    this.line.changed();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.looking);
    clearTimeout(this.pause);
    await this.closeDevice();
  }

  private async closeDevice(): Promise<void> {
    const { device } = this;
    this.device = undefined;
    // A device that has vanished may fail to close, and is gone either way.
    await device?.close().catch(() => undefined);
  }

  private enqueue(action: string, run: (device: BindingPortInterface) => Promise<void>): Promise<void> {
    this.queue = this.queue
      .then(() => this.device && run(this.device))
      .catch((error) => {
        if (this.device) this.line.note(`cannot ${action} ${this.path}: ${errorSummary(error)}`, 'port-failed');
      });
    return this.queue;
  }

  private look(): void {
    if (this.changeSeen) this.followSpeed();
    this.changeSeen = this.line.baudRate() !== this.speed;
  }

  private followSpeed(): void {
    const baudRate = this.line.baudRate();
    if (baudRate === this.speed) return;
    this.speed = baudRate;
    void this.enqueue(`set ${baudRate} baud on`, async (device) => {
      await device.drain();
      await device.update({ baudRate });
      this.line.changed();
    });
  }

  private async serve(device: BindingPortInterface): Promise<void> {
    this.device = device;
    const inbox = Buffer.alloc(4096);
    for (;;) {
      const result = await device.read(inbox, 0, inbox.length).catch(errorSummary);
      if (this.closed) return;
      if (typeof result === 'string') return this.reopen(result);
      if (!this.plugged) continue;
      // The host may reach the boards' new speed before this port does.
      const baudRate = this.line.baudRate();
      const bytes = Uint8Array.from(inbox.subarray(0, result.bytesRead));
      this.line.write(bytes, baudRate, baudRate === this.speed ? undefined : this.speed);
    }
  }

  private async reopen(reason: string): Promise<void> {
    await this.closeDevice();
    this.line.note(`lost ${this.path} (${reason}). vbus opens it again when it is back`, 'port-failed');
    this.line.changed();
    while (!this.closed) {
      const device = await openDevice(this.path, this.speed).catch(() => delay(REOPEN_MS, undefined, { ref: false }));
      if (!device) continue;
      if (this.closed) return device.close();
      void this.serve(device);
      return this.line.changed();
    }
  }
}

/** Puts a bus on an existing serial port, which follows the boards' speed. */
export async function openSerial(line: Line, path: string): Promise<Port> {
  const baudRate = line.baudRate();
  return new SerialDevicePort(line, path, await openDevice(path, baudRate), baudRate);
}

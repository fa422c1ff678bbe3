import type { BindingPortInterface } from '@serialport/bindings-cpp';
import { openDevice } from '../ports/serial-device.js';
import { errorSummary } from '../ports/system-error.js';

const MAX_UNSENT_BYTES = 1024 * 1024;

/** The host's end of a cable to a real board. */
export class RealPort {
  /** Rejects when the port is lost. */
  readonly lost: Promise<never>;
  private queue: Promise<void> = Promise.resolve();
  private unsentBytes = 0;

  private constructor(
    private readonly device: BindingPortInterface,
    private readonly path: string,
    receive: (bytes: Uint8Array) => void,
  ) {
    this.lost = this.read(receive);
    // Closing the port ends the read too, and by then nobody is waiting.
    this.lost.catch(() => undefined);
  }

  static async open(path: string, baudRate: number, receive: (bytes: Uint8Array) => void): Promise<RealPort> {
    return new RealPort(await openDevice(path, baudRate), path, receive);
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.unsentBytes > MAX_UNSENT_BYTES) throw new Error(`${this.path} is over ${MAX_UNSENT_BYTES} bytes behind`);
    const copy = Buffer.from(bytes);
    this.unsentBytes += copy.length;
    await this.inTurn(() => this.device.write(copy));
    this.unsentBytes -= copy.length;
  }

  setBaudRate(baudRate: number): Promise<void> {
    return this.inTurn(async () => {
      await this.device.drain();
      await this.device.update({ baudRate });
    });
  }

  async close(): Promise<void> {
    await this.device.close().catch(() => undefined);
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(action);
    return this.queue;
  }

  private async read(receive: (bytes: Uint8Array) => void): Promise<never> {
    const inbox = Buffer.alloc(4096);
    for (;;) {
      const { bytesRead } = await this.device.read(inbox, 0, inbox.length).catch((error) => {
        throw new Error(`lost ${this.path}: ${errorSummary(error)}`);
      });
      receive(Uint8Array.from(inbox.subarray(0, bytesRead)));
    }
  }
}

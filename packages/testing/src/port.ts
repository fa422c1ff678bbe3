import { Duplex } from 'node:stream';
import { CLOCK, MAX_UNREAD_BYTES, type Plug, type PlugIn } from './plug.js';
import type { BoardClock } from './time.js';

/** A bus as a stream. It fails with an error when the adapter is unplugged. */
export class RigPort extends Duplex {
  readonly #plug: Plug;

  constructor(plugIn: PlugIn, baudRate: number | undefined) {
    super({ allowHalfOpen: false });
    this.#plug = plugIn(baudRate, {
      receive: (bytes) => (this.readableLength < MAX_UNREAD_BYTES ? this.push(bytes) : this.#plug.overrun()),
      lose: (error) => this.destroy(error),
    });
  }

  /** The name of the bus. */
  get path(): string {
    return this.#plug.bus.spec.name;
  }

  get baudRate(): number | undefined {
    return this.#plug.baudRate;
  }

  get [CLOCK](): BoardClock {
    return this.#plug.takeClock();
  }

  /** Changes the host's rate, as serialport's method of this name does. */
  update({ baudRate }: { baudRate: number }, done?: (error: null) => void): void {
    this.#plug.baudRate = baudRate;
    done?.(null);
  }

  override _read(): void {}

  override _write(bytes: Buffer, _encoding: string, done: () => void): void {
    this.#plug.write(bytes);
    done();
  }

  override _final(done: () => void): void {
    this.#plug.remove();
    this.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#plug.remove();
    done(error);
  }
}

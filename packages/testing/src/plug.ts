import type { VirtualBus } from '@vbus/vdevice';
import type { BoardClock, Time } from './time.js';

/** The key under which the SDK looks for a port's clock. */
export const CLOCK = Symbol.for('vbus.clock');

/** As much as a kernel keeps for a program that does not read. */
export const MAX_UNREAD_BYTES = 65_536;

type Framing = NonNullable<Parameters<VirtualBus['write']>[1]>['framing'];

export interface PlugUser {
  receive(bytes: Buffer): void;
  /** With an error when the adapter was unplugged, and without when the rig was closed. */
  lose(error: Error | undefined): void;
}

/** One host's attachment to a bus. */
export class Plug {
  /** Whether the host has taken board time for its own timers, so that each of its waits shows as an alarm. */
  isTimed = false;
  /** Undefined is 8 data bits, no parity and 1 stop bit. */
  framing: Framing;
  readonly #detach: () => void;

  constructor(
    readonly bus: VirtualBus,
    /** Undefined suits every board. */
    public baudRate: number | undefined,
    private readonly user: PlugUser,
    private readonly time: Time,
    private readonly plugs: Set<Plug>,
  ) {
    if (!bus.plugged) throw new Error(`No such file or directory: the adapter of ${bus.spec.name} is unplugged`);
    plugs.add(this);
    this.#detach = bus.attach({
      receive(bytes): void {
        time.wake();
        user.receive(Buffer.from(bytes));
      },
      baudRate: () => this.baudRate,
      framing: () => this.framing,
      setPlugged: (plugged): void => {
        if (!plugged) this.lose(new Error(`the adapter of ${bus.spec.name} was unplugged`));
      },
    });
    time.wake();
  }

  takeClock(): BoardClock {
    this.isTimed = true;
    return this.time;
  }

  write(bytes: Uint8Array): void {
    this.time.act(() => this.bus.write(bytes, { baudRate: this.baudRate, framing: this.framing }));
  }

  overrun(): void {
    this.bus.note(
      `dropped output: the host has left ${MAX_UNREAD_BYTES} bytes unread; read from the port`,
      'port-not-read',
    );
  }

  lose(error?: Error): void {
    this.remove();
    this.user.lose(error);
  }

  remove(): void {
    this.#detach();
    this.plugs.delete(this);
    this.time.wake();
  }
}

export type PlugIn = (baudRate: number | undefined, user: PlugUser) => Plug;

import { CLOCK, MAX_UNREAD_BYTES, type Plug, type PlugIn } from './plug.js';
import type { BoardClock, Time } from './time.js';

const BITS_PER_BYTE = 10;
const DEFAULTS = {
  dataBits: 8 as 5 | 6 | 7 | 8,
  stopBits: 1 as 1 | 1.5 | 2,
  parity: 'none',
  lock: true,
  rtscts: false,
  xon: false,
  xoff: false,
  xany: false,
  hupcl: true,
};

export type OpenOptions = { path: string; baudRate: number } & Partial<typeof DEFAULTS>;

export type PortInfo = { path: string } & Record<
  'manufacturer' | 'serialNumber' | 'pnpId' | 'locationId' | 'productId' | 'vendorId',
  string | undefined
>;

/** What serialport takes as its `binding`. */
export interface Binding {
  list(): Promise<PortInfo[]>;
  open(options: OpenOptions): Promise<BindingPort>;
}

/** An open port, as serialport's bindings have them. */
export class BindingPort {
  readonly openOptions: Required<OpenOptions>;
  isOpen = true;
  readonly #plug: Plug;
  #unread = Buffer.alloc(0);
  #failure: Error | undefined;
  #wake: (() => void) | undefined;
  #sentAtMs = 0;

  constructor(
    options: OpenOptions,
    plugIn: PlugIn,
    private readonly time: Time,
    private readonly onClose: () => void,
  ) {
    this.openOptions = { ...DEFAULTS, ...options };
    this.#plug = plugIn(options.baudRate, {
      receive: (bytes): void => {
        if (this.#unread.length < MAX_UNREAD_BYTES) this.#unread = Buffer.concat([this.#unread, bytes]);
        else this.#plug.overrun();
        this.#wake?.();
      },
      lose: (error) => this.#fail(error ?? new Error('the rig was closed')),
    });
    const { dataBits, parity, stopBits } = this.openOptions;
    this.#plug.framing = { dataBits, parity, stopBits } as Plug['framing'];
  }

  get [CLOCK](): BoardClock {
    return this.#plug.takeClock();
  }

  async close(): Promise<void> {
    if (!this.isOpen) throw new Error('Port is not open');
    this.isOpen = false;
    this.#plug.remove();
    this.#fail(Object.assign(new Error('Canceled'), { canceled: true }));
  }

  async read(buffer: Buffer, offset: number, length: number): Promise<{ buffer: Buffer; bytesRead: number }> {
    for (this.#check(); this.#unread.length === 0; this.#check()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const bytesRead = this.#unread.copy(buffer, offset, 0, length);
    this.#unread = this.#unread.subarray(bytesRead);
    return { buffer, bytesRead };
  }

  async write(bytes: Buffer): Promise<void> {
    this.#check();
    const { bus, baudRate = bus.baudRate } = this.#plug;
    const wireMs = bus.spec.timing === 'instant' ? 0 : (bytes.length * BITS_PER_BYTE * 1000) / baudRate;
    this.#sentAtMs = Math.max(this.#sentAtMs, this.time.nowMs()) + wireMs;
    this.#plug.write(bytes);
  }

  async update({ baudRate }: { baudRate: number }): Promise<void> {
    this.#check();
    this.#plug.baudRate = baudRate;
  }

  async getBaudRate(): Promise<{ baudRate: number }> {
    this.#check();
    return { baudRate: this.#plug.baudRate ?? this.openOptions.baudRate };
  }

  /** No board looks at the modem lines. */
  async set(): Promise<void> {
    this.#check();
  }

  async get(): Promise<{ cts: boolean; dsr: boolean; dcd: boolean }> {
    this.#check();
    return { cts: true, dsr: true, dcd: true };
  }

  async flush(): Promise<void> {
    this.#check();
    this.#unread = Buffer.alloc(0);
  }

  async drain(): Promise<void> {
    this.#check();
    await new Promise<void>((resolve) => this.time.after(this.#sentAtMs - this.time.nowMs(), resolve));
  }

  #check(): void {
    if (this.#failure) throw this.#failure;
  }

  #fail(error: Error): void {
    this.#failure = error;
    this.onClose();
    this.#wake?.();
  }
}

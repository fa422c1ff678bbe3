import {
  type BoardModel,
  type Fault,
  type FaultSpec,
  type Note,
  Simulation,
  type SimulationEvents,
  UsageError,
  unknownName,
  type VirtualBus,
  type VirtualDevice,
} from '@vbus/vdevice';
import { type Binding, BindingPort } from './binding.js';
import { loadRig, type RigInput } from './load.js';
import { Plug, type PlugIn } from './plug.js';
import { RigPort } from './port.js';
import { simulations } from './report.js';
import { type BoardClock, Time, type TimeMode } from './time.js';
import { takeTimers } from './timers.js';

export interface RigOptions {
  /** Default: `auto`. */
  readonly time?: TimeMode;
  /** Puts `setTimeout`, `setInterval`, `Date` and `performance.now` on board time, until the rig is closed. */
  readonly timers?: boolean;
  /** serialport's `SerialPort` class. It then opens and lists this rig's buses, and no others, until the rig is closed. */
  readonly serialport?: { readonly binding: object; list: unknown };
  /** The bus behind each serial path. Default: each bus's name and link, or any path where there is one bus. */
  readonly paths?: Readonly<Record<string, string>>;
  /** The same seed gives the same faults. Default: 1. */
  readonly seed?: number;
  /** Boards of your own. */
  readonly models?: readonly BoardModel[];
}

/** The physical world around one board. Axes count from 1. */
export type RigDevice = Pick<VirtualDevice, 'state' | 'setInputs' | 'setPower' | 'setJammed' | 'push'>;

/** Tells the SDK that no native code is behind serialport, so that a worker thread may open a path. */
const IN_PROCESS = Symbol.for('vbus.in-process');
const TIME_MODES: readonly string[] = ['auto', 'manual', 'real'];

/** A rig inside this process. */
export class TestRig implements Disposable {
  /** For `new SerialPort({ path, baudRate, binding })`. */
  readonly binding: Binding;
  readonly #simulation: Simulation;
  readonly #time: Time;
  readonly #plugs = new Set<Plug>();
  readonly #undo: (() => void)[] = [];
  #isClosed = false;

  constructor(input: RigInput, { time = 'auto', timers, serialport, paths, seed, models }: RigOptions) {
    if (!TIME_MODES.includes(time)) throw new UsageError(unknownName('time', time, TIME_MODES));
    this.#simulation = new Simulation(loadRig(input, models), { seed, journal: 'usual' });
    simulations.set(this, this.#simulation);
    this.#time = new Time(this.#simulation, time, () => [...this.#plugs].some(({ isTimed }) => !isTimed));
    this.binding = this.#bind(paths);
    if (timers) this.#undo.push(takeTimers(this.#time));
    if (serialport) this.#intercept(serialport);
  }

  /** Why boards ignored or refused things: the notes since the start or a reset, with repeats folded. */
  get notes(): readonly Note[] {
    return this.#simulation.notes;
  }

  get clock(): BoardClock {
    return this.#time;
  }

  /** Opens a bus as a stream. The name may be left out where the rig has one bus. With no rate, any board hears it. */
  port(bus?: string, { baudRate }: { readonly baudRate?: number } = {}): RigPort {
    return new RigPort(this.#plugInto(this.#simulation.bus(bus)), baudRate);
  }

  /** The id may be left out where the rig has one board. */
  device(id?: string): RigDevice {
    const ids = this.#simulation.devices.map(({ spec }) => spec.id);
    if (id === undefined && ids.length > 1) throw new UsageError(`say which device: ${ids.slice(0, 16).join(', ')}`);
    const device = this.#simulation.device(id ?? ids[0] ?? '');
    const time = this.#time;
    return {
      state: () => time.act(() => device.state()),
      setInputs: (drives) => time.act(() => device.setInputs(drives)),
      setPower: (state) => time.act(() => device.setPower(state)),
      setJammed: (axis, jammed) => time.act(() => device.setJammed(axis, jammed)),
      push: (axis, steps) => time.act(() => device.push(axis, steps)),
    };
  }

  addFault(fault: FaultSpec): Fault {
    return this.#time.act(() => this.#simulation.addFault(fault));
  }

  /** Clears one fault, or with no id all of them. */
  clearFaults(id?: number): void {
    this.#time.act(() => this.#simulation.clearFaults(id));
  }

  /** Returns the function that ends the subscription. */
  on<Type extends 'note' | 'traffic' | 'output'>(
    type: Type,
    listener: (event: SimulationEvents[Type]) => void,
  ): () => void {
    return this.#simulation.on(type, listener);
  }

  /** Lets board time pass, with the code under test reacting as it does. */
  async advance(durationMs: number): Promise<void> {
    if (!(Number.isFinite(durationMs) && durationMs >= 0)) {
      throw new UsageError(`time advances by 0 ms or more, not ${durationMs}`);
    }
    this.#checkOpen();
    await this.#time.advance(durationMs);
  }

  /** Makes boards, mechanisms, faults and notes as a fresh rig has them. Ports stay open, and time does not go back. */
  reset(): void {
    this.#time.act(() => this.#simulation.reset());
  }

  /** Closes every port, and gives back the timers and serialport. */
  close(): void {
    this.#isClosed = true;
    this.#simulation.conclude();
    for (const plug of this.#plugs) plug.lose();
    for (const undo of this.#undo.splice(0)) undo();
    this.#time.stop();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new UsageError('the rig is closed');
  }

  #plugInto(bus: VirtualBus): PlugIn {
    this.#checkOpen();
    return (baudRate, user) => new Plug(bus, baudRate, user, this.#time, this.#plugs);
  }

  #bind(paths: RigOptions['paths']): Binding {
    const { buses } = this.#simulation;
    const known = new Map(
      paths
        ? Object.entries(paths).map(([path, name]) => [path, this.#simulation.bus(name)])
        : buses.map((bus) => [bus.spec.link ?? bus.spec.name, bus]),
    );
    const locks = new Map<VirtualBus, BindingPort>();
    const blank = { serialNumber: undefined, pnpId: undefined, locationId: undefined, productId: undefined };
    return {
      list: async () =>
        [...known].flatMap(([path, { plugged }]) =>
          plugged ? { path, manufacturer: 'vbus', vendorId: undefined, ...blank } : [],
        ),
      open: async (options): Promise<BindingPort> => {
        const { path } = options;
        const bus = known.get(path) ?? buses.find(({ spec }) => !paths && (buses.length === 1 || spec.name === path));
        if (!bus) throw new Error(`No such file or directory, cannot open ${path}; the rig has ${[...known.keys()]}`);
        if (locks.has(bus) && options.lock !== false) throw new Error(`Cannot lock port ${path}: it is open already`);
        const unlock = (): void => void (locks.get(bus) === port && locks.delete(bus));
        const port: BindingPort = new BindingPort(options, this.#plugInto(bus), this.#time, unlock);
        if (port.openOptions.lock) locks.set(bus, port);
        return port;
      },
    };
  }

  /** Every SerialPort that names no binding shares one object, so changing that reaches code that is already loaded. */
  #intercept(serialport: NonNullable<RigOptions['serialport']>): void {
    const { binding, list } = serialport;
    const before = { ...binding };
    Object.assign(this.binding.open, { [IN_PROCESS]: true });
    Object.assign(binding, this.binding);
    serialport.list = this.binding.list;
    this.#undo.push(() => {
      Object.assign(binding, before);
      serialport.list = list;
    });
  }
}

/** Starts a rig in this process, with no pseudo-terminal and no native module. */
export function createRig(input: RigInput, options: RigOptions = {}): TestRig {
  return new TestRig(input, options);
}

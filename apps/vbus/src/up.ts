import {
  type DeviceState,
  type Fault,
  type FaultSpec,
  type InputDrive,
  type Note,
  type PowerState,
  parseValue,
  type SimulationEvents,
} from '@vbus/vdevice';
import { advanceMs } from './control/bodies.js';
import type { BusAddress } from './live/bus-ports.js';
import { hearOut } from './live/last-words.js';
import { startRig, type UpOptions } from './live/start.js';
import type { RigInput } from './rig/load.js';

/** The physical world around one board. Axes count from 1. */
export interface RunningDevice {
  state(): Promise<DeviceState>;
  setInputs(drives: Readonly<Record<string, InputDrive>>): Promise<void>;
  setPower(state: PowerState): Promise<void>;
  setJammed(axis: number, jammed: boolean): Promise<void>;
  /** Moves the carriage by hand, in motor steps. */
  push(axis: number, steps: number): Promise<void>;
}

/** A rig on real ports. Each call takes effect after all that clients have written before it. */
export interface RunningRig extends AsyncDisposable {
  /** The control API's URL. */
  readonly control: string;
  readonly token: string;
  /** The dashboard's link, which holds the token. */
  readonly dashboard: string;
  readonly buses: readonly BusAddress[];
  /** A bus's serial port. The name may be left out where the rig has one bus. */
  path(bus?: string): string;
  device(id: string): RunningDevice;
  /** Why boards ignored or refused things: the notes so far since the start or a reset, with repeats folded. */
  readonly notes: readonly Note[];
  /** Returns the function that ends the subscription. */
  on<Type extends 'note' | 'traffic' | 'output'>(
    type: Type,
    listener: (event: SimulationEvents[Type]) => void,
  ): () => void;
  /** Runs board time, and resolves once all output due is in the ports. */
  advance(durationMs: number): Promise<void>;
  addFault(fault: FaultSpec): Promise<Fault>;
  /** Clears one fault, or with no id all of them. */
  clearFaults(id?: number): Promise<void>;
  /** Makes everything as a fresh rig has it. Ports stay open. */
  reset(): Promise<void>;
  close(): Promise<void>;
}

/** Does what `vbus up` does, in this process, and resolves once every port works. */
export async function up(rig: RigInput = [], options: UpOptions = {}): Promise<RunningRig> {
  const { live, control, token, dashboard, close: closeRig } = await startRig(rig, options);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= hearOut(live)
      .then(() => void live.simulation.conclude())
      .finally(closeRig);
    return closing;
  };
  return {
    control,
    token,
    dashboard,
    buses: live.buses.map(({ address }) => address),
    path(bus): string {
      const { name, path } = live.portsOf(bus).address;
      if (path === null) throw new Error(`${name} has no serial port, as this system has no pseudo-terminals`);
      return path;
    },
    device(id): RunningDevice {
      const device = live.simulation.device(id);
      return {
        state: () => live.inspect(() => device.state()),
        setInputs: (drives) => live.perform(() => device.setInputs(drives)),
        setPower: (state) => live.perform(() => device.setPower(state)),
        setJammed: (axis, jammed) => live.perform(() => device.setJammed(axis, jammed)),
        push: (axis, steps) => live.perform(() => device.push(axis, steps)),
      };
    },
    get notes(): readonly Note[] {
      return closing ? live.simulation.notes : live.pacer.act(() => live.simulation.notes);
    },
    on: (type, listener) => live.simulation.on(type, listener),
    advance: async (durationMs) => live.advance(parseValue(advanceMs, durationMs)),
    addFault: (fault) => live.perform((simulation) => simulation.addFault(fault)),
    clearFaults: (id) => live.perform((simulation) => simulation.clearFaults(id)),
    reset: () => live.perform((simulation) => simulation.reset()),
    close,
    [Symbol.asyncDispose]: close,
  };
}

import type { AxisSetup, BusSpec, InputSpec, OptionValue, OutputSpec, Pace, VirtualDevice } from '@vbus/vdevice';
import type { BusAddress, BusPorts } from '../live/bus-ports.js';
import type { LiveRig } from '../live/live-rig.js';

/** What a device is, which never changes while the rig runs. */
export interface DeviceView {
  readonly id: string;
  readonly model: string;
  readonly title: string;
  readonly address: number | null;
  readonly options: Readonly<Record<string, OptionValue>>;
  /** A harmless command to try. */
  readonly example: string;
  readonly axes: readonly AxisSetup[];
  readonly inputs: readonly InputSpec[];
  readonly outputs: readonly OutputSpec[];
}

export interface BusView extends BusAddress, Pick<BusSpec, 'timing' | 'halfDuplex' | 'link' | 'serial'> {
  /** The speed of its first board. */
  readonly baudRate: number;
  readonly hasClient: boolean;
  /** Null where there is no client, or it has no speed. */
  readonly clientBaudRate: number | null;
  readonly plugged: boolean;
}

export interface ClockView extends Pace {
  readonly nowMs: number;
}

export interface RigView {
  readonly clock: ClockView;
  readonly buses: readonly (BusView & { readonly devices: readonly DeviceView[] })[];
}

export function clockView(live: LiveRig): ClockView {
  return { ...live.pacer.pace, nowMs: live.simulation.clock.nowMs };
}

export function busView({ bus, address, ports }: BusPorts): BusView {
  const { timing, halfDuplex, link, serial } = bus.spec;
  const used = ports.find((port) => port.hasClient());
  return {
    ...address,
    timing,
    halfDuplex,
    link,
    serial,
    baudRate: bus.baudRate,
    hasClient: used !== undefined,
    clientBaudRate: used?.baudRate() ?? null,
    plugged: bus.plugged,
  };
}

function deviceView({ spec }: VirtualDevice): DeviceView {
  const { id, model, address, options, axes, hardware } = spec;
  return {
    id,
    model: model.name,
    title: model.title,
    address: address ?? null,
    options,
    example: model.protocol.example(address),
    axes,
    inputs: hardware.inputs,
    outputs: hardware.outputs,
  };
}

export function rigView(live: LiveRig): RigView {
  return {
    clock: clockView(live),
    buses: live.buses.map((ports) => ({ ...busView(ports), devices: ports.bus.devices.map(deviceView) })),
  };
}

import type { BusView, ClockView, RigView } from '@vbus/control-api';
import { deviceView } from '@vbus/vdevice/journal';
import type { BusPorts } from '../live/bus-ports.js';
import type { LiveRig } from '../live/live-rig.js';

export type { BusView, ClockView, RigView };

export function clockView(live: LiveRig): ClockView {
  return { ...live.pace, nowMs: live.simulation.clock.nowMs };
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
    plugged: bus.plugged && !ports.some((port) => port.hasFailed?.()),
  };
}

export function rigView(live: LiveRig): RigView {
  return {
    clock: clockView(live),
    buses: live.buses.map((ports) => ({ ...busView(ports), devices: ports.bus.devices.map(deviceView) })),
  };
}

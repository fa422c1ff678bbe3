// What the dashboard is told of a rig's parts, live and in a report.
import type { DriveCommands, SettingMeaning } from '../board/panel.js';
import type { DeviceState, VirtualDevice } from '../device/device.js';
import type { DeviceSpec } from '../rig/rig.js';
import { attempt } from '../wire/attempt.js';

export interface DeviceBrief extends Pick<DeviceState, 'id' | 'powered' | 'ready' | 'error'> {
  readonly moving: boolean;
  readonly trouble?: 'jammed' | 'stalled' | 'lost steps';
}

export interface BoardPanel {
  readonly id: string;
  readonly drive: readonly DriveCommands[];
  readonly settings: Readonly<Record<string, SettingMeaning>>;
  readonly thresholds: Readonly<Record<string, number>>;
}

export interface DeviceView extends Pick<DeviceSpec, 'id' | 'options' | 'axes'> {
  readonly model: string;
  readonly title: string;
  readonly address: number | null;
  readonly example: string;
  readonly inputs: DeviceSpec['hardware']['inputs'];
  readonly outputs: DeviceSpec['hardware']['outputs'];
}

export function deviceView({ spec }: VirtualDevice): DeviceView {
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

function troubleOf(device: VirtualDevice, { axes }: DeviceState): DeviceBrief['trouble'] {
  if (axes.some(({ jammed }) => jammed)) return 'jammed';
  if (axes.some(({ moving }, index) => moving && device.segment(index + 1).heldBy)) return 'stalled';
  // A servo that lags makes its steps up before it comes to rest.
  return axes.some(({ lost, moving }) => lost !== 0 && !moving) ? 'lost steps' : undefined;
}

export function briefOf(device: VirtualDevice): DeviceBrief {
  const state = device.state();
  const { id, powered, ready, error, axes } = state;
  return { id, powered, ready, error, moving: axes.some(({ moving }) => moving), trouble: troubleOf(device, state) };
}

export function panelOf(device: VirtualDevice, settings: DeviceState['settings'] = {}): BoardPanel {
  const { id, model, address, axes, hardware } = device.spec;
  const meanings = Object.entries(settings).flatMap(([name, value]) => {
    const meaning = attempt(() => model.panel?.setting?.(name, value));
    return meaning ? [[name, meaning] as const] : [];
  });
  return {
    id,
    drive: axes.flatMap((_, index) => attempt(() => model.panel?.drive?.(address, index + 1, axes.length)) ?? []),
    settings: Object.fromEntries(meanings),
    thresholds: Object.fromEntries(hardware.inputs.map(({ name }) => [name, device.threshold(name)])),
  };
}

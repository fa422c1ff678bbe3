import type { AxisState, DeviceState } from '@vbus/vdevice';
import { NO_CEILING } from '../board-time/ceiling.js';
import { type FindOptions, findRig, findRigs } from '../control/client.js';
import type { ClockView, RigView } from '../control/views.js';
import { busTable } from '../terminal/rig-table.js';
import { table } from '../terminal/table.js';

export function clockLine({ mode, speed, nowMs }: ClockView): string {
  const ceiling = speed < NO_CEILING ? `, at most ${speed} times real time` : '';
  const pace = {
    manual: 'paused',
    real: `running at ${speed} times real time`,
    auto: `shared with the program${ceiling}`,
  };
  return `board time ${(nowMs / 1000).toFixed(3)} s, ${pace[mode]}`;
}

function conditionOf({ powered, ready, error }: DeviceState): string {
  return powered ? [ready ? 'ready' : 'busy', ...(error ? [error] : [])].join(', ') : 'off';
}

function carriageOf({ physical, inUnits, jammed }: AxisState, number: number, name: string | undefined): string {
  const place = inUnits ? `${Number(inUnits.physical.toPrecision(7))} ${inUnits.unit}` : `${physical}`;
  return `${name === undefined ? '' : `${number} (${name}): `}${place}${jammed ? ' (jammed)' : ''}`;
}

/** `view` has the names of the axes. */
export function deviceTable(devices: readonly DeviceState[], view?: RigView): string {
  const setups = new Map(view?.buses.flatMap((bus) => bus.devices.map(({ id, axes }) => [id, axes] as const)));
  const rows = devices.map((device) => [
    device.id,
    device.model,
    String(device.address ?? '-'),
    conditionOf(device),
    device.axes.map(({ position }) => position).join(','),
    device.axes.map((axis, index) => carriageOf(axis, index + 1, setups.get(device.id)?.[index]?.name)).join(','),
  ]);
  return table(['device', 'model', 'address', 'state', 'position', 'carriage'], rows);
}

function detailsOf(device: DeviceState): string {
  const rows = (kind: string, values: object = {}): string[][] =>
    Object.entries(values).map(([name, value]) => [
      kind,
      name,
      `${value}${kind === 'input' && device.driven.includes(name) ? ' (driven)' : ''}`,
    ]);
  return table(
    ['kind', 'name', 'value'],
    [
      ...rows('input', device.inputs),
      ...rows('output', device.outputs),
      ...rows('setting', device.settings),
      ...rows('program', device.programs),
    ],
  );
}

export async function statusCommand(id: string | undefined, flags: FindOptions & { json?: boolean }): Promise<void> {
  if (id !== undefined) {
    const { client, view } = await findRig(flags, id);
    const device = await client.call<DeviceState>('GET', `/api/devices/${encodeURIComponent(id)}`);
    console.log(
      flags.json
        ? JSON.stringify(device)
        : `${deviceTable([device], view)}\n\n${detailsOf(device)}\n\nDashboard: ${client.dashboard}`,
    );
    return;
  }
  for (const { client, view, pid } of await findRigs(flags)) {
    const devices = await client.call<DeviceState[]>('GET', '/api/devices');
    const heading = `${pid === undefined ? '' : `pid ${pid}, `}${clockLine(view.clock)}`;
    console.log(
      flags.json
        ? JSON.stringify({ pid, dashboard: client.dashboard, ...view, devices })
        : [heading, busTable(view), deviceTable(devices, view), `Dashboard: ${client.dashboard}`].join('\n\n'),
    );
  }
}

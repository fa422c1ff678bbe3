// What a rig says in a way that can be read in two ways, where only the axis tells whether that matters.
import { twoReadings } from '../text/numbers.js';
import { POSITION_KEYS } from './axis-keys.js';
import type { KeyPath, Problem } from './problems.js';
import type { DeviceSpec, Rig } from './rig.js';
import type { RigDefinition } from './schema.js';

function valueAt(written: unknown, path: KeyPath): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], written);
}

function stepDoubts(written: unknown, path: KeyPath): Problem[] {
  return [valueAt(written, path)].flat().flatMap((typed) => {
    const doubt = twoReadings(typed);
    return doubt ? [{ path, message: `as a number of steps, ${doubt}` }] : [];
  });
}

function axisDoubts(written: unknown, axes: KeyPath, { given, usualAxes }: DeviceSpec): Problem[] {
  return (given?.axes ?? []).flatMap((axis, index) => {
    const blanks = (['lower', 'upper'] as const).flatMap((end) => {
      const [path, usual] = [[...axes, index, end], usualAxes?.[index]?.[end] ?? null];
      if (valueAt(written, path) !== '' || usual === null) return [];
      const message = `this is blank, which may mean no sensor or the usual one at ${usual}; write "none" or a position`;
      return [{ path, message }];
    });
    const isInSteps = axis?.unit === undefined && axis?.perTurn === undefined;
    return [
      ...blanks,
      ...(isInSteps ? POSITION_KEYS.flatMap((key) => stepDoubts(written, [...axes, index, key])) : []),
    ];
  });
}

/** `written` is the rig before its numbers were read, `definition` the same after, and `rig` what that resolved to. */
export function findDoubts(written: unknown, definition: RigDefinition, rig: Rig): Problem[] {
  const devices = rig.buses.flatMap((bus) => bus.devices);
  const byAxes = new Map(devices.map((device) => [device.given?.axes, device]));
  const ofAxes = definition.buses.flatMap((bus, busIndex) =>
    bus.devices.flatMap(({ axes }, index) => {
      const device = axes && byAxes.get(axes);
      return device ? axisDoubts(written, ['buses', busIndex, 'devices', index, 'axes'], device) : [];
    }),
  );
  const byId = new Map(devices.map((device) => [device.id, device]));
  const inSteps = new Set(
    devices
      .flatMap((device) => device.wires ?? [])
      .filter(({ from }) => 'axis' in from && byId.get(from.device)?.axes[from.axis - 1]?.unit === undefined)
      .map(({ given }) => given),
  );
  const ofWires = (definition.wires ?? []).flatMap((wire, index) =>
    inSteps.has(wire)
      ? (wire.points ?? []).flatMap((_, at) => stepDoubts(written, ['wires', index, 'points', at, 0]))
      : [],
  );
  return [...ofAxes, ...ofWires];
}

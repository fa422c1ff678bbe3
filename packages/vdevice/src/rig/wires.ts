// The rig's `wires`: what each joins, and whether it can.
import * as z from 'zod';
import { findInput, LOGIC_VOLTS } from '../device/inputs.js';
import { messageOf } from '../errors.js';
import { toSteps } from '../mechanism/units.js';
import { VOLTS } from '../text/numbers.js';
import { unknownName } from '../text/suggest.js';
import { position } from './axis-keys.js';
import { flag, quantity, text } from './fields.js';
import { type Report, under } from './problems.js';
import type { BusSpec, DeviceSpec, WireSpec } from './rig.js';

const MAX_POINTS = 1024;
const pin = text(z.string().max(256));

export const wireSchema = z.strictObject({
  from: pin.describe('DEVICE.OUTPUT, or DEVICE.axisN for a carriage'),
  to: pin.describe('DEVICE.INPUT'),
  invert: flag.optional().describe('An output that is on makes the input low'),
  points: z
    .array(z.tuple([position, quantity(z.number().min(-1e12).max(1e12), VOLTS)]))
    .min(2)
    .max(MAX_POINTS)
    .optional()
    .describe('Pairs of position and volts, joined by straight lines, and level past the ends'),
});

export type WireDefinition = z.output<typeof wireSchema>;
type Devices = ReadonlyMap<string, DeviceSpec>;

function sourceOf({ id, axes, hardware }: DeviceSpec, name: string): WireSpec['from'] {
  const output = hardware.outputs.find((each) => each.name === name || each.name === name.toLowerCase());
  if (output) return { device: id, output: output.name, fullDuty: output.unit === undefined ? 1 : output.fullDuty };
  const axisNames = axes.map((_, index) => `axis${index + 1}`);
  const axis = axisNames.indexOf(name.toLowerCase()) + 1;
  if (axis > 0) return { device: id, axis };
  throw new Error(unknownName('output or axis', name, [...hardware.outputs.map((each) => each.name), ...axisNames]));
}

/** Splits DEVICE.PIN, where both may hold dots. The longest id that has such a pin wins. */
function lookUp<Pin>(
  typed: string,
  devices: Devices,
  find: (device: DeviceSpec, name: string) => Pin,
  report: Report,
): [DeviceSpec, Pin] | undefined {
  const parts = typed.trim().split('.');
  let objection: string | undefined;
  for (let count = parts.length - 1; count > 0; count--) {
    const device = devices.get(parts.slice(0, count).join('.'));
    try {
      if (device) return [device, find(device, parts.slice(count).join('.'))];
    } catch (error) {
      objection ??= `${device?.id}: ${messageOf(error)}`;
    }
  }
  if (parts.length === 1 || devices.has(parts.join('.')))
    objection ??= 'expected a device and its pin with a dot between, such as x.driver1';
  const dottedIds = [...devices.keys()].some((id) => id.includes('.'));
  report([], objection ?? unknownName('device', parts.slice(0, dottedIds ? -1 : 1).join('.'), [...devices.keys()]));
  return undefined;
}

function checkPoints({ points = [], invert }: WireDefinition, report: Report): void {
  if (invert && points.length > 0)
    report(['invert'], 'a wire with points cannot be inverted; give the levels that you want');
  const index = points.findIndex(([x], at) => at > 0 && x <= (points[at - 1]?.[0] ?? x));
  if (index >= 0)
    report(
      ['points', index],
      `the points are out of order: ${points[index]?.[0]} comes after ${points[index - 1]?.[0]}; each position must be above the last`,
    );
}

function resolveWire(wire: WireDefinition, devices: Devices, report: Report): WireSpec | undefined {
  const source = lookUp(wire.from, devices, sourceOf, under(report, 'from'));
  const target = lookUp(
    wire.to,
    devices,
    ({ hardware }, name) => findInput(hardware.inputs, name),
    under(report, 'to'),
  );
  checkPoints(wire, report);
  if (!source || !target) return undefined;
  const [[{ axes }, from], [{ id }, input]] = [source, target];
  const axis = 'axis' in from ? axes[from.axis - 1] : undefined;
  if (!wire.points && axis)
    report(['from'], 'a wire from an axis needs "points": pairs of position and volts, such as [[0, 0], [1000, 3.3]]');
  else if (!wire.points && input.kind === 'count')
    report(['to'], `${input.name} takes a count, not a level; give the wire "points" that say which`);
  return {
    from,
    to: id,
    input: input.name,
    invert: wire.invert ?? false,
    high: input.high ?? LOGIC_VOLTS,
    points: axis ? wire.points?.map(([x, level]) => [toSteps(axis, x), level]) : wire.points,
    given: wire,
  };
}

/** Gives each device the wires that lead into it. */
export function withWires(buses: readonly BusSpec[], wires: readonly WireDefinition[], report: Report): BusSpec[] {
  const devices = new Map(buses.flatMap((bus) => bus.devices.map((device) => [device.id, device] as const)));
  const incoming = new Map<string, WireSpec[]>();
  wires.forEach((definition, index) => {
    const wire = resolveWire(definition, devices, under(report, index));
    if (!wire) return;
    const others = incoming.get(wire.to) ?? [];
    const rival = others.find(({ input }) => input === wire.input);
    if (rival)
      report(
        [index, 'to'],
        `${wire.to}.${wire.input} already has a wire, from ${rival.given.from}; an input takes one`,
      );
    else incoming.set(wire.to, [...others, wire]);
  });
  return buses.map((bus) => ({
    ...bus,
    devices: bus.devices.map((device) =>
      incoming.has(device.id) ? { ...device, wires: incoming.get(device.id) } : device,
    ),
  }));
}

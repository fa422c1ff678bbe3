// Where a machine ends up, once its program has ended.
import type { Simulation, VirtualDevice } from '@vbus/vdevice';

/** Boards that are still at work after this many events, or this long, are taken to go on without end. */
const MAX_EVENTS = 50_000;
const MAX_MS = 30 * 86_400_000;
/** How much further they are watched, to see what it is that goes on. */
const WATCHED_INSTANTS = 1000;

/** A carriage or an output. */
export interface Reading {
  /** Such as "x", "stage axis 2" or "x output driver1". */
  readonly label: string;
  readonly isMotor: boolean;
  /** Such as "15000" or "12.5 mm". */
  readonly value: string;
  /** It never comes to rest, so its value means nothing. */
  readonly goesOn: boolean;
}

function readDevice(device: VirtualDevice): Reading[] {
  const { id, axes, outputs } = device.state();
  const motors = axes.map(({ physical, inUnits }, index): Reading => {
    const name = device.spec.axes[index]?.name ?? (axes.length > 1 ? `axis ${index + 1}` : undefined);
    return {
      label: name === undefined ? id : `${id} ${name}`,
      isMotor: true,
      value: inUnits ? `${Number(inUnits.physical.toPrecision(9))} ${inUnits.unit}` : String(physical),
      goesOn: device.runsWithoutEnd(index + 1),
    };
  });
  const pins = Object.entries(outputs).map(
    ([name, value]): Reading => ({
      label: `${id} output ${name}`,
      isMotor: false,
      value: String(value),
      goesOn: false,
    }),
  );
  return [...motors, ...pins];
}

/** Runs the boards until nothing more happens, as real ones would, and reads every carriage and output. */
export function runToRest({ clock, devices }: Simulation): Reading[] {
  const endMs = clock.nowMs + MAX_MS;
  // It goes from event to event, so that a machine at rest is not left with a month of empty time in its report.
  for (let count = 0; count < MAX_EVENTS && clock.nextEventMs <= endMs; count++) clock.runUntil(clock.nextEventMs, 1);
  const readings = devices.flatMap(readDevice);
  const changing = new Set<number>();
  for (let count = 0; count < WATCHED_INSTANTS && Number.isFinite(clock.nextEventMs); count++) {
    clock.runUntil(clock.nextEventMs, MAX_EVENTS);
    devices.flatMap(readDevice).forEach(({ value }, index) => {
      if (value !== readings[index]?.value) changing.add(index);
    });
  }
  return readings.map((reading, index) => (changing.has(index) ? { ...reading, goesOn: true } : reading));
}

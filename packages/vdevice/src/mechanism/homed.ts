// What a board that homes itself at power-up has found and done by the time that a rig starts.
import type { AxisSetup } from '../board/model.js';
import type { Axis } from './axis.js';
import type { End } from './sensor.js';

function sensorsOf({ lower, upper }: AxisSetup, number: number): { lower: number; upper: number } {
  if (lower === null || upper === null) throw new RangeError(`axis ${number} needs both sensors`);
  return { lower, upper };
}

/** Puts the carriage on the first step clear of a sensor, as if it had just crept off it. */
export function parkBeside(axis: Axis, end: End): void {
  const { lower, upper } = sensorsOf(axis.setup, axis.number);
  axis.change(() => axis.transmission.place(end === 'lower' ? lower + 1 : upper - 1, end === 'lower' ? 1 : -1));
}

/** The steps that are clear of both sensors. */
export function clearTravel(setup: AxisSetup, number: number): number {
  const { lower, upper } = sensorsOf(setup, number);
  return upper - lower - 2;
}

/** What a counter gains from creeping off one sensor to creeping off the other, which takes a reversal. */
export function sweptTravel(setup: AxisSetup, number: number): number {
  return Math.max(0, clearTravel(setup, number) - (setup.backlash ?? 0));
}

// Axes and pins as they were at a moment.
import type { AxisState, InputSpec } from '@vbus/control-api';
import { levelAt, type Segment, sampleSegment } from '@vbus/vdevice/journal';
import type { Level, Past } from './past.js';
import { indexAt } from './series.js';

export const LOGIC_VOLTS = 3.3;

export type AxisValues = Pick<AxisState, 'position' | 'physical' | 'velocity' | 'moving' | 'jammed' | 'lost'>;

/** In motor steps a second. */
export function carriageVelocity(segment: Segment, timeMs: number): number {
  const { scale, motion, min, max } = segment.carriage;
  const { physical, velocity } = sampleSegment(motion ? { ...segment, counter: motion } : segment, timeMs);
  return physical === min || physical === max ? 0 : scale * velocity + 0;
}

export function axisAt(
  past: Past,
  device: string,
  axis: number,
  timeMs: number,
): (AxisValues & { readonly carriageVelocity: number }) | undefined {
  const { steps } = past.axis(device, axis);
  const index = indexAt(steps, timeMs);
  const [segment, next] = [steps[index]?.value, steps[index + 1]?.value];
  if (!segment) return undefined;
  const sample = sampleSegment(segment, timeMs);
  const counted = (untilMs: number): number =>
    sampleSegment(segment, untilMs).position - sampleSegment(segment, segment.startMs).position;
  // While the carriage is held, steps are lost as the counter runs. The next segment tells how many to a count.
  const perCount = next?.lost ? (next.lost - segment.lost) / (counted(next.startMs) || 1) : 1;
  return {
    ...sample,
    carriageVelocity: carriageVelocity(segment, timeMs),
    moving: segment.moving,
    jammed: past.pin(device, 'jam', String(axis)).at(timeMs)?.value === 1,
    lost: Math.round(segment.lost + (segment.heldBy ? counted(timeMs) * perCount : 0)) + 0,
  };
}

/** An input's level, also where it follows a carriage. */
export function inputAt(past: Past, device: string, input: string, timeMs: number): Level | undefined {
  const level = past.pin(device, 'input', input).at(timeMs);
  if (!level?.follows) return level;
  const segment = past.axis(level.follows.device, level.follows.axis).at(timeMs);
  return segment && { ...level, value: levelAt(level.follows.points, sampleSegment(segment, timeMs).physical) };
}

/** `threshold` is the board's, where that is known. */
export function readsHigh(input: InputSpec, volts: number, threshold: number | undefined): boolean {
  return volts > (threshold ?? (input.high ?? LOGIC_VOLTS) / 2);
}

// Axes and pins as they were at a moment.
import type { AxisState, InputSpec } from '@vbus/control-api';
import { levelAt, type Segment, sampleSegment } from '@vbus/vdevice/journal';
import type { Level, Past } from './past.js';

export const LOGIC_VOLTS = 3.3;

export type AxisValues = Pick<AxisState, 'position' | 'physical' | 'velocity' | 'moving' | 'jammed' | 'lost'>;

export type Sample = ReturnType<typeof sampleSegment> & {
  /** In motor steps a second. */
  readonly carriageVelocity: number;
};

export function sampleAt(segment: Segment, timeMs: number): Sample {
  const { position, physical, velocity } = sampleSegment(segment, timeMs);
  const { scale, motion, min, max } = segment.carriage;
  const driven = motion ? sampleSegment({ ...segment, counter: motion }, timeMs).velocity : velocity;
  // At a bound, the carriage waits while backlash is taken up.
  return {
    position,
    physical,
    velocity,
    carriageVelocity: physical === min || physical === max ? 0 : scale * driven + 0,
  };
}

export function axisAt(past: Past, device: string, axis: number, timeMs: number): (AxisValues & Sample) | undefined {
  const segment = past.axis(device, axis).at(timeMs);
  if (!segment) return undefined;
  const [start, sample] = [sampleSegment(segment, segment.startMs), sampleAt(segment, timeMs)];
  const { ratio } = segment;
  const missed =
    ratio === undefined ? 0 : ratio * (sample.position - start.position) - (sample.physical - start.physical);
  return {
    ...sample,
    moving: segment.moving,
    jammed: past.pin(device, 'jam', String(axis)).at(timeMs)?.value === 1,
    lost: Math.round(segment.lost + missed) + 0,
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

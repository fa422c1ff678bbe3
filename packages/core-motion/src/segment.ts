import { evaluate, type Formula } from './formula.js';
import type { MotionState } from './trajectory.js';

/** A formula that is set going at `startMs`, with `offset` added to its position. */
export interface Motion {
  readonly startMs: number;
  readonly offset: number;
  readonly formula: Formula;
}

/** An axis as plain data, from `startMs` until its next segment starts. Its carriage keeps to one direction. */
export interface Segment {
  readonly startMs: number;
  readonly moving: boolean;
  /** The board's counter: a number while it rests. */
  readonly counter: Motion | number;
  /**
   * The carriage is at `offset + scale * x`, where x is the counter or, for a servo that lags, `motion`. It rests at
   * `min` or `max` while that is beyond it, which is while the motor takes up the backlash.
   */
  readonly carriage: {
    readonly offset: number;
    readonly scale: number;
    readonly motion?: Motion;
    readonly min?: number;
    readonly max?: number;
  };
  /** Motor steps that the carriage had missed by `startMs`, since the counter was last set. */
  readonly lost: number;
  /** What keeps the carriage from following the counter, if anything does. */
  readonly heldBy?: 'jam' | 'stop' | 'stall';
}

export interface AxisSample {
  /** The board's counter. */
  readonly position: number;
  /** The carriage, in motor steps. */
  readonly physical: number;
  /** Of the counter, per second. */
  readonly velocity: number;
}

function stateOf(motion: Motion | number, timeMs: number): MotionState {
  if (typeof motion === 'number') return { position: motion, velocity: 0 };
  const { position, velocity } = evaluate(motion.formula, (timeMs - motion.startMs) / 1000);
  return { position: position + motion.offset, velocity };
}

/** Where a segment has the counter and the carriage at a board time. */
export function sampleSegment({ counter, carriage }: Segment, timeMs: number): AxisSample {
  const { position, velocity } = stateOf(counter, timeMs);
  const driver = carriage.motion ? stateOf(carriage.motion, timeMs).position : position;
  const { offset, scale, min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = carriage;
  return { position, physical: Math.min(max, Math.max(min, offset + scale * driver)), velocity };
}

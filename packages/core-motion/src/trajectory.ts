/** Where an axis is, in steps, and how fast it moves, in signed steps a second. */
export interface MotionState {
  readonly position: number;
  readonly velocity: number;
}

export type Direction = -1 | 0 | 1;

/** A stretch of a trajectory that keeps to one direction. */
export interface Leg {
  readonly direction: Direction;
  readonly endSeconds: number;
  readonly endPosition: number;
}

/** Position as a formula of the seconds since the motion began. */
export interface Trajectory {
  readonly from: number;
  /** Where it ends. An endless run in one direction ends at an infinity. */
  readonly to: number;
  /** Infinite for an endless motion. */
  readonly durationSeconds: number;
  /** From `durationSeconds` on, this is exactly `to`, at rest. */
  stateAt(seconds: number): MotionState;
  /** The leg under way just after `seconds`. It ends later than that, unless the trajectory is over. */
  legAt(seconds: number): Leg;
  /** The first time, no earlier than `fromSeconds`, at which the axis is at `position`. */
  timeAt(position: number, fromSeconds?: number): number | undefined;
}

export function directionOf(value: number): Direction {
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

/** Finds when a rising function reaches `goal`, to the precision of a double. */
export function bisect(rising: (seconds: number) => number, goal: number, earliest: number, latest: number): number {
  let low = earliest;
  let high = latest;
  for (let round = 0; round < 64; round++) {
    const middle = (low + high) / 2;
    if (rising(middle) >= goal) high = middle;
    else low = middle;
  }
  return high;
}

// A segment is the time in which a carriage keeps to one formula and one direction. `Segment` is its plain data,
// `Stretch` its form as a function, and `Snapshot` what both are made from.
import { type AxisSample, formulaOf, type Motion, type Segment, type Trajectory } from '@vbus/core-motion';
import type { Hold } from './coupling.js';
import type { Playhead } from './playhead.js';
import type { Transmission } from './transmission.js';

export type { AxisSample };

/** An axis as a formula of board time. It holds until the axis's next stretch begins. */
export interface Stretch {
  readonly startMs: number;
  readonly moving: boolean;
  sampleAt(timeMs: number): AxisSample;
}

/** Cheap to take and to keep, as it only refers to the trajectories. */
export class Snapshot implements Stretch {
  readonly moving: boolean;
  readonly lost: number;
  readonly heldBy: Hold | undefined;
  private readonly trajectory: Trajectory | undefined;
  private readonly trajectoryMs: number;
  private readonly offset: number;
  private readonly count: number;
  private readonly slope: number;
  private readonly slack: number;
  private readonly chase: Trajectory | undefined;
  private readonly chaseMs: number;

  constructor(
    readonly startMs: number,
    counter: Playhead,
    transmission: Transmission,
    private readonly physical: number,
  ) {
    const shaft = transmission.chase?.shaft;
    this.trajectory = counter.trajectory;
    this.trajectoryMs = counter.startMs;
    this.offset = counter.offset;
    this.count = counter.position;
    this.slope = transmission.coupling.slope;
    this.slack = transmission.coupling.slack;
    this.chase = shaft?.trajectory;
    this.chaseMs = shaft?.startMs ?? 0;
    this.moving = this.trajectory !== undefined || this.chase !== undefined;
    this.lost = Math.round(transmission.coupling.lostAt(counter.positionNow)) + 0;
    this.heldBy = transmission.heldBy;
  }

  sampleAt(timeMs: number): AxisSample {
    const state = this.trajectory?.stateAt((timeMs - this.trajectoryMs) / 1000);
    const position = state ? state.position + this.offset : this.count;
    const chased = this.chase?.stateAt((timeMs - this.chaseMs) / 1000).position;
    const moved = (position - this.count) * this.slope - this.slack;
    const physical = chased ?? this.physical + (moved * this.slack < 0 ? 0 : moved);
    return { position, physical, velocity: state?.velocity ?? 0 };
  }

  segment(): Segment {
    const { startMs, moving, trajectory, chase, count, slope, slack, physical, lost, heldBy } = this;
    const motion = (path: Trajectory, pathMs: number, offset: number): Motion => ({
      startMs: pathMs,
      offset: offset + 0,
      formula: formulaOf(path, (startMs - pathMs) / 1000),
    });
    return {
      startMs,
      moving,
      counter: trajectory ? motion(trajectory, this.trajectoryMs, this.offset) : count + 0,
      carriage: chase
        ? { offset: 0, scale: 1, motion: motion(chase, this.chaseMs, 0) }
        : {
            offset: physical - count * slope - slack + 0,
            scale: slope + 0,
            ...(slack !== 0 && { [slack > 0 ? 'min' : 'max']: physical + 0 }),
          },
      lost,
      ...(heldBy && { heldBy }),
    };
  }

  /** A plain object, whose function may be passed around by itself. */
  detached(): Stretch {
    return { startMs: this.startMs, moving: this.moving, sampleAt: (timeMs) => this.sampleAt(timeMs) };
  }
}

// A trajectory that is being played in board time: a board's counter, or the shaft of a servo that lags behind it.
import type { Direction, MotionState, Trajectory } from '@vbus/core-motion';
import type { Clock } from '../clock/clock.js';
import { STEP_TOLERANCE } from './band-watch.js';

const FAR = Number.POSITIVE_INFINITY;

/** It is aimed at one edge at a time. Once that is due it reads exactly as aimed, whatever the rounding of time. */
export class Playhead {
  /** Where it was when the present segment began. */
  position = 0;
  direction: Direction = 0;
  trajectory: Trajectory | undefined;
  startMs = 0;
  /** Its position less the trajectory's own. */
  offset = 0;
  /** How far into the trajectory the present segment began. */
  seconds = 0;
  legEndSeconds = 0;
  legEndPosition = 0;
  edgeMs = FAR;
  private edgeSeconds = FAR;
  private edgePosition = 0;

  constructor(private readonly clock: Clock) {}

  get state(): MotionState {
    if (!this.trajectory) return { position: this.position, velocity: 0 };
    const seconds = this.secondsNow();
    const { position, velocity } = this.trajectory.stateAt(seconds);
    if (seconds === this.seconds) return { position: this.position, velocity };
    return { position: seconds === this.edgeSeconds ? this.edgePosition : position + this.offset, velocity };
  }

  /** Where it is now, between steps. */
  get positionNow(): number {
    if (!this.trajectory) return this.position;
    const seconds = this.secondsNow();
    if (seconds === this.seconds) return this.position;
    return seconds === this.edgeSeconds ? this.edgePosition : this.trajectory.stateAt(seconds).position + this.offset;
  }

  /** The last whole step that it has made. */
  get stepsMade(): number {
    const { direction, positionNow } = this;
    if (!this.trajectory) return positionNow;
    if (direction === 0) return Math.round(positionNow) + 0;
    return direction * Math.floor(direction * positionNow + STEP_TOLERANCE) + 0;
  }

  get isOver(): boolean {
    return this.trajectory !== undefined && this.seconds >= this.trajectory.durationSeconds;
  }

  play(trajectory: Trajectory, offset: number): void {
    this.trajectory = trajectory;
    this.startMs = this.clock.nowMs;
    this.seconds = 0;
    this.offset = offset;
  }

  stop(): void {
    this.trajectory = undefined;
    this.direction = 0;
    this.edgeMs = FAR;
  }

  /** Ends the segment at the present time, and returns how far it went. */
  advance(): number {
    if (!this.trajectory) return 0;
    const from = this.position;
    const seconds = this.secondsNow();
    this.position = seconds === this.edgeSeconds ? this.edgePosition : this.positionNow;
    this.seconds = seconds;
    this.edgeMs = FAR;
    this.edgeSeconds = FAR;
    return this.position - from;
  }

  findLeg(trajectory: Trajectory): void {
    const leg = trajectory.legAt(this.seconds);
    this.direction = leg.direction;
    this.legEndSeconds = leg.endSeconds;
    this.legEndPosition = leg.endPosition + this.offset;
  }

  /** Aims at whichever comes first: `distance` further on, `latestSeconds` into the trajectory, or the leg's end. */
  aim(trajectory: Trajectory, distance: number, latestSeconds: number): void {
    const { direction, position, legEndSeconds, legEndPosition } = this;
    // A large counter cannot hold a step as small as a high gearing may ask for, and would never get to the edge.
    const edge = position + direction * Math.max(distance, Math.abs(position) * Number.EPSILON);
    const beforeLegEnd = (legEndPosition - edge) * direction > 0;
    // An edge that rounding has put just behind the trajectory is due now.
    const seconds = beforeLegEnd ? (trajectory.timeAt(edge - this.offset, this.seconds) ?? FAR) : legEndSeconds;
    this.edgeSeconds = seconds <= legEndSeconds ? seconds : this.seconds;
    this.edgePosition = beforeLegEnd ? edge : legEndPosition;
    if (latestSeconds < this.edgeSeconds) {
      this.edgeSeconds = latestSeconds;
      this.edgePosition = trajectory.stateAt(latestSeconds).position + this.offset;
    }
    this.edgeMs = this.startMs + this.edgeSeconds * 1000;
  }

  private secondsNow(): number {
    const { nowMs } = this.clock;
    return nowMs >= this.edgeMs ? this.edgeSeconds : Math.max(this.seconds, (nowMs - this.startMs) / 1000);
  }
}

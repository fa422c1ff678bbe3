import type { Trajectory } from '@vbus/core-motion';
import type { Timer } from '../../clock/clock.js';
import type { Obstacle } from './activity.js';
import type { DtAxis } from './axis.js';

/** Holds an axis's path against its obstacles: when it starts, when an input changes, and where it turns round. */
export class PathGuard {
  private path: Trajectory | undefined;
  private startMs = 0;
  private atTurn: Timer | undefined;

  constructor(
    private readonly axis: DtAxis,
    private readonly onBlocked: (obstacle: Obstacle) => void,
  ) {}

  /** Returns false if the path is blocked from its start. */
  follow(path: Trajectory): boolean {
    this.path = path;
    this.startMs = this.axis.board.context.nowMs;
    return this.isClearAt(0);
  }

  release(): void {
    this.path = undefined;
    // A time left behind would keep a loop of blocked moves awake.
    this.startMs = 0;
    this.atTurn?.cancel();
  }

  check(): void {
    this.isClearAt((this.axis.board.context.nowMs - this.startMs) / 1000);
  }

  private isClearAt(seconds: number): boolean {
    const { axis, path } = this;
    this.atTurn?.cancel();
    if (!path) return true;
    const forwards = axis.obstacle(1);
    const backwards = axis.obstacle(-1);
    if (!forwards && !backwards) return true;
    const { direction, endSeconds } = path.legAt(seconds);
    const obstacle = direction > 0 ? forwards : direction < 0 ? backwards : undefined;
    if (obstacle) {
      this.release();
      this.onBlocked(obstacle);
      return false;
    }
    if (endSeconds < path.durationSeconds) {
      this.atTurn = axis.board.context.after((endSeconds - seconds) * 1000, () => this.isClearAt(endSeconds));
    }
    return true;
  }
}

import type { Trajectory } from './trajectory.js';
import { type MoveLimits, planMove } from './trapezoid.js';

export interface LineAxis {
  readonly from: number;
  readonly to: number;
  readonly limits: MoveLimits;
}

/** A straight line from rest to rest: the axes arrive together, as fast as the limits of every one allow. */
export function planLine(axes: readonly LineAxis[]): Trajectory[] {
  const movers = axes.filter(({ from, to }) => from !== to);
  // A limit, as a share of the whole line per second, is the tightest of the axes' own.
  const share = (limit: (limits: MoveLimits) => number): number =>
    Math.min(...movers.map(({ from, to, limits }) => limit(limits) / Math.abs(to - from)));
  const speed = share((limits) => limits.speed);
  const acceleration = share((limits) => limits.acceleration);
  const deceleration = share((limits) => limits.deceleration ?? limits.acceleration);
  const startSpeed = share((limits) => limits.startSpeed ?? 0);
  const stopSpeed = share((limits) => limits.stopSpeed ?? 0);

  return axes.map(({ from, to, limits }) => {
    const distance = Math.abs(to - from);
    const scaled: MoveLimits = {
      speed: speed * distance,
      acceleration: acceleration * distance,
      deceleration: deceleration * distance,
      startSpeed: startSpeed * distance,
      stopSpeed: stopSpeed * distance,
    };
    return planMove({ position: from, velocity: 0 }, to, distance === 0 ? limits : scaled);
  });
}

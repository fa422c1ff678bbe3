import { Pieces } from './pieces.js';
import type { MotionState, Trajectory } from './trajectory.js';

/** Rates are in steps a second squared and above zero; speeds are in steps a second. */
export interface Ramps {
  readonly acceleration: number;
  /** Default: the acceleration. */
  readonly deceleration?: number;
  /** The motor jumps from rest to this speed. Default: 0. */
  readonly startSpeed?: number;
  /** The motor drops from this speed to rest. Default: 0. */
  readonly stopSpeed?: number;
}

export interface MoveLimits extends Ramps {
  /** At 0, a move never arrives. */
  readonly speed: number;
}

const FOR_EVER = Number.POSITIVE_INFINITY;
/** Replanning inside the final ramp must not mistake a rounding error for an overshoot. */
const OVERSHOOT_TOLERANCE_STEPS = 1e-5;

function brake(path: Pieces, velocity: number, ramps: Ramps): void {
  const stopSpeed = Math.min(Math.abs(velocity), ramps.stopSpeed ?? 0);
  path.ramp(velocity, Math.sign(velocity) * stopSpeed, ramps.deceleration ?? ramps.acceleration);
}

/** Slows to rest. */
export function planStop(state: MotionState, ramps: Ramps): Trajectory {
  const path = new Pieces(state.position);
  brake(path, state.velocity, ramps);
  return path;
}

/** Changes to `velocity`, through rest if that is a reversal, and keeps it for ever. */
export function planRun(state: MotionState, velocity: number, ramps: Ramps): Trajectory {
  const path = new Pieces(state.position);
  const direction = Math.sign(velocity);
  const speed = Math.abs(velocity);
  const carriesOn = state.velocity * direction > 0;
  if (!carriesOn) brake(path, state.velocity, ramps);
  const entrySpeed = carriesOn ? Math.abs(state.velocity) : Math.min(speed, ramps.startSpeed ?? 0);
  const rate = entrySpeed > speed ? (ramps.deceleration ?? ramps.acceleration) : ramps.acceleration;
  path.ramp(direction * entrySpeed, velocity, rate);
  path.append(FOR_EVER, velocity);
  return path;
}

/** Goes to `target` in the least time from any state. An axis that cannot stop in time overshoots and comes back. */
export function planMove(state: MotionState, target: number, limits: MoveLimits): Trajectory {
  const { speed, acceleration, deceleration = acceleration } = limits;
  if (speed === 0 && (target !== state.position || state.velocity !== 0)) return planRun(state, 0, limits);

  const path = new Pieces(state.position);
  const stopSpeed = Math.min(speed, limits.stopSpeed ?? 0);
  const ahead = (target - state.position) * Math.sign(state.velocity);
  const brakingDistance = (state.velocity ** 2 - stopSpeed ** 2) / (2 * deceleration);
  const carriesOn = ahead > 0 && brakingDistance <= ahead + OVERSHOOT_TOLERANCE_STEPS;
  if (!carriesOn) brake(path, state.velocity, { acceleration, deceleration, stopSpeed });

  const direction = Math.sign(target - path.to);
  const distance = Math.abs(target - path.to);
  const fastestEntry = Math.sqrt(stopSpeed ** 2 + 2 * deceleration * distance);
  const entrySpeed = carriesOn ? Math.abs(state.velocity) : Math.min(speed, limits.startSpeed ?? 0, fastestEntry);
  const triangleTip = Math.sqrt(
    (2 * acceleration * deceleration * distance + deceleration * entrySpeed ** 2 + acceleration * stopSpeed ** 2) /
      (acceleration + deceleration),
  );
  const reachable = Math.sqrt(entrySpeed ** 2 + 2 * acceleration * distance);
  const peakSpeed = Math.min(speed, Math.max(entrySpeed, Math.min(triangleTip, reachable)));
  const exitSpeed = Math.min(peakSpeed, stopSpeed);
  if (distance > 0) {
    path.ramp(direction * entrySpeed, direction * peakSpeed, peakSpeed < entrySpeed ? deceleration : acceleration);
    const cruiseDistance = (target - path.to) * direction - (peakSpeed ** 2 - exitSpeed ** 2) / (2 * deceleration);
    if (peakSpeed > 0) path.append(cruiseDistance / peakSpeed, direction * peakSpeed);
    path.ramp(direction * peakSpeed, direction * exitSpeed, deceleration);
  }
  return path.finish(target);
}
